// The printed form of `show ops`.
import type { OperationList, RunningOperation } from "./insight-data.ts";
import { type Column, duration, type ScreenStyle, type Span, table, wrapped } from "./layout.ts";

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

export function operationsReport({ operations, isOwnOnly }: OperationList, style: ScreenStyle): string {
  const lines = operations.length > 0 ? table(COLUMNS, operations.map(rowOf), style) : ["No operations are running."];
  const note = "Only your own are listed: those of others need the inprog privilege.";
  return [...lines, ...isOwnOnly ? wrapped(note, "gray", style) : []].join("\n");
}
