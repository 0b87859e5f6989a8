// Writing to the process's streams, from either thread. Every write ends before it returns, so their order holds.

const encoder = new TextEncoder();
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes all of `text`. Gives false if the reader has gone, as `head` does. */
export function writeAll(stream: "stdout" | "stderr", text: string): boolean {
  let bytes = encoder.encode(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(Deno[stream].writeSync(bytes));
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return false;
      // Another program may have left the pipe or terminal in non-blocking mode.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
  return true;
}
