import { WALKING_INTERNALS, WALKING_METHODS } from "./cursor-walking.ts";
import { SHARD_METHODS } from "./shard.ts";
import { STREAMS_CLASSES } from "./streams.ts";
import type { ClassEntry, Methods } from "./types.ts";

export const COLLECTION_SHARDING_METHODS: Methods = {
  getShardDistribution: {
    summary: "Reports how the data, documents and chunks are spread over the shards",
    example: "db.orders.getShardDistribution()",
  },
  getShardLocation: {
    summary: "Tells which shards hold the collection, and whether it is sharded",
    example: "db.orders.getShardLocation()",
  },
  getShardVersion: { summary: "Gives the version of the routing table", example: "db.orders.getShardVersion()" },
  analyzeShardKey: {
    summary: "Measures how well a key would serve as the shard key",
    example: "db.orders.analyzeShardKey({ region: 1 }, { sampleRate: 0.1 })",
    options: {
      keyCharacteristics: "false leaves out cardinality, frequency and monotonicity",
      readWriteDistribution: "false leaves out how the sampled queries would be routed",
      sampleRate: "The share of documents to read",
      sampleSize: "The number of documents to read",
    },
  },
  configureQueryAnalyzer: {
    summary: "Starts or stops the sampling of queries that analyzeShardKey draws on",
    example: 'db.orders.configureQueryAnalyzer({ mode: "full", samplesPerSecond: 5 })',
    options: { mode: '"full" or "off"', samplesPerSecond: "Up to 50" },
  },
  checkMetadataConsistency: {
    ...SHARD_METHODS.checkMetadataConsistency,
    summary: "Finds the faults in the collection's sharding metadata",
    example: "db.orders.checkMetadataConsistency()",
  },
};

export const DATABASE_SHARDING_METHODS: Methods = {
  printShardingStatus: { ...SHARD_METHODS.status, example: "db.printShardingStatus()" },
  checkMetadataConsistency: {
    ...SHARD_METHODS.checkMetadataConsistency,
    summary: "Finds the faults in the database's sharding metadata",
    example: "db.checkMetadataConsistency()",
  },
};

export const SHARDING_CLASSES: Record<string, ClassEntry> = {
  Shard: {
    summary: "sh: the administration of a sharded cluster",
    methods: SHARD_METHODS,
    readOnly: [
      "status listShards isConfigShardEnabled shardDrainingStatus getTransitionToDedicatedConfigServerStatus",
      "getShardedDataDistribution checkMetadataConsistency getBalancerState isBalancerRunning balancerCollectionStatus",
      "isAutoMergerEnabled",
    ],
  },
  RunCommandCursor: {
    summary: "The results of checkMetadataConsistency()",
    readOnly: "all",
    methods: {
      ...WALKING_METHODS,
      batchSize: {
        summary: "Sets how many documents each fetch after the first brings",
        example: "sh.checkMetadataConsistency().batchSize(10)",
        runs: "modifier",
        returns: "this",
      },
      maxTimeMS: {
        summary: "Limits the time that the server works on it",
        example: "sh.checkMetadataConsistency().maxTimeMS(5000)",
        runs: "modifier",
        returns: "this",
      },
    },
    internals: WALKING_INTERNALS,
    isCursor: true,
  },
  ...STREAMS_CLASSES,
};
