// Ctrl+C while the shell itself encodes or decodes, at a real prompt.
import { setTimeout as delay } from "node:timers/promises";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { startPrompt } from "./support.ts";

Deno.test("Ctrl+C during long encoding or decoding keeps the variables", async () => {
  await using server = await startMongod();
  await using prompt = await startPrompt([server.uri()]);
  await prompt.run(`var kept = 42, tags = Array.from({ length: 20 }, (_, n) => ({ n }));
    var updates = Array.from({ length: 400000 }, (_, _id) => ({ updateOne: { filter: { _id }, update: { $set: { tags } } } }));
    db.one.insertOne({ all: Array(2000).fill(0) }).acknowledged`);
  const longWork = [
    "db.a.bulkWrite(updates)",
    "db.a.insertMany(updates)",
    `db.one.aggregate([{ $set: { again: "$all" } }, { $unwind: "$all" }, { $unwind: "$again" }]).toArray()`,
  ];
  for (const work of longWork) {
    await prompt.send(`print("going"); ${work}`);
    await prompt.prints("going");
    await delay(200);
    assert.doesNotMatch(await prompt.interrupt(), /lost/);
    assert.equal(await prompt.run("kept"), "42");
  }
});
