// A script could forge any message of the Worker's, so each is checked before the host acts on it.
import type { Failure, FromSandbox, SandboxResult } from "../protocol/messages.ts";
import { withOwnAdvice } from "./grants/advice.ts";

type Fields = Record<string, unknown>;

const VARIABLE_NAME = /^[^=\0]+$/;

function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? value as Fields : {};
}

/** Only text, and with the shell's own flags in the advice of a refusal. */
function checkedFailure(value: unknown): Failure {
  const { name, message, text } = fieldsOf(value);
  const checked = (field: unknown): string => typeof field === "string" ? withOwnAdvice(field) : "";
  return { name: checked(name), message: checked(message), text: checked(text) };
}

function checkedResult(value: unknown): SandboxResult {
  const { text, failure, snapshot, hasMore } = fieldsOf(value);
  return {
    ...typeof text === "string" && { text },
    ...typeof snapshot === "string" && { snapshot, hasMore: hasMore === true },
    ...Boolean(failure) && { failure: checkedFailure(failure) },
  };
}

/**
 * Gives the message with fields of the declared types, or nothing if it is malformed. References and the rest of a
 * request pass as they are: only the dispatcher knows what they may name, and it refuses anything else.
 */
export function checkedMessage(data: unknown): FromSandbox | undefined {
  const fields = fieldsOf(data);
  const [message, type] = [data as FromSandbox, fields.type as FromSandbox["type"]];
  switch (type) {
    case "request":
      return typeof fields.id === "number" ? message : undefined;
    case "done":
      return typeof fields.id === "number" ? { type, id: fields.id, result: checkedResult(fields.result) } : undefined;
    case "release":
      return typeof fields.handle === "number" && typeof fields.arrivals === "number" ? message : undefined;
    case "used":
      return fieldsOf(fields.database).kind === "database" ? message : undefined;
    case "unset":
      return typeof fields.name === "string" && VARIABLE_NAME.test(fields.name) ? message : undefined;
    case "screen":
      return message;
    case "uncaught":
    case "unusable":
      return { type, failure: checkedFailure(fields.failure) };
    case "stdoutClosed":
    case "exit":
      return { type, code: Number.isInteger(fields.code) ? fields.code as number : 1 };
    default:
      return void (type satisfies never);
  }
}
