// A network between the shell and a test's server that can be slow, stall, or drop its connections.
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** `delayMs` holds up all that passes, in each direction. */
export async function startProxy(server: { port: number }, { delayMs = 0 } = {}) {
  const sockets = new Set<Socket>();
  /** What the client has sent during a stall. It is lost if the client resets the connection, as unsent bytes are. */
  const held = new Map<Socket, (() => void)[]>();
  let isStalled = false;
  let heldText = "";
  let repliedBytes = 0;
  let dropAt = Infinity;

  function drop(): void {
    dropAt = Infinity;
    for (const socket of sockets) socket.destroy();
  }

  const listener = createServer({ allowHalfOpen: true }, (client) => {
    const upstream = connect(server.port, "127.0.0.1");
    function pass(action: () => void): void {
      if (isStalled) held.set(client, [...held.get(client) ?? [], action]);
      else if (delayMs > 0) setTimeout(action, delayMs);
      else action();
    }
    for (const [socket, peer] of [[client, upstream], [upstream, client]]) {
      sockets.add(socket.setNoDelay(true));
      socket.on("close", () => sockets.delete(socket)).on("end", () => pass(() => peer.end()));
      socket.on("error", () => (held.delete(client), peer.destroy()));
    }
    client.on("data", (bytes) => {
      if (isStalled) heldText += bytes.toString("latin1");
      pass(() => upstream.write(bytes));
    });
    upstream.on("data", (bytes) => (repliedBytes += bytes.length) > dropAt ? drop() : pass(() => client.write(bytes)));
  });
  await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
  const { port } = listener.address() as AddressInfo;

  return {
    uri: (database = "test") => `mongodb://127.0.0.1:${port}/${database}`,
    /** Nothing passes until `resume`. New connections are accepted, and stall too. */
    stall: () => void (isStalled = true),
    /** Whether a client has sent this text during the stall. */
    holds: (text: string) => heldText.includes(text),
    resume() {
      isStalled = false;
      heldText = "";
      for (const action of [...held.values()].flat()) action();
      held.clear();
    },
    /** Drops every connection once, when the server has sent this many more bytes. */
    dropAfter: (bytes: number) => void (dropAt = repliedBytes + bytes),
    openSockets: () => sockets.size,
    async [Symbol.asyncDispose]() {
      drop();
      await new Promise((resolve) => listener.close(resolve));
    },
  };
}
