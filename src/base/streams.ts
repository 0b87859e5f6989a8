// Writing to the process's streams, from either thread. Every write ends before it returns, so their order holds.

const encoder = new TextEncoder();
const pause = new Int32Array(new SharedArrayBuffer(4));
/** Most texts are encoded into this. A new buffer for each would cost as much as the write. */
const scratch = new Uint8Array(1 << 18);

function encode(text: string): Uint8Array {
  const { read, written } = encoder.encodeInto(text, scratch);
  return read === text.length ? scratch.subarray(0, written) : encoder.encode(text);
}

/** Writes all of `text`. Gives false if the reader has gone, as `head` does. */
export function writeAll(stream: "stdout" | "stderr", text: string): boolean {
  let bytes = encode(text);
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
