// Writing to the process's streams, from either thread. Every write ends before it returns, so their order holds.
//
// Another program may have left a stream in non-blocking mode. Deno's stdout has a line buffer, and when a write then
// fails, it does not say how much was taken. That can be known only of the pieces that `firstPiece` cuts.

const LINE_FEED = 10;
/** A pipe takes a write of this size whole or not at all. */
const ATOMIC_SIZE = Deno.build.os === "linux" ? 4096 : 512;
/** A shorter write without a line break goes into Deno's buffer, and stays there if it cannot go on. */
const LINE_BUFFER_SIZE = 1024;

/** Bound now, since the sandbox leads the streams' own methods here. */
const WRITERS = { stdout: Deno.stdout.writeSync.bind(Deno.stdout), stderr: Deno.stderr.writeSync.bind(Deno.stderr) };

const encoder = new TextEncoder();
const pause = new Int32Array(new SharedArrayBuffer(4));
/** Most texts are encoded into this. A new buffer for each would cost as much as the write. */
const scratch = new Uint8Array(1 << 18);
/** How much more of stdout is written in pieces: enough to fill a pipe, and so to find out its mode. */
let bytesInPieces = Deno.build.os === "windows" ? 0 : 1 << 18;

function encode(text: string): Uint8Array {
  const { read, written } = encoder.encodeInto(text, scratch);
  return read === text.length ? scratch.subarray(0, written) : encoder.encode(text);
}

/** Some whole lines, or a part of one line. */
function firstPiece(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= ATOMIC_SIZE && bytes.at(-1) === LINE_FEED) return bytes;
  const start = bytes.subarray(0, ATOMIC_SIZE);
  return start.subarray(0, start.lastIndexOf(LINE_FEED) + 1 || start.length);
}

/** How much of a write that would have blocked stdout has been taken all the same. */
function takenOf(bytes: Uint8Array): number {
  if (!bytes.includes(LINE_FEED)) return bytes.length < LINE_BUFFER_SIZE ? bytes.length : 0;
  if (firstPiece(bytes) === bytes) return 0;
  throw new Error("it is full, and another program has put it in non-blocking mode (pipe it through cat)");
}

/** Writes all of `text`. Gives false if the reader has gone, as `head` does. */
export function writeAll(stream: "stdout" | "stderr", text: string | Uint8Array): boolean {
  let bytes = typeof text === "string" ? encode(text) : text;
  // After a failed write, even an empty one has work to do: it empties the buffer.
  for (let hasFailed = false; bytes.length > 0 || hasFailed;) {
    const isCut = stream === "stdout" && bytesInPieces > 0;
    const piece: Uint8Array = hasFailed ? bytes.subarray(0, 0) : isCut ? firstPiece(bytes) : bytes;
    try {
      bytes = bytes.subarray(WRITERS[stream](piece));
      hasFailed = false;
      if (isCut) bytesInPieces -= piece.length;
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) return false;
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      hasFailed = true;
      if (stream === "stdout") {
        bytesInPieces = Infinity;
        bytes = bytes.subarray(takenOf(piece));
      }
      Atomics.wait(pause, 0, 0, 1);
    }
  }
  return true;
}
