import { runTransaction } from "../../../src/protocol/transaction.ts";
import { assert } from "../../support/assert.ts";

function labelled(label, fields = {}) {
  return Object.assign(new Error(label), { hasErrorLabel: (asked) => asked === label }, fields);
}

const transient = labelled("TransientTransactionError");
const unknown = labelled("UnknownTransactionCommitResult");

/** Runs the rules on steps that throw these errors in turn, with a clock that each pause moves on. */
function run(failures, pauseTakesMs = 0) {
  const log = [];
  let clock = 0;
  const step = (name, value?) => () => {
    log.push(name);
    if (failures[name]?.length) throw failures[name].shift();
    return value;
  };
  const steps = runTransaction({
    start: step("start"),
    work: step("work", "value"),
    isOpen: () => true,
    commit: step("commit"),
    abandon: step("abandon"),
    pause: () => clock += pauseTakesMs,
  }, () => clock);
  try {
    let next = steps.next();
    while (!next.done) next = steps.next(next.value);
    return { log: log.join(" "), value: next.value };
  } catch (error) {
    return { log: log.join(" "), error };
  }
}

Deno.test("a transient error runs the whole transaction again", () => {
  assert.deepEqual(run({ work: [transient] }), { log: "start work abandon start work commit", value: "value" });
  assert.equal(run({ commit: [transient] }).log, "start work commit abandon start work commit");
});

Deno.test("a commit of unknown outcome is sent again, and the work is not repeated", () => {
  assert.deepEqual(run({ commit: [unknown, unknown] }), { log: "start work commit commit commit", value: "value" });
});

Deno.test("a commit that ran out of time is not sent again", () => {
  for (const fields of [{ code: 50 }, { writeConcernError: { code: 50 } }]) {
    const error = labelled("UnknownTransactionCommitResult", fields);
    assert.deepEqual(run({ commit: [error] }), { log: "start work commit abandon", error });
  }
});

Deno.test("retries end after two minutes, with the last error", () => {
  const again = run({ work: Array(9).fill(transient) }, 70_000);
  assert.deepEqual(again, { log: Array(3).fill("start work abandon").join(" "), error: transient });
  const commits = run({ commit: Array(9).fill(unknown) }, 70_000);
  assert.deepEqual(commits, { log: "start work commit commit commit abandon", error: unknown });
});

Deno.test("what the work throws comes out, even if the abort fails too", () => {
  for (const error of [null, undefined, "text", new RangeError()]) {
    assert.deepEqual(run({ work: [error], abandon: [new Error()] }), { log: "start work abandon", error });
  }
});
