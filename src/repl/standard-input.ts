// Standard input when it is no terminal. A password and the statements after it come through the same reader.

async function* readLines(): AsyncGenerator<string, undefined> {
  let rest = "";
  for await (const text of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop()!;
    for (const line of lines) yield line.replace(/\r$/, "");
  }
  if (rest !== "") yield rest;
}

let lines: AsyncGenerator<string, undefined> | undefined;

/** The next line without its line break, or undefined at the end. */
export async function nextInputLine(): Promise<string | undefined> {
  return (await (lines ??= readLines()).next()).value;
}
