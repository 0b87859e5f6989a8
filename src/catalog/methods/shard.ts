import { CONSISTENCY_OPTIONS } from "./shared.ts";
import type { Describing } from "./types.ts";

const KEY_OPTIONS = {
  unique: "true makes the shard key unique",
  numInitialChunks: "How many chunks to start with",
  collation: '{ locale: "simple" }, if the collection has another default',
};

const RANGE = '"shop.orders", { region: "a" }, { region: "m" }';

const TIMEOUT = { timeoutMS: "How long to wait; a minute unless given" };

export const SHARD: Describing<"Shard"> = {
  summary: "sh: the administration of a sharded cluster",
  methods: {
    status: {
      summary: "Reports on the shards, the routers, the balancer and each sharded collection",
      example: "sh.status()",
      options: { verbose: "true lists every router, and more than 20 chunks and zone ranges of a collection" },
      readOnly: true,
    },
    addShard: { summary: "Adds a replica set to the cluster", example: 'sh.addShard("east/db1.example.com:27018")' },
    listShards: { summary: "Lists the shards", example: "sh.listShards()", returns: "Array", readOnly: true },
    isConfigShardEnabled: {
      summary: "Tells whether the config servers also hold data as a shard",
      example: "sh.isConfigShardEnabled()",
      readOnly: true,
    },
    shardDrainingStatus: {
      summary: "Tells how far the draining of a shard has come",
      example: 'sh.shardDrainingStatus("east")',
      readOnly: true,
    },
    getTransitionToDedicatedConfigServerStatus: {
      summary: "Tells how far the config servers are in giving up their data",
      example: "sh.getTransitionToDedicatedConfigServerStatus()",
      readOnly: true,
    },
    getShardedDataDistribution: {
      summary: "Counts the documents that each shard owns, and has orphaned, of each sharded collection",
      example: "sh.getShardedDataDistribution()",
      returns: "AggregationCursor",
      readOnly: true,
    },
    checkMetadataConsistency: {
      summary: "Finds the faults in the whole cluster's sharding metadata",
      example: "sh.checkMetadataConsistency({ checkIndexes: true })",
      options: CONSISTENCY_OPTIONS,
      returns: "RunCommandCursor",
      readOnly: true,
    },

    // Which shards hold a collection's data
    enableSharding: {
      summary: "Creates a database in the cluster",
      example: 'sh.enableSharding("shop", "east")',
      options: { primaryShard: "The shard for its unsharded collections" },
    },
    shardCollection: {
      summary: "Shards a collection by a key",
      example: 'sh.shardCollection("shop.orders", { customer: "hashed" })',
      options: {
        ...KEY_OPTIONS,
        presplitHashedZones: "Makes the first chunks by the zones",
        timeseries: "Creates it as a time series with these options",
      },
      args: ["none", "none", "options", "options"],
    },
    reshardCollection: {
      summary: "Changes a collection's shard key, or spreads it anew",
      example: 'sh.reshardCollection("shop.orders", { region: 1, _id: 1 })',
      options: {
        ...KEY_OPTIONS,
        zones: "The zone ranges of the new key",
        forceRedistribution: "Runs for the same key too",
      },
      args: ["none", "none", "options", "options"],
    },
    shardAndDistributeCollection: {
      summary: "Shards a collection, and spreads it at once instead of waiting for the balancer",
      example: 'sh.shardAndDistributeCollection("shop.orders", { customer: 1 })',
      options: KEY_OPTIONS,
      args: ["none", "none", "options", "options"],
    },
    commitReshardCollection: {
      summary: "Blocks writes, so that a resharding can finish now",
      example: 'sh.commitReshardCollection("shop.orders")',
    },
    abortReshardCollection: { summary: "Gives up a resharding", example: 'sh.abortReshardCollection("shop.orders")' },
    moveCollection: {
      summary: "Moves an unsharded collection to another shard",
      example: 'sh.moveCollection("shop.prices", "west")',
    },
    abortMoveCollection: { summary: "Gives up a moveCollection", example: 'sh.abortMoveCollection("shop.prices")' },
    unshardCollection: {
      summary: "Gathers a sharded collection on one shard",
      example: 'sh.unshardCollection("shop.orders", "east")',
    },
    abortUnshardCollection: {
      summary: "Gives up an unshardCollection",
      example: 'sh.abortUnshardCollection("shop.orders")',
    },
    splitAt: {
      summary: "Splits a chunk at a value of the shard key",
      example: 'sh.splitAt("shop.orders", { region: "m" })',
    },
    splitFind: {
      summary: "Halves the chunk that holds a value of the shard key",
      example: 'sh.splitFind("shop.orders", { region: "m" })',
    },
    moveChunk: {
      summary: "Moves the chunk that holds a value of the shard key",
      example: 'sh.moveChunk("shop.orders", { region: "m" }, "west")',
    },
    moveRange: {
      summary: "Moves a range of the shard key",
      example: 'sh.moveRange("shop.orders", "west", { region: "m" }, { region: "p" })',
      options: { min: "The lower bound, included", max: "The upper bound, excluded. One of the two may be left out" },
    },

    // Zones
    addShardToZone: { summary: "Puts a shard in a zone", example: 'sh.addShardToZone("east", "EU")' },
    removeShardFromZone: { summary: "Takes a shard out of a zone", example: 'sh.removeShardFromZone("east", "EU")' },
    updateZoneKeyRange: {
      summary: "Gives a range of the shard key to a zone, or with null to none",
      example: `sh.updateZoneKeyRange(${RANGE}, "EU")`,
    },
    removeRangeFromZone: {
      summary: "Takes a range of the shard key from its zone",
      example: `sh.removeRangeFromZone(${RANGE})`,
    },
    addShardTag: { summary: "The older name of addShardToZone", example: 'sh.addShardTag("east", "EU")' },
    removeShardTag: { summary: "The older name of removeShardFromZone", example: 'sh.removeShardTag("east", "EU")' },
    addTagRange: { summary: "The older name of updateZoneKeyRange", example: `sh.addTagRange(${RANGE}, "EU")` },
    removeTagRange: { summary: "The older name of removeRangeFromZone", example: `sh.removeTagRange(${RANGE})` },

    // Background work
    getBalancerState: {
      summary: "Tells whether the balancer is enabled",
      example: "sh.getBalancerState()",
      readOnly: true,
    },
    setBalancerState: { summary: "Starts or stops the balancer", example: "sh.setBalancerState(false)" },
    startBalancer: { summary: "Enables the balancer", example: "sh.startBalancer()", options: TIMEOUT },
    stopBalancer: {
      summary: "Disables the balancer, and waits for its current round to end",
      example: "sh.stopBalancer()",
      options: TIMEOUT,
    },
    isBalancerRunning: {
      summary: "Gives the balancer's mode, and whether it is in a round",
      example: "sh.isBalancerRunning().inBalancerRound",
      readOnly: true,
    },
    balancerCollectionStatus: {
      summary: "Tells whether a collection is balanced, and if not, why",
      example: 'sh.balancerCollectionStatus("shop.orders")',
      readOnly: true,
    },
    enableBalancing: {
      summary: "Lets the balancer move a collection's chunks",
      example: 'sh.enableBalancing("shop.orders")',
    },
    disableBalancing: {
      summary: "Keeps the balancer away from a collection",
      example: 'sh.disableBalancing("shop.orders")',
    },
    enableMigrations: { summary: "Lets a collection's chunks migrate", example: 'sh.enableMigrations("shop.orders")' },
    disableMigrations: {
      summary: "Forbids all migrations of a collection's chunks, manual ones too",
      example: 'sh.disableMigrations("shop.orders")',
    },
    enableAutoSplit: {
      summary: "Has servers before 6.0.3 split the chunks that grow large",
      example: "sh.enableAutoSplit()",
    },
    disableAutoSplit: { summary: "Keeps servers before 6.0.3 from splitting chunks", example: "sh.disableAutoSplit()" },
    startAutoMerger: { summary: "Has the cluster merge neighbouring chunks", example: "sh.startAutoMerger()" },
    stopAutoMerger: { summary: "Keeps the cluster from merging chunks", example: "sh.stopAutoMerger()" },
    isAutoMergerEnabled: {
      summary: "Tells whether the cluster merges neighbouring chunks",
      example: "sh.isAutoMergerEnabled()",
      readOnly: true,
    },
    enableAutoMerger: {
      summary: "Lets a collection's chunks be merged",
      example: 'sh.enableAutoMerger("shop.orders")',
    },
    disableAutoMerger: {
      summary: "Keeps a collection's chunks from being merged",
      example: 'sh.disableAutoMerger("shop.orders")',
    },
  },
};
