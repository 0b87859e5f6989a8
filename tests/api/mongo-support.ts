// What the tests of connections, sessions and change streams share.
import { setTimeout as delay } from "node:timers/promises";
import { Connection } from "../../src/api/connection/connection.ts";
import { Mongo } from "../../src/api/mongo/mongo.ts";
import { DEFAULT_SETTINGS } from "../../src/protocol/settings.ts";
import { startTerminal } from "../support/terminal.ts";

export const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };

/** Shell code: `failNext(["insert"], { errorCode: 112 })` has the server fail those commands, once or more. */
export const FAIL_NEXT = `globalThis.failNext = (failCommands, data, times = 1) =>
  void db.adminCommand({ configureFailPoint: "failCommand", mode: { times }, data: { failCommands, ...data } });`;

/** The API classes with no shell around them, as a Deno script has them. */
export async function openApi(uri: string, options = {}) {
  const connection = await Connection.open({ uri, options }, {
    settings: DEFAULT_SETTINGS,
    connections: new Set(),
    takesRawDocuments: false,
    isReadOnly: false,
    warn() {},
    askPassword: () => Promise.reject(new Error("Nobody is there to ask")),
    authorize: () => Promise.resolve(),
    authorizeEncryption: () => Promise.resolve(),
    pause: delay,
  });
  return { mongo: new Mongo(connection), connection, [Symbol.asyncDispose]: () => connection.close() };
}

/** A shell at its prompt, to be stopped with Ctrl+C. */
export async function startPrompt(uri: string) {
  const terminal = await startTerminal([uri, "--quiet"], { columns: 400 });
  const prompt = () => terminal.sees(/test[^\n]*> /);
  return {
    /** Gives the value of an expression, as text. */
    async ask(expression: string) {
      await prompt();
      await terminal.enter(`print("<" + "<" + (${expression}) + ">" + ">")`);
      return /<<(.*)>>$/.exec(await terminal.sees(/<<.*>>/))![1];
    },
    /** Runs code until it calls `reached()`, and then presses Ctrl+C. */
    async interrupt(code: string, isReady: () => Promise<unknown> = async () => {}) {
      await prompt();
      await terminal.enter(`var reached = () => print("rea" + "ched!"); ${code}`);
      await terminal.sees("reached!");
      await isReady();
      await terminal.press("ctrl-c");
    },
    [Symbol.asyncDispose]: () => terminal[Symbol.asyncDispose](),
  };
}
