// Loopback mocks for a DNS server and a SOCKS5 proxy.
import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import dns from "node:dns";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { assert } from "../../support/assert.ts";

const [TXT, SRV] = [16, 33];
const words = (...values: number[]) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
const counted = (text: string) => Buffer.from([text.length, ...Buffer.from(text)]);

/** Answers this test's SRV and TXT queries for one name, and says that no other exists. */
export async function startDns(name: string, answer: { host: string; port: number; txt: string }) {
  const socket = createSocket("udp4", (query, sender) => {
    const nameEnd = query.indexOf(0, 12) + 1;
    const type = query.readUInt16BE(nameEnd);
    const encoded = (text: string) => Buffer.concat([...text.split(".").map(counted), Buffer.of(0)]);
    const isKnown = query.subarray(12, nameEnd).toString().toLowerCase() ===
      encoded(type === SRV ? `_mongodb._tcp.${name}` : name).toString();
    const data = type === TXT ? counted(answer.txt) : Buffer.concat([words(0, 0, answer.port), encoded(answer.host)]);
    const header = words(query.readUInt16BE(0), isKnown ? 0x8580 : 0x8583, 1, isKnown ? 1 : 0, 0, 0);
    const record = isKnown ? [words(0xc00c, type, 1, 0, 60, data.length), data] : [];
    socket.send(Buffer.concat([header, query.subarray(12, nameEnd + 4), ...record]), sender.port, sender.address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const servers = [`127.0.0.1:${socket.address().port}`];
  const before = dns.promises.getServers();
  dns.promises.setServers(servers);
  assert.deepEqual(dns.promises.getServers(), servers);
  return {
    async [Symbol.asyncDispose]() {
      dns.promises.setServers(before);
      await once(socket.close(), "close");
    },
  };
}

/** The driver's `lookup` option, in the place of the system's resolver: these names are loopback, and no other exists. */
export function lookupOf(...names: string[]) {
  return (host: string, { all }: { all?: boolean }, done: (...result: unknown[]) => void) =>
    setTimeout(() => {
      if (!names.includes(host)) done(Object.assign(new Error(`getaddrinfo ENOTFOUND ${host}`), { code: "ENOTFOUND" }));
      else if (all) done(null, [{ address: "127.0.0.1", family: 4 }]);
      else done(null, "127.0.0.1", 4);
    });
}

/** Wants the login `sam:s@ck`, records the names asked for, and leads them all to one loopback port. */
export async function startSocksProxy(serverPort: number) {
  const destinations = new Set<string>();
  const sockets: Socket[] = [];
  const track = (socket: Socket) => (sockets.push(socket), socket.on("error", () => {}));
  async function serve(client: Socket) {
    const next = async (): Promise<Buffer> => (await once(client, "data"))[0];
    await next();
    client.write(Buffer.of(5, 2));
    const isKnown = (await next()).equals(Buffer.concat([Buffer.of(1), counted("sam"), counted("s@ck")]));
    if (!isKnown) return client.end(Buffer.of(1, 1));
    client.write(Buffer.of(1, 0));
    const request = await next();
    destinations.add(`${request.subarray(5, -2)}:${request.readUInt16BE(request.length - 2)}`);
    client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    client.pipe(track(connect(serverPort, "127.0.0.1"))).pipe(client);
  }
  const server = createServer((client) => serve(track(client)).catch(() => {/* The client has hung up. */}));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    destinations,
    options: `proxyHost=127.0.0.1&proxyPort=${port}&proxyUsername=sam&proxyPassword=s%40ck`,
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };
}
