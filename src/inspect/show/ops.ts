// The view of `show ops`, and its data, which users get as it is with --json.
import { type Column, duration, type ScreenStyle, type Span, table, wrapped } from "./layout.ts";

export interface RunningOperation {
  opid?: number | string;
  micros: number;
  command: string;
  namespace: string;
  /** What it waits for, or how far it has come. */
  state: string;
  plan: string;
  /** The filter or the pipeline, without any of its values. */
  shape: string;
  user: string;
  client: string;
  application: string;
}

export interface OperationList {
  /** The user may not see the operations of others. */
  isOwnOnly: boolean;
  operations: RunningOperation[];
}

const COLUMNS: Column[] = [
  { title: "Opid", isNumeric: true },
  { title: "Time", isNumeric: true },
  { title: "Command", shrinksTo: 13 },
  { title: "Namespace", shrinksTo: 16 },
  { title: "State", shrinksTo: 12, dropRank: 1 },
  { title: "Plan", shrinksTo: 8, dropRank: 3 },
  { title: "User", shrinksTo: 12, dropRank: 4 },
  { title: "Client", dropRank: 5 },
  { title: "Application", shrinksTo: 12, dropRank: 6 },
  { title: "Query", shrinksTo: 16, dropRank: 2 },
];

const SLOW_MICROS = 1e6;

function rowOf(operation: RunningOperation): Span[][] {
  const { opid = "", micros, command, namespace, state, plan, user, client, application, shape } = operation;
  const cells: Span[] = [
    String(opid),
    micros >= SLOW_MICROS ? ["yellow", duration(micros)] : duration(micros),
    ["bold", command],
    namespace,
    ["cyan", state],
    plan === "COLLSCAN" ? ["yellow", plan] : plan,
    user,
    client,
    application,
    shape,
  ];
  return cells.map((cell) => [cell]);
}

export function draw({ operations, isOwnOnly }: OperationList, style: ScreenStyle): string {
  const lines = operations.length > 0 ? table(COLUMNS, operations.map(rowOf), style) : ["No operations are running."];
  const note = "Only your own are listed: those of others need the inprog privilege.";
  return [...lines, ...isOwnOnly ? wrapped(note, "gray", style) : []].join("\n");
}
