import { COLLECTION } from "./collection.ts";
import { VERBOSITY_HELP } from "./shared.ts";
import type { Describing, MethodsOf, Returning } from "./types.ts";

/** The entry of a method that takes the arguments of its namesake in `Collection`. */
function explaining(method: keyof MethodsOf<"Collection">, given: string): Returning {
  const { options, args } = COLLECTION.methods[method];
  const example = `db.orders.explain().${method}(${given})`;
  return { summary: `Tells how the server would run ${method}()`, example, options, args };
}

export const EXPLAINABLE: Describing<"Explainable"> = {
  summary: "A collection whose methods give plans in place of results, and change nothing",
  readOnly: true,
  methods: {
    getCollection: {
      summary: "Returns the collection",
      example: "db.orders.explain().getCollection()",
      returns: "Collection",
    },
    getVerbosity: { summary: "Gives the verbosity's name", example: "db.orders.explain().getVerbosity()" },
    setVerbosity: {
      summary: "Sets how much the explanations tell",
      example: "db.orders.explain().setVerbosity('executionStats')",
      options: VERBOSITY_HELP,
    },
    find: { ...explaining("find", "{ status: 'open' }"), returns: "ExplainableCursor" },
    aggregate: explaining("aggregate", "[{ $match: { status: 'open' } }]"),
    count: explaining("count", "{ status: 'open' }"),
    distinct: explaining("distinct", "'city'"),
    findAndModify: explaining("findAndModify", "{ query: { _id: 7 }, remove: true }"),
    findOneAndDelete: explaining("findOneAndDelete", "{ _id: 7 }"),
    findOneAndReplace: explaining("findOneAndReplace", "{ _id: 7 }, { total: 15 }"),
    findOneAndUpdate: explaining("findOneAndUpdate", "{ _id: 7 }, { $inc: { total: 1 } }"),
    remove: explaining("remove", "{ status: 'cancelled' }"),
    update: explaining("update", "{ _id: 7 }, { $inc: { total: 1 } }"),
    mapReduce: {
      summary: "Tells how the server would run mapReduce()",
      example: "db.orders.explain().mapReduce(map, reduce, { out: { inline: 1 } })",
      options: { out: "where the results would go", query: "the documents to take" },
      deprecated: true,
    },
  },
};
