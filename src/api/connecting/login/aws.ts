import process from "node:process";
import { MongoshInvalidInputError } from "../../../base/errors.ts";
import { supplyAwsSdk } from "../optional-packages.ts";
import { decoded } from "../../../base/secrets.ts";
import type { Target } from "../target.ts";
import { mechanismProperties, parseUri, setMechanismProperty } from "../uri.ts";

/**
 * Hands the driver the AWS keys in the URI, which it no longer takes there, or else those in the environment.
 * With neither, AWS's own package searches the machine.
 */
export function withAwsKeys(target: Target): Target {
  supplyAwsSdk();
  const url = parseUri(target.uri);
  const { AWS_SESSION_TOKEN, ...properties } = target.options.authMechanismProperties ?? {};
  const token = AWS_SESSION_TOKEN ?? mechanismProperties(url).get("AWS_SESSION_TOKEN");
  const [accessKeyId, secretAccessKey, sessionToken] = url.username !== ""
    ? [decoded(url.username), decoded(url.password), token]
    : [
      process.env.AWS_ACCESS_KEY_ID,
      process.env.AWS_SECRET_ACCESS_KEY,
      token ?? process.env.AWS_SESSION_TOKEN,
    ];
  if (!accessKeyId || !secretAccessKey) {
    if (url.username === "" && token === undefined) return target;
    throw new MongoshInvalidInputError("An AWS login needs the key's ID as the user, and its secret as the password");
  }
  url.username = url.password = "";
  setMechanismProperty(url, "AWS_SESSION_TOKEN", undefined);
  const AWS_CREDENTIAL_PROVIDER = () => Promise.resolve({ accessKeyId, secretAccessKey, sessionToken });
  const authMechanismProperties = { AWS_CREDENTIAL_PROVIDER, ...properties };
  return { uri: url.toString(), options: { ...target.options, authMechanismProperties } };
}
