// Explains a call of a method that would otherwise run at once. Only `explain` commands are sent from here.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { Collection } from "../collection/collection.ts";
import { splitAggregateArguments } from "../cursor/aggregation-cursor.ts";
import type { Database } from "../database/database.ts";
import { Explainable } from "../explain/explainable.ts";
import { plainFields } from "../arguments/documents.ts";

type Explainer = (explainable: Explainable, ...args: Document[]) => Promise<Document>;

function explaining(explainable: Explainable, options?: Document): Document {
  return { ...plainFields(options), explain: explainable.getVerbosity() };
}

/** The methods that `Explainable` has under the same name. */
const SAME_NAME = [
  ..."aggregate count distinct update remove mapReduce".split(" "),
  ..."findAndModify findOneAndUpdate findOneAndReplace findOneAndDelete".split(" "),
];

const EXPLAINERS: ReadonlyMap<string, Explainer> = new Map(Object.entries<Explainer>({
  findOne: (it, filter, projection, options) => it.find(filter, projection, options).limit(1).finish(),
  estimatedDocumentCount: (it, options) => it.count({}, options),
  countDocuments(it, filter = {}, given) {
    const { skip, limit, ...options } = plainFields(given) ?? {};
    const window = [...skip ? [{ $skip: skip }] : [], ...limit ? [{ $limit: limit }] : []];
    return it.aggregate([{ $match: filter }, ...window, { $group: { _id: 1, n: { $sum: 1 } } }], options);
  },
  replaceOne: (it, filter, replacement, options) => it.findOneAndReplace(filter, replacement, options),
  updateOne: (it, filter, update, options) => it.getCollection().updateOne(filter, update, explaining(it, options)),
  updateMany: (it, filter, update, options) => it.getCollection().updateMany(filter, update, explaining(it, options)),
  deleteOne: (it, filter, options) => it.getCollection().deleteOne(filter, explaining(it, options)),
  deleteMany: (it, filter, options) => it.getCollection().deleteMany(filter, explaining(it, options)),
  ...Object.fromEntries(
    SAME_NAME.map((name) => [name, (it, ...args) => Reflect.apply(Reflect.get(it, name), it, args)]),
  ),
}));

/** `database` is that of `target`, outside any transaction. */
export async function explainCall(
  database: Database,
  target: Collection | Database,
  method: string,
  args: Document[],
  verbosity: string,
): Promise<Document> {
  const explain = EXPLAINERS.get(method);
  if (explain === undefined) {
    const known = ["find", ...EXPLAINERS.keys()].sort().join(", ");
    throw new MongoshInvalidInputError(
      `show plan cannot explain ${method}(), and did not run it. It explains ${known}`,
    );
  }
  if (target instanceof Collection) {
    return await explain(new Explainable(database.getCollection(target.getName()), verbosity), ...args);
  }
  const [pipeline, options] = splitAggregateArguments(args);
  return await database.aggregate(pipeline, { ...plainFields(options), explain: String(verbosity) });
}
