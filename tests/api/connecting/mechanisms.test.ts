// The logins that only MongoDB Enterprise accepts, checked by what they send to a mock.
import { Buffer } from "node:buffer";
import { Binary, deserialize, serialize } from "bson";
import { withoutSecrets, withRememberedSecrets } from "../../../src/api/connecting/address.ts";
import { openClient } from "../../../src/api/connecting/open.ts";
import { assert } from "../../support/assert.ts";
import { freePort } from "../../support/mongod.ts";
import { PROJECT, runCommand } from "../../support/run.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startWireServer } from "../../support/wire-server.ts";
import { clientOf, targetOf } from "./command-line.ts";
import { startIdentityProvider } from "./identity-provider.ts";
import { lookupOf } from "./mocks.ts";

const documentIn = ({ payload }) => deserialize(payload.buffer);
const step = (payload: object, done = false) => ({ conversationId: 1, done, payload: new Binary(serialize(payload)) });
const logIn = async (opening) => await (await opening).close();

/** Connects in a process of its own, since the environment is shared by all tests. */
function connectWith(env: Record<string, string | undefined>, line: string) {
  const code = `import { clientOf } from "${import.meta.resolve("./command-line.ts")}";
    await clientOf(${JSON.stringify(line)}).then((client) => client.close(), (error) => console.log(String(error)));`;
  const withoutAws = Object.keys(Deno.env.toObject()).filter((name) => name.startsWith("AWS_")).map((name) => [name]);
  return runCommand([Deno.execPath(), "eval", "--config", `${PROJECT}deno.json`, code], {
    env: { ...Object.fromEntries(withoutAws), AWS_EC2_METADATA_DISABLED: "true", ...env },
  });
}

Deno.test("PLAIN sends the password to $external", async () => {
  await using server = await startWireServer({ replies: { saslStart: { done: true } } });
  await logIn(clientOf(`${server.host} -u ann -p p@é --authenticationMechanism PLAIN`));
  const [{ mechanism, payload, $db }] = server.take("saslStart");
  assert.deepEqual([mechanism, `${Buffer.from(payload.buffer)}`, $db], ["PLAIN", "\0ann\0p@é", "$external"]);

  server.replies.saslStart = { ok: 0, code: 18, errmsg: "Bad password hunter2" };
  await assert.rejects(
    clientOf(`${server.host} -u ann -p hunter2 --authenticationMechanism PLAIN`),
    /Bad password <redacted>\nThe login/,
  );
});

