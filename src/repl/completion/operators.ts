// The operators of the query language, as far as a server of some version has them.
import type { Candidate } from "./candidates.ts";
import type { OperatorKind } from "../../catalog/methods/argument-forms.ts";

interface Constant {
  value: string;
  meta: string;
  description?: string;
  snippet?: string;
}

export interface Operators {
  kinds: Record<OperatorKind, Candidate[]>;
  /** The keys of the document that a stage or an operator takes. */
  operands: Record<string, string[]>;
}

// What follows is missing from mongodb-constants.
const UPDATE: Record<string, string> = {
  $set: "sets fields",
  $unset: "removes fields",
  $inc: "adds to a number",
  $mul: "multiplies a number",
  $min: "lowers a value to this one",
  $max: "raises a value to this one",
  $rename: "renames fields",
  $currentDate: "sets a field to the time now",
  $setOnInsert: "sets fields if an upsert inserts",
  $push: "appends to an array",
  $addToSet: "appends what an array lacks",
  $pop: "removes an array's first or last item",
  $pull: "removes the items that match",
  $pullAll: "removes these items",
  $bit: "applies and, or or xor to an integer",
};
const MORE_COMPARISONS = ["$options", "$maxDistance", "$minDistance"];
const MORE_EXPRESSIONS = ["$ne"];
const OPERANDS: Record<string, string> = {
  $lookup: "from localField foreignField let pipeline as",
  $out: "db coll timeseries",
  $cond: "if then else",
  $switch: "branches default",
  $filter: "input as cond limit",
  $map: "input as in",
  $reduce: "input initialValue in",
  $let: "vars in",
  $zip: "inputs useLongestLength defaults",
  $sortArray: "input sortBy",
  $convert: "input to onError onNull",
  $function: "body args lang",
  $getField: "field input",
  $setField: "field input value",
  $dateToString: "date format timezone onNull",
  $dateFromString: "dateString format timezone onError onNull",
  $dateTrunc: "date unit binSize timezone startOfWeek",
  $dateDiff: "startDate endDate unit timezone startOfWeek",
  "$dateAdd $dateSubtract": "startDate unit amount timezone",
  "$regexMatch $regexFind $regexFindAll": "input regex options",
  "$replaceOne $replaceAll": "input find replacement",
  "$trim $ltrim $rtrim": "input chars",
  "$top $bottom": "sortBy output",
  "$topN $bottomN": "n sortBy output",
  "$firstN $lastN $minN $maxN": "input n",
};

const LOGICAL = /^\$(and|or|nor|expr|text|where|jsonSchema|comment)$/;
const ALSO_EXPRESSION = /^\$(sum|avg|m(in|ax)N?|stdDev.*|firstN|lastN|median|percentile)$/;

function listed(constants: readonly Constant[], extra: string[] = []): Candidate[] {
  const notes = new Map<string, string | undefined>(extra.map((name) => [name, undefined]));
  for (const { value, description } of constants) notes.set(value, description?.split(/\.(?:\s|$)/)[0]);
  return [...notes.keys()].sort().map((text) => ({ text, note: notes.get(text) }));
}

export async function loadOperators(serverVersion: string | undefined): Promise<Operators> {
  const library = await import("@mongodb-js/mongodb-constants");
  const known = (constants: readonly unknown[]): Constant[] =>
    library.getFilteredCompletions({ serverVersion }, constants as never) as unknown as Constant[];
  const query = known(library.QUERY_OPERATORS);
  const accumulators = known(library.ACCUMULATORS);
  const stages = known(library.STAGE_OPERATORS);
  const expressions = known([...library.EXPRESSION_OPERATORS, ...library.CONVERSION_OPERATORS]);
  const operands: Record<string, string[]> = {};
  for (const { value, snippet = "" } of stages) operands[value] ??= snippet.match(/(?<=^ {2})\w+(?=:)/gm) ?? [];
  delete operands.$replaceWith;
  for (const [names, keys] of Object.entries(OPERANDS)) {
    for (const name of names.split(" ")) operands[name] = keys.split(" ");
  }
  const kinds = {
    logical: listed(query.filter(({ value }) => LOGICAL.test(value))),
    comparison: listed(query.filter(({ value }) => !LOGICAL.test(value) && value !== "$slice"), MORE_COMPARISONS),
    update: Object.entries(UPDATE).map(([text, note]) => ({ text, note })),
    push: listed([], ["$each", "$position", "$slice", "$sort"]),
    projection: listed([], ["$elemMatch", "$meta", "$slice"]),
    stage: listed(stages),
    expression: listed(
      [...expressions, ...accumulators.filter(({ value }) => ALSO_EXPRESSION.test(value))],
      MORE_EXPRESSIONS,
    ),
    accumulator: listed(accumulators.filter(({ meta }) => !meta.endsWith(":window")), ["$mergeObjects"]),
    window: listed(accumulators),
    variable: listed(known(library.SYSTEM_VARIABLES)),
    schema: listed(known(library.JSON_SCHEMA)),
    type: listed(known(library.BSON_TYPE_ALIASES), ["number"]),
  };
  return { kinds, operands };
}
