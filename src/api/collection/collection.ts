import type * as Driver from "mongodb";
import type {
  Abortable,
  AggregateOptions,
  BulkWriteOptions,
  ChangeStreamOptions,
  Collection as DriverCollection,
  CountDocumentsOptions,
  CountOptions,
  DeleteOptions,
  DistinctOptions,
  Document,
  EstimatedDocumentCountOptions,
  FindOneAndDeleteOptions,
  FindOneAndReplaceOptions,
  FindOneAndUpdateOptions,
  FindOptions,
  InsertOneOptions,
  ReplaceOptions,
  Sort,
  UpdateOptions,
} from "mongodb";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { DEPRECATION } from "../../base/warnings.ts";
import { checkCollectionName } from "../../protocol/names.ts";
import { CommandResult, RawDocument } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, DRIVER, INTERNAL, type InternalMethods, SCOPE } from "../api-object.ts";
import { optionalFields, requireArguments, requireArray, requireDocument, requireType } from "../arguments/checks.ts";
import { Bulk } from "../bulk/bulk.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import { sendRead, sendWrite } from "../commands.ts";
import { driverCollection } from "../connection/driver-objects.ts";
import {
  idOf,
  insertable,
  plainFields,
  preparedOperators,
  type Update,
  withPlainOperators,
} from "../arguments/documents.ts";
import { crudOptions } from "../arguments/options.ts";
import { type AggregateArguments, type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import { Cursor } from "../cursor/cursor.ts";
import { wantsRawDocument } from "../arguments/decoding.ts";
import { FindQuery } from "../cursor/find-query.ts";
import type { Database } from "../database/database.ts";
import { Explainable } from "../explain/explainable.ts";
import type { Verbosity } from "../arguments/verbosity.ts";
import { warnOfNumberLikeKeys } from "../arguments/key-order.ts";
import type { Mongo } from "../mongo/mongo.ts";
import { PlanCache } from "./plan-cache.ts";
import {
  type BulkWriteResult,
  type DeleteResult,
  type IdOf,
  type InsertManyResult,
  InsertOneResult,
  type Stored,
  UpdateResult,
} from "../results.ts";
import type { Scope } from "../scope.ts";
import { RunCommandCursor } from "../cursor/run-command-cursor.ts";
import type { WithBareConcern } from "../arguments/concerns.ts";
import { dropCollection, mapReduce, runCollectionCommand, type ServerFunction } from "./admin.ts";
import { findAndModify, type FindAndModifySpec, type ModifyOptions, modifyOptions } from "./find-and-modify.ts";
import { buildIndexes, type CommitQuorum, type IndexKeys, setIndexHidden } from "./indexes.ts";
import { createSearchIndexes, describedIndex, getSearchIndexes, type SearchIndex } from "./search-indexes.ts";
import { collectionStats, collStats, type StatsOptions, sumOfStats } from "./stats.ts";
import {
  type BulkOperation,
  bulkWrite,
  deleteMatching,
  insertEncoded,
  insertMany,
  legacyUpdate,
  type LegacyUpdateOptions,
  type RemoveOptions,
  updateMatching,
} from "./writes.ts";

/** For the functions that do a collection's work, whatever the type of its documents. */
// deno-lint-ignore no-explicit-any
export type AnyCollection = Collection<any>;

/** A collection or a view, whose documents have the type `Schema`. */
export class Collection<Schema extends Document = Document> extends ApiObject {
  /** @ignore */
  readonly [SCOPE]: Scope;
  readonly #database: Database;
  readonly #name: string;

  /** @internal Use `getCollection()`. */
  constructor(database: Database, name: string) {
    super();
    checkCollectionName(name);
    this[SCOPE] = database[SCOPE];
    this.#database = database;
    this.#name = name;
  }

  /** Gives the collection's name. */
  getName(): string {
    return this.#name;
  }

  /** Gives `database.collection`. */
  getFullName(): string {
    return `${this.#database.getName()}.${this.#name}`;
  }

  /** Returns its database. */
  getDB(): Database {
    return this.#database;
  }

  /** Returns its connection. */
  getMongo(): Mongo {
    return this[SCOPE].mongo;
  }

  // Reading

  /** Returns a cursor over the documents that match. Nothing is sent until it is read. `Item` is for a projection. */
  find<Item = Stored<Schema>>(
    filter: Document = {},
    projection?: Document | null,
    options?: FindOptions & Abortable,
  ): Cursor<NoInfer<Item>> {
    return new Cursor(new FindQuery(this, filter, projection, options));
  }

  /** Gives the first document that matches, or null. */
  async findOne<Item = Stored<Schema>>(
    filter: Document = {},
    projection?: Document | null,
    options?: FindOptions & Abortable,
  ): Promise<NoInfer<Item> | null> {
    const query = new FindQuery(this, filter, projection, options);
    const raw = wantsRawDocument(this[SCOPE].context, query.options);
    await using cursor = query.open(raw ? { limit: 1, raw } : { limit: 1 });
    const found = await cursor.tryNext();
    return raw && found !== null ? new RawDocument(found) as Item : found;
  }

  /** @deprecated Use `countDocuments` or `estimatedDocumentCount`. */
  async count(filter: Document = {}, options?: CountOptions): Promise<number> {
    this.#warnOfDeprecation("count", "countDocuments() or estimatedDocumentCount()");
    return await this[DRIVER].count(filter, crudOptions(this[SCOPE], "count", options));
  }

  /** Counts the documents that match. */
  async countDocuments(filter: Document = {}, options?: CountDocumentsOptions & Abortable): Promise<number> {
    return await this[DRIVER].countDocuments(filter, crudOptions(this[SCOPE], "countDocuments", options));
  }

  /** Gives the number of all documents, from the collection's metadata. */
  async estimatedDocumentCount(options?: EstimatedDocumentCountOptions): Promise<number> {
    return await this[DRIVER].estimatedDocumentCount(crudOptions(this[SCOPE], "estimatedDocumentCount", options));
  }

  /** Gives the different values that a field has in the documents that match. */
  async distinct<Value = unknown>(field: string, filter: Document = {}, options?: DistinctOptions): Promise<Value[]> {
    return await this[DRIVER].distinct(field, filter, crudOptions(this[SCOPE], "distinct", options));
  }

  /** Tells how the server runs a pipeline. */
  aggregate(pipeline: Document[], options: AggregateOptions & { explain: true | string }): Promise<Document>;
  /** Returns a cursor over the results of a pipeline. One that ends in `$out` or `$merge` is run at once. */
  aggregate<Item = Document>(...args: AggregateArguments): Promise<AggregationCursor<Item>>;
  async aggregate(...args: AggregateArguments): Promise<unknown> {
    // The driver's collection is looked up only at the first read, since a new login may replace the client before
    // then.
    const aggregate = (pipeline: Document[], options: AggregateOptions) => this[DRIVER].aggregate(pipeline, options);
    return await startAggregation(this[SCOPE], { aggregate }, args);
  }

  /** Returns an object whose methods tell how the server would run them. Its writes change nothing. */
  explain(verbosity?: Verbosity): Explainable<Schema> {
    return new Explainable(this, verbosity);
  }

  /** Follows the changes to the collection. */
  async watch<Item = Document>(
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const watched = { scope: this[SCOPE], name: this.getName(), watchable: () => this[DRIVER] };
    return await ChangeStreamCursor.open(watched, pipeline, options);
  }

  // Writing

  /** Adds a document, with a new `_id` if it has none. */
  async insertOne(
    document: Schema | Stored<Schema>,
    options?: WithBareConcern<InsertOneOptions>,
  ): Promise<InsertOneResult<IdOf<Schema>>> {
    requireArguments("insertOne", { document });
    const copy = insertable("insertOne", document);
    const reply = await this[DRIVER].insertOne(copy, crudOptions(this[SCOPE], "insertOne", options));
    return new InsertOneResult(reply) as InsertOneResult<IdOf<Schema>>;
  }

  /** Adds several documents. */
  async insertMany(
    documents: readonly (Schema | Stored<Schema>)[],
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<InsertManyResult<IdOf<Schema>>> {
    return await insertMany(this, documents, options);
  }

  /** @deprecated Use `insertOne` or `insertMany`. */
  async insert(documents: Schema | Schema[], options?: WithBareConcern<BulkWriteOptions>): Promise<InsertManyResult> {
    this.#warnOfDeprecation("insert", "insertOne() or insertMany()");
    requireArguments("insert", { documents });
    return await this.insertMany(Array.isArray(documents) ? documents : [documents], options);
  }

  /** Updates the first document that matches. */
  async updateOne(
    filter: Document,
    update: Update,
    options?: WithBareConcern<UpdateOptions> & { sort?: Sort },
  ): Promise<UpdateResult> {
    return await updateMatching(this, "updateOne", filter, update, options);
  }

  /** Updates every document that matches. */
  async updateMany(filter: Document, update: Update, options?: WithBareConcern<UpdateOptions>): Promise<UpdateResult> {
    return await updateMatching(this, "updateMany", filter, update, options);
  }

  /** Replaces the first document that matches, keeping its `_id`. */
  async replaceOne(
    filter: Document,
    replacement: Document,
    options?: WithBareConcern<ReplaceOptions>,
  ): Promise<UpdateResult> {
    requireArguments("replaceOne", { filter, replacement });
    const driverOptions = crudOptions(this[SCOPE], "replaceOne", options);
    const reply = await this[DRIVER].replaceOne(filter, withPlainOperators(replacement), driverOptions);
    return new UpdateResult(reply as Driver.UpdateResult);
  }

  /**
   * Also takes the old shell's form, `update(filter, update, upsert, multi)`, in which it can replace a document.
   *
   * @deprecated Use `updateOne`, `updateMany` or `replaceOne`.
   */
  async update(
    filter: Document,
    update: Update,
    optionsOrUpsert?: LegacyUpdateOptions | boolean,
    isMulti?: boolean,
  ): Promise<UpdateResult> {
    this.#warnOfDeprecation("update", "updateOne(), updateMany() or replaceOne()");
    return await legacyUpdate(this, filter, update, optionsOrUpsert, isMulti);
  }

  /**
   * Inserts a document, or replaces the one that has its `_id`, as the old shell did.
   *
   * @deprecated Use `insertOne`, or `replaceOne` with `upsert`.
   */
  async save(document: Schema, options?: WithBareConcern<ReplaceOptions>): Promise<InsertOneResult | UpdateResult> {
    requireDocument("save", "document", document);
    const _id = idOf(document);
    if (_id === undefined) return await this.insertOne(document, options);
    // Without $eq, an `_id` that looks like an operator would match other documents.
    return await this.replaceOne({ _id: { $eq: _id } }, document, { ...plainFields(options), upsert: true });
  }

  /** Deletes the first document that matches. */
  async deleteOne(filter: Document, options?: WithBareConcern<DeleteOptions>): Promise<DeleteResult> {
    return await deleteMatching(this, "deleteOne", filter, options);
  }

  /** Deletes every document that matches. */
  async deleteMany(filter: Document, options?: WithBareConcern<DeleteOptions>): Promise<DeleteResult> {
    return await deleteMatching(this, "deleteMany", filter, options);
  }

  /** @deprecated Use `deleteOne` or `deleteMany`. */
  async remove(filter: Document, optionsOrJustOne?: RemoveOptions | boolean): Promise<DeleteResult> {
    this.#warnOfDeprecation("remove", "deleteOne() or deleteMany()");
    requireArguments("remove", { filter });
    const given = isDocument(optionsOrJustOne) ? optionsOrJustOne : { justOne: optionsOrJustOne };
    const { justOne, ...options } = crudOptions(this[SCOPE], "remove", given as RemoveOptions);
    return await deleteMatching(this, justOne ? "deleteOne" : "deleteMany", filter, options);
  }

  /** Deletes the first document that matches, and gives it, or null. */
  async findOneAndDelete(
    filter: Document,
    options?: ModifyOptions<FindOneAndDeleteOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndDelete", { filter });
    const chosen = modifyOptions(this, "findOneAndDelete", options);
    return await this[DRIVER].findOneAndDelete(filter, chosen) as Stored<Schema> | null;
  }

  /** Replaces the first document that matches, and gives it as it was before, or after. */
  async findOneAndReplace(
    filter: Document,
    replacement: Document,
    options?: ModifyOptions<FindOneAndReplaceOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndReplace", { filter, replacement });
    const plain = withPlainOperators(replacement);
    const chosen = modifyOptions(this, "findOneAndReplace", options);
    return await this[DRIVER].findOneAndReplace(filter, plain, chosen) as Stored<Schema> | null;
  }

  /** Updates the first document that matches, and gives it as it was before, or after. */
  async findOneAndUpdate(
    filter: Document,
    update: Update,
    options?: ModifyOptions<FindOneAndUpdateOptions>,
  ): Promise<Stored<Schema> | null> {
    requireArguments("findOneAndUpdate", { filter });
    const operators = preparedOperators(this[SCOPE].context, "findOneAndUpdate", update);
    const chosen = modifyOptions(this, "findOneAndUpdate", options);
    return await this[DRIVER].findOneAndUpdate(filter, operators, chosen) as Stored<Schema> | null;
  }

  /** Updates, replaces or deletes the first document that matches, and gives it. */
  async findAndModify(given: FindAndModifySpec): Promise<Stored<Schema> | null> {
    return await findAndModify(this, given);
  }

  /** Runs a list of inserts, updates, replacements and deletions. */
  async bulkWrite(
    operations: readonly BulkOperation<Schema>[],
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<BulkWriteResult> {
    return await bulkWrite(this, operations, options);
  }

  /** Starts a list of writes that run in order, and stop at the first error. */
  initializeOrderedBulkOp(options?: WithBareConcern<BulkWriteOptions>): Bulk {
    return this.#startBulk("initializeOrderedBulkOp", options);
  }

  /** Starts a list of writes that run in any order, and go on after an error. */
  initializeUnorderedBulkOp(options?: WithBareConcern<BulkWriteOptions>): Bulk {
    return this.#startBulk("initializeUnorderedBulkOp", options);
  }

  // Indexes

  /** Builds an index unless it exists, and gives its name. */
  async createIndex(keys: IndexKeys, options?: Document, commitQuorum?: CommitQuorum): Promise<string> {
    return (await buildIndexes(this, "createIndex", [keys], options, commitQuorum))[0];
  }

  /** Builds several indexes with the same options, and gives their names. */
  async createIndexes(keyPatterns: IndexKeys[], options?: Document, commitQuorum?: CommitQuorum): Promise<string[]> {
    requireArray("createIndexes", "keyPatterns", keyPatterns);
    return await buildIndexes(this, "createIndexes", keyPatterns, options, commitQuorum);
  }

  /** Does what `createIndex` does, and gives the name in an array. */
  async ensureIndex(keys: IndexKeys, options?: Document, commitQuorum?: CommitQuorum): Promise<string[]> {
    return await buildIndexes(this, "ensureIndex", [keys], options, commitQuorum);
  }

  /** Describes each index. */
  async getIndexes(): Promise<Document[]> {
    return await this[DRIVER].listIndexes(this[SCOPE].options({})).toArray();
  }

  /** Another name for `getIndexes`. */
  async getIndexSpecs(): Promise<Document[]> {
    return await this.getIndexes();
  }

  /** Another name for `getIndexes`. */
  async getIndices(): Promise<Document[]> {
    return await this.getIndexes();
  }

  /** Gives the key pattern of each index. */
  async getIndexKeys(): Promise<Document[]> {
    return (await this.getIndexes()).map(({ key }) => key);
  }

  /** Drops one index, given by its name or its keys. */
  async dropIndex(index: string | IndexKeys): Promise<Document> {
    requireType("dropIndex", "index", index, "string", "object");
    if (index === "*" || index === null || Array.isArray(index)) {
      throw new MongoshInvalidInputError("dropIndex() takes one index's name or keys. For more, use dropIndexes()");
    }
    return await this.dropIndexes(index);
  }

  /** Drops the given indexes, or else all but that of `_id`. */
  async dropIndexes(indexes: string | string[] | IndexKeys = "*"): Promise<Document> {
    warnOfNumberLikeKeys(this[SCOPE].context, indexes);
    return await this.getDB().runCommand({ dropIndexes: this.getName(), index: indexes });
  }

  /** Keeps an index up to date, but out of the query planner's sight. */
  async hideIndex(index: string | IndexKeys): Promise<Document> {
    return await setIndexHidden(this, index, true);
  }

  /** Lets the query planner use a hidden index again. */
  async unhideIndex(index: string | IndexKeys): Promise<Document> {
    return await setIndexHidden(this, index, false);
  }

  /** Drops all indexes and builds them again. Only a standalone server allows it. */
  async reIndex(): Promise<Document> {
    return await this.getDB().runCommand({ reIndex: this.getName() });
  }

  /** Describes the search indexes, or the one with a name. */
  async getSearchIndexes(nameOrOptions?: string | AggregateOptions, options?: AggregateOptions): Promise<Document[]> {
    return await getSearchIndexes(this, nameOrOptions, options);
  }

  /** Starts to build a search index, and gives its name. */
  async createSearchIndex(
    nameOrDefinition?: string | SearchIndex | Document,
    typeOrDefinition?: string | Document,
    definition?: Document,
  ): Promise<string> {
    return (await this.createSearchIndexes([describedIndex([nameOrDefinition, typeOrDefinition, definition])]))[0];
  }

  /** Starts to build several search indexes, and gives their names. */
  async createSearchIndexes(descriptions: SearchIndex[]): Promise<string[]> {
    return await createSearchIndexes(this, descriptions);
  }

  /** Gives a search index a new definition. */
  async updateSearchIndex(name: string, definition: Document): Promise<void> {
    requireType("updateSearchIndex", "name", name, "string");
    requireDocument("updateSearchIndex", "definition", definition);
    await this.getDB().runCommand({ updateSearchIndex: this.getName(), name, definition });
  }

  /** Drops a search index. */
  async dropSearchIndex(name: string): Promise<void> {
    requireType("dropSearchIndex", "name", name, "string");
    await this[DRIVER].dropSearchIndex(name);
  }

  // Statistics

  /** Reports counts and sizes, added up over all shards. */
  async stats(scaleOrOptions?: number | StatsOptions): Promise<Document> {
    return await collectionStats(this, scaleOrOptions);
  }

  /** Gives the bytes that the documents take, uncompressed. */
  async dataSize(): Promise<number> {
    return await sumOfStats(this, "size");
  }

  /** Gives the bytes that the documents take on disk. */
  async storageSize(): Promise<number> {
    return await sumOfStats(this, "storageSize");
  }

  /** Gives the bytes that the indexes take on disk. */
  async totalIndexSize(...unexpected: never[]): Promise<number> {
    if (unexpected.length > 0) {
      throw new MongoshInvalidInputError("totalIndexSize() takes no argument. For each index, see stats().indexSizes");
    }
    return await sumOfStats(this, "totalIndexSize");
  }

  /** Gives the bytes that the documents and the indexes take on disk. */
  async totalSize(): Promise<number> {
    return await sumOfStats(this, "storageSize", "totalIndexSize");
  }

  /** Reports the count and total time of reads, writes and commands: one document for each shard. */
  async latencyStats(options?: { histograms?: boolean; timeoutMS?: number }): Promise<Document[]> {
    const { timeoutMS, ...latencyStats } = optionalFields("latencyStats", "options", options);
    return await collStats(this, { latencyStats }, [], timeoutMS);
  }

  // Administration

  /** Drops the collection with its indexes. Before MongoDB 7.0, gives false if there was none. */
  async drop(options?: Document): Promise<boolean> {
    return await dropCollection(this, options);
  }

  /** Gives the collection another name in its database. With `dropTarget`, it replaces one that has that name. */
  async renameCollection(newName: string, dropTarget: boolean | Document = false): Promise<{ ok: 1 }> {
    requireType("renameCollection", "newName", newName, "string");
    const options = this[SCOPE].options(isDocument(dropTarget) ? plainFields(dropTarget) : { dropTarget });
    const command = { renameCollection: this.getFullName(), to: `${this.getDB().getName()}.${newName}` };
    await sendWrite(this[SCOPE], "admin", command, { ...options, dropTarget: Boolean(options.dropTarget) });
    return { ok: 1 };
  }

  /** Describes the collection, or gives null if there is none. */
  async exists(): Promise<Document | null> {
    return (await this.getDB().getCollectionInfos({ name: this.getName() }))[0] ?? null;
  }

  /** Tells whether the collection is capped. */
  async isCapped(): Promise<boolean> {
    const info = await this.exists();
    if (info !== null) return Boolean(info.options?.capped);
    throw Object.assign(new MongoshRuntimeError(`The collection ${this.getFullName()} was not found`), {
      code: undefined,
    });
  }

  /** Makes the collection a capped one of so many bytes. Only the index of `_id` is kept. */
  async convertToCapped(size: number): Promise<Document> {
    requireArguments("convertToCapped", { size });
    return await this.runCommand("convertToCapped", { size });
  }

  /** Checks the data and the indexes for damage. `true` stands for `{ full: true }`. */
  async validate(options: boolean | Document = false): Promise<Document> {
    const fields = isDocument(options) ? plainFields(options) : { full: Boolean(options) };
    return await sendRead(this[SCOPE], this.getDB().getName(), { validate: this.getName(), ...fields });
  }

  /** Sends `{ [command]: collection, ...fields }`, or else a whole command document as it is. */
  async runCommand(command: string | Document, fields?: Document): Promise<Document> {
    return await runCollectionCommand(this, command, fields);
  }

  /** Runs a map and a reduce function on the server. An aggregation does the same work faster. */
  async mapReduce(map: ServerFunction, reduce: ServerFunction, optionsOrOut: Document | string): Promise<Document> {
    return await mapReduce(this, map, reduce, optionsOrOut);
  }

  /** Shrinks the collections that hold the state of queryable encryption. */
  async compactStructuredEncryptionData(): Promise<Document> {
    if (!this[SCOPE].connection.client.options.autoEncryption) {
      throw new MongoshInvalidInputError(
        "compactStructuredEncryptionData() needs a connection with automatic encryption: see Mongo(uri, options)",
      );
    }
    return await this.runCommand("compactStructuredEncryptionData");
  }

  /** Returns the cache of the collection's query plans. */
  getPlanCache(): PlanCache {
    return new PlanCache(this);
  }

  // Sharding

  /** Reports how its data, documents and chunks are spread over the shards. */
  async getShardDistribution(): Promise<CommandResult<Document>> {
    const { shardDistribution } = await import("../sharding/distribution.ts");
    return new CommandResult("StatsResult", await shardDistribution(this[DRIVER], this[SCOPE].driverDb("config")));
  }

  /** Tells which shards hold it, and whether it is sharded. */
  async getShardLocation(): Promise<{ shards: string[]; sharded: boolean }> {
    return await (await import("../sharding/distribution.ts")).shardLocation(this);
  }

  /** Gives the version of its routing table. */
  async getShardVersion(): Promise<Document> {
    return await this.getDB().adminCommand({ getShardVersion: this.getFullName() });
  }

  /** Measures how well a key would serve as its shard key. */
  async analyzeShardKey(key: Document, options?: Document): Promise<Document> {
    requireArguments("analyzeShardKey", { key });
    return await this.getDB().adminCommand({ analyzeShardKey: this.getFullName(), key, ...options });
  }

  /** Starts or stops the sampling of queries that `analyzeShardKey` draws on. */
  async configureQueryAnalyzer(options: Document): Promise<Document> {
    return await this.getDB().adminCommand({ configureQueryAnalyzer: this.getFullName(), ...options });
  }

  /** Returns a cursor over the faults in its sharding metadata. */
  checkMetadataConsistency(options?: Document): RunCommandCursor {
    const command = { checkMetadataConsistency: this.getName(), ...options };
    return new RunCommandCursor(this[SCOPE], this.getDB().getName(), command);
  }

  /** @ignore */
  get [DRIVER](): DriverCollection {
    return driverCollection(this[SCOPE].driverDb(this.#database.getName()), this.#name);
  }

  /** @ignore */
  override get [INTERNAL](): InternalMethods {
    return { insertEncoded: insertEncoded.bind(null, this) };
  }

  /** @ignore */
  override [DESCRIBE](): string {
    return this.getFullName();
  }

  #warnOfDeprecation(method: string, successors: string): void {
    this[SCOPE].context.warn(`Collection.${method}() is deprecated: use ${successors}`, DEPRECATION);
  }

  #startBulk(method: "initializeOrderedBulkOp" | "initializeUnorderedBulkOp", options?: BulkWriteOptions): Bulk {
    return new Bulk(this[SCOPE], this[DRIVER][method](crudOptions(this[SCOPE], method, options)), this.getFullName());
  }
}
