// A mock for JSR on a loopback port. Deno's own `deno publish` uploads to it, so it serves what JSR would be given.
import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./scratch.ts";

const UPLOAD = /^\/api\/scopes\/([^/]+)\/packages\/([^/]+)\/versions\/([^/]+)$/;

async function unpack(tarball: Uint8Array): Promise<Map<string, Uint8Array>> {
  await using folder = await scratchFolder({ "upload.tgz": tarball });
  const root = folder.join("files");
  await Deno.mkdir(root);
  const { success } = await new Deno.Command("tar", { args: ["-xzf", "upload.tgz", "-C", root], cwd: folder.path })
    .output();
  if (!success) throw new Error("tar cannot read the upload");
  const names = readdirSync(root, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(join(root, name)).isFile());
  return new Map(files.map((name) => [`/${name}`, Deno.readFileSync(join(root, name))]));
}

export function startJsr() {
  const served = new Map<string, Uint8Array | string>();
  const published: string[] = [];
  const requests: string[] = [];

  function release(name: string, version: string, files: Map<string, Uint8Array>): void {
    const manifest: Record<string, object> = {};
    for (const [path, bytes] of files) {
      served.set(`/${name}/${version}${path}`, bytes);
      published.push(path);
      manifest[path] = { size: bytes.length, checksum: `sha256-${createHash("sha256").update(bytes).digest("hex")}` };
    }
    const { exports } = JSON.parse(new TextDecoder().decode(files.get("/deno.json")));
    served.set(`/${name}/${version}_meta.json`, JSON.stringify({ manifest, exports }));
    served.set(`/${name}/meta.json`, JSON.stringify({ latest: version, versions: { [version]: {} } }));
  }

  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    requests.push(`${request.method} ${request.url}`);
    const pathname = URL.parse(request.url)?.pathname ?? "";
    const [, scope, name, version] = UPLOAD.exec(pathname) ?? [];
    if (request.method === "POST" && version) {
      release(`@${scope}/${name}`, version, await unpack(await request.bytes()));
      return Response.json({ id: "1", status: "success" });
    }
    if (/^\/api\/scopes\/[^/]+\/packages\/[^/]+$/.test(pathname)) return Response.json({});
    const body = served.get(pathname);
    if (body === undefined) return Response.json({ code: "notFound", message: pathname }, { status: 404 });
    const type = pathname.endsWith(".ts") ? "text/typescript" : "application/json";
    return new Response(body as BodyInit, { headers: { "content-type": type } });
  });
  const url = `http://127.0.0.1:${server.addr.port}/`;

  return {
    /** Sends Deno here for JSR. */
    env: { JSR_URL: url },
    /** The same, and whatever Deno asks of any other host comes here too, is noted, and fails. */
    closedEnv: { JSR_URL: url, HTTPS_PROXY: url, https_proxy: url, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1" },
    /** The paths of the files that have been uploaded. */
    published,
    requests,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
