import { assertCrud, INVALID_INPUT } from "../crud-support.ts";

const SET = "{ $set: { z: 1 } }";

/** Each call, with the command that it explains. */
const CALLS = {
  "find({ a: 1 }).finish()": "find",
  "aggregate([{ $match: { a: 1 } }])": "aggregate",
  "aggregate({ $match: { a: 1 } }, { $limit: 1 })": "aggregate",
  "count({ a: 1 })": "count",
  "distinct('a')": "distinct",
  "findAndModify({ query: {}, remove: true })": "findAndModify",
  "findOneAndDelete({})": "findAndModify",
  "findOneAndReplace({}, { z: 1 })": "findAndModify",
  [`findOneAndUpdate({}, ${SET})`]: "findAndModify",
  "remove({})": "delete",
  "remove({}, { explain: false })": "delete",
  [`update({}, ${SET})`]: "update",
  "mapReduce(function () { emit(1, 1) }, function () { return 1 }, 'c')": "mapReduce",
};

const EXPLAINED = Object.fromEntries(
  Object.entries(CALLS).map(([call, name]): [string, [string, string]] => [
    `${call} is explained, and changes nothing`,
    [`[Object.keys(c.explain(true).${call}.command)[0], c.count({ a: { $gt: 0 }, z: null })]`, `[ '${name}', 3 ]`],
  ]),
);

Deno.test("explain", (t) =>
  assertCrud(t, {
    ...EXPLAINED,
    "a cursor is explained at each verbosity": [
      `line([undefined, false, true, "executionStats"].map((level) => command(() => c.find().explain(level)).verbosity))`,
      "[ 'queryPlanner', 'queryPlanner', 'allPlansExecution', 'executionStats' ]",
    ],
    "a cursor is explained with its options": ["c.find().limit(2).explain(true).executionStats.nReturned", "2"],
    "an aggregation is explained with its added stages": [
      "line(c.aggregate([]).skip(1).explain().command.pipeline)",
      "[ { '$skip': 1 } ]",
    ],
    "the lines of a cursor's explanation wrap by where they stand": [
      `const filter = { warehouse: "northern", units: { $gt: 120 } };
      [c.find(filter).explain(), c.explain().find(filter).finish(), c.explain().aggregate([{ $match: filter }])]
        .map((plan) => util.inspect(plan.queryPlanner).includes("'$and': [\\n"))`,
      "[ true, true, true ]",
    ],
    "a verbosity is a name or a boolean": ["c.explain(1)", INVALID_INPUT],
    "the server judges the name": ["c.find().explain('nope')", { codeName: "BadValue" }],
    "an Explainable knows its collection": [
      "print(c.explain()); c.explain().getCollection() === c",
      "Explainable(test.c)\ntrue",
    ],
    "the verbosity can be changed": [
      `const e = c.explain(); const before = e.getVerbosity(); e.setVerbosity("executionStats");
      [before, e.getVerbosity(), e.find().finish().executionStats.nReturned]`,
      "[ 'queryPlanner', 'executionStats', 3 ]",
    ],
    "an explainable cursor prints as its plan": ["c.explain().find().hint('a_1')", /^{\n.*indexName: 'a_1'/s],
    "count sends its options": [
      "line(command(() => c.explain().count({}, { limit: 2, skip: 1, hint: 'a_1' })).explain)",
      "{ count: 'c', query: {}, limit: 2, skip: 1, hint: 'a_1' }",
    ],
    "a count's plan keeps its types": ["c.explain().count({ a: Long('1') }).command.query", "{ a: Long('1') }"],
    "update and remove take the old flags": [
      `const { updates } = command(() => c.explain().update({}, ${SET}, true, true)).explain;
      [updates[0].upsert, updates[0].multi, command(() => c.explain().remove({}, true)).explain.deletes[0].limit]`,
      "[ true, true, 1 ]",
    ],
  }));