Deno.test("MONGODB-AWS", async (t) => {
  const saslStart = (command) =>
    step({ s: new Binary(Buffer.concat([documentIn(command).r.buffer, Buffer.alloc(32)])), h: "sts.amazonaws.com" });
  await using server = await startWireServer({ replies: { saslStart, saslContinue: step({}, true) } });
  const line = `${server.host} --authenticationMechanism MONGODB-AWS`;
  const signed = () => {
    const { a, t } = documentIn(server.take("saslContinue")[0]);
    return [/^AWS4-HMAC-SHA256 Credential=(\w+)\//.exec(a)?.[1], t];
  };

  await t.step("signs with the keys on the command line, also for the shown URI", async () => {
    const known = await targetOf(`${line} -u AKID -p se/cr+et --awsIamSessionToken to+ken==`);
    await logIn(openClient(known));
    assert.deepEqual(signed(), ["AKID", "to+ken=="]);
    assert.doesNotMatch(withoutSecrets(known.uri), /cr|ken/);
    await logIn(openClient(withRememberedSecrets(withoutSecrets(known.uri), [known])));
    assert.deepEqual(signed(), ["AKID", "to+ken=="]);
  });

  await t.step("signs with the keys in the environment", async () => {
    assert.equal((await connectWith({ AWS_ACCESS_KEY_ID: "ENVID", AWS_SECRET_ACCESS_KEY: "secret" }, line)).stdout, "");
    assert.deepEqual(signed(), ["ENVID", undefined]);
  });

  await t.step("leaves other sources to AWS's package, and says how to get it", async () => {
    await using folder = await scratchFolder({
      "with/node_modules/@aws-sdk/credential-providers/index.js":
        `exports.fromNodeProviderChain = () => async () => ({ accessKeyId: "CHAIN", secretAccessKey: "secret" });`,
    });
    const { stdout } = await connectWith({ DMSH_PACKAGES: folder.join("without") }, line);
    assert.match(stdout, /not installed. Run: npm install --prefix ".*without" @aws-sdk\/credential-providers@3/);
    assert.equal((await connectWith({ DMSH_PACKAGES: folder.join("with") }, line)).stdout, "");
    assert.deepEqual(signed(), ["CHAIN", undefined]);
  });
});

Deno.test("GSSAPI goes through the kerberos package, and says how to get it", async () => {
  const reply = { conversationId: 1, payload: "challenge" };
  await using server = await startWireServer({ replies: { saslStart: reply, saslContinue: reply } });
  await using folder = await scratchFolder({
    "node_modules/kerberos/index.js": `exports.initializeClient = async (service) => ({
      step: async () => service, unwrap: async () => "", wrap: async (_, { user }) => user });`,
  });
  const line = `${server.host} -u ann@REALM --authenticationMechanism GSSAPI --gssapiServiceName db ` +
    "--gssapiHostName node --sspiRealmOverride OTHER --sspiHostnameCanonicalization none";
  assert.match((await connectWith({}, line)).stdout, /^MongoMissingDependencyError: .*npm install .* kerberos@7/);
  assert.equal((await connectWith({ DMSH_PACKAGES: folder.path }, line)).stdout, "");
  assert.deepEqual(server.take().map(({ payload }) => payload), ["db@node@OTHER", "db@node@OTHER", "ann@REALM"]);
});

Deno.test("MONGODB-OIDC", async (t) => {
  await using provider = startIdentityProvider();
  const sent: string[] = [];
  const answer = (command) => {
    const { jwt } = documentIn(command);
    if (jwt) sent.push(jwt);
    return jwt ? step({}, true) : step({ issuer: provider.issuer, clientId: "shell", requestScopes: ["data"] });
  };
  await using server = await startWireServer({ replies: { saslStart: answer, saslContinue: answer } });
  await using folder = await scratchFolder({ "browser.js": "await fetch(Deno.args[0]);", "token": "from-file" });
  const line = [
    server.host,
    "--authenticationMechanism=MONGODB-OIDC",
    `--oidcRedirectUri=http://127.0.0.1:${freePort()}/back`,
  ];
  const browser = `--browser="${Deno.execPath()}" run --allow-net=127.0.0.1 "${folder.join("browser.js")}"`;
  const said: string[] = [];
  const { error } = console;
  console.error = (text) => said.push(text);
  using _restore = { [Symbol.dispose]: () => console.error = error };

  await t.step("signs in with a browser, and refreshes for the next connection", async () => {
    const known = await targetOf([...line, browser]);
    await logIn(openClient(known));
    await logIn(openClient(withRememberedSecrets(withoutSecrets(known.uri), [known])));
    assert.deepEqual(sent.splice(0), ["by-authorization_code", "by-refresh_token"]);
    assert.deepEqual(provider.pages.map(({ scope, nonce }) => [scope, typeof nonce]), [[
      "openid offline_access data",
      "string",
    ]]);
  });

  await t.step("can send the ID token, omit the nonce and show the claims", async () => {
    await logIn(clientOf([...line, browser, "--oidcIdTokenAsAccessToken", "--oidcNoNonce", "--oidcDumpTokens"]));
    assert.match(sent.pop()!, /^ey.*\.unsigned$/);
    assert.equal(provider.pages.at(-1)!.nonce, undefined);
    assert.equal(JSON.parse(said.at(-1)!).claims.idToken.sub, "ann");
    assert.doesNotMatch(said.join(), /unsigned|again/);
  });

  await t.step("falls back to a device code only when that is allowed", async () => {
    await assert.rejects(clientOf([...line, "--browser=exit 1;"]), /browser did not start.*--oidcFlows=device-auth/);
    await logIn(clientOf([...line, "--browser=exit 1;", "--oidcFlows=auth-code,device-auth"]));
    assert.equal(sent.pop(), "by-device_code");
    assert.match(said.at(-1)!, /enter the code WXYZ/);
  });

  await t.step("sends tokens to an unknown host only when it is trusted", async () => {
    const options = { lookup: lookupOf("db.dmsh.test") };
    const elsewhere = [`db.dmsh.test:${server.port}`, line[1], "--oidcFlows=device-auth"];
    await assert.rejects(clientOf(elsewhere, { options }), /--oidcTrustedEndpoint/);
    await logIn(clientOf([...elsewhere, "--oidcTrustedEndpoint"], { options }));
    assert.equal(sent.pop(), "by-device_code");
  });

  await t.step("reads a workload's token from its file", async () => {
    const uri = `${server.uri()}?authMechanism=MONGODB-OIDC&authMechanismProperties=ENVIRONMENT:test`;
    assert.equal((await connectWith({ OIDC_TOKEN_FILE: folder.join("token") }, uri)).stdout, "");
    assert.equal(sent.pop(), "from-file");
  });
});
