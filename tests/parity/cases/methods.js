// server: replica set
// Every method that mongosh 2.12 has is there. Each check prints the names that are missing.
const missing = (object, names) => names.split(" ").filter((name) => typeof object[name] !== "function");
db.a.insertOne({});

check(
  "AggregationCursor",
  () =>
    missing(
      db.a.aggregate([]),
      "batchSize close disableBlockWarnings explain forEach hasNext isClosed isExhausted itcount map maxTimeMS next objsLeftInBatch pretty projection skip sort toArray tryNext",
    ),
);
check(
  "BulkFindOp",
  () =>
    missing(
      db.a.initializeOrderedBulkOp().find({}),
      "arrayFilters collation delete deleteOne hint remove removeOne replaceOne update updateOne upsert",
    ),
);
check("Bulk", () => missing(db.a.initializeOrderedBulkOp(), "execute find getOperations insert toString"));
check("PlanCache", () => missing(db.a.getPlanCache(), "clear clearPlansByQuery getPlansByQuery list listQueryShapes"));
check(
  "ChangeStreamCursor",
  () =>
    missing(
      db.a.watch(),
      "batchSize close disableBlockWarnings forEach getResumeToken hasNext isClosed isExhausted itcount map maxTimeMS next objsLeftInBatch pretty toArray tryNext",
    ),
);
check(
  "Collection",
  () =>
    missing(
      db.a,
      "aggregate analyzeShardKey bulkWrite checkMetadataConsistency compactStructuredEncryptionData configureQueryAnalyzer convertToCapped count countDocuments createIndex createIndexes createSearchIndex createSearchIndexes dataSize deleteMany deleteOne distinct drop dropIndex dropIndexes dropSearchIndex ensureIndex estimatedDocumentCount exists explain find findAndModify findOne findOneAndDelete findOneAndReplace findOneAndUpdate getDB getFullName getIndexKeys getIndexSpecs getIndexes getIndices getMongo getName getPlanCache getSearchIndexes getShardDistribution getShardLocation getShardVersion hideIndex initializeOrderedBulkOp initializeUnorderedBulkOp insert insertMany insertOne isCapped latencyStats mapReduce reIndex remove renameCollection replaceOne runCommand stats storageSize totalIndexSize totalSize unhideIndex update updateMany updateOne updateSearchIndex validate watch",
    ),
);
check(
  "Cursor",
  () =>
    missing(
      db.a.find(),
      "addOption allowDiskUse allowPartialResults batchSize close collation comment count disableBlockWarnings explain forEach hasNext hint isClosed isExhausted itcount limit map max maxAwaitTimeMS maxScan maxTimeMS min next noCursorTimeout objsLeftInBatch oplogReplay pretty projection readConcern readPref returnKey showRecordId size skip sort tailable toArray tryNext",
    ),
);
check(
  "Database",
  () =>
    missing(
      db,
      "adminCommand aggregate auth changeUserPassword checkMetadataConsistency cloneCollection cloneDatabase commandHelp copyDatabase createCollection createEncryptedCollection createRole createUser createView currentOp dropAllRoles dropAllUsers dropDatabase dropRole dropUser fsyncLock fsyncUnlock getCollection getCollectionInfos getCollectionNames getLastError getLastErrorObj getLogComponents getMongo getName getProfilingStatus getReplicationInfo getRole getRoles getSiblingDB getUser getUsers grantPrivilegesToRole grantRolesToRole grantRolesToUser hello hostInfo isMaster killOp listCommands logout printCollectionStats printReplicationInfo printSecondaryReplicationInfo printShardingStatus printSlaveReplicationInfo revokePrivilegesFromRole revokeRolesFromRole revokeRolesFromUser rotateCertificates runCommand serverBits serverBuildInfo serverCmdLineOpts serverStatus setLogLevel setProfilingLevel setSecondaryOk shutdownServer sql stats updateRole updateUser version watch",
    ),
);
check(
  "ExplainableCursor",
  () =>
    missing(
      db.a.explain().find(),
      "addOption allowDiskUse allowPartialResults batchSize close collation comment count disableBlockWarnings explain finish forEach hasNext hint isClosed isExhausted itcount limit map max maxAwaitTimeMS maxScan maxTimeMS min next noCursorTimeout objsLeftInBatch oplogReplay pretty projection readConcern readPref returnKey showRecordId size skip sort tailable toArray tryNext",
    ),
);
check(
  "Explainable",
  () =>
    missing(
      db.a.explain(),
      "aggregate count distinct find findAndModify findOneAndDelete findOneAndReplace findOneAndUpdate getCollection getVerbosity mapReduce remove setVerbosity update",
    ),
);
check("ShellLog", () => missing(log, "debug error fatal getPath info warn"));
check(
  "Shard",
  () =>
    missing(
      sh,
      "abortMoveCollection abortReshardCollection abortUnshardCollection addShard addShardTag addShardToZone addTagRange balancerCollectionStatus checkMetadataConsistency commitReshardCollection disableAutoMerger disableAutoSplit disableBalancing disableMigrations enableAutoMerger enableAutoSplit enableBalancing enableMigrations enableSharding getBalancerState getShardedDataDistribution getTransitionToDedicatedConfigServerStatus isAutoMergerEnabled isBalancerRunning isConfigShardEnabled listShards moveChunk moveCollection moveRange removeRangeFromZone removeShardFromZone removeShardTag removeTagRange reshardCollection setBalancerState shardAndDistributeCollection shardCollection shardDrainingStatus splitAt splitFind startAutoMerger startBalancer status stopAutoMerger stopBalancer unshardCollection updateZoneKeyRange",
    ),
);
check(
  "ReplicaSet",
  () =>
    missing(
      rs,
      "add addArb conf config freeze hello initiate isMaster printReplicationInfo printSecondaryReplicationInfo printSlaveReplicationInfo reconfig reconfigForPSASet remove secondaryOk status stepDown syncFrom",
    ),
);
check(
  "Session",
  () =>
    missing(
      db.getMongo().startSession(),
      "abortTransaction advanceClusterTime advanceOperationTime bulkWrite commitTransaction endSession getClusterTime getDatabase getOperationTime getOptions hasEnded startTransaction withTransaction",
    ),
);
check(
  "Mongo",
  () =>
    missing(
      db.getMongo(),
      "bulkWrite close connect convertShardKeyToHashed getClientEncryption getCollection getDB getDBNames getDBs getKeyVault getReadConcern getReadPref getReadPrefMode getReadPrefTagSet getURI getWriteConcern isCausalConsistency setCausalConsistency setReadConcern setReadPref setSecondaryOk setSlaveOk setWriteConcern show startSession use watch",
    ),
);
check("ShellConfig", () => missing(config, "get reset set"));
check(
  "ShellApi",
  () =>
    missing(
      globalThis,
      "Mongo cls connect convertShardKeyToHashed disableTelemetry enableTelemetry exit isInteractive it load passwordPrompt print printjson quit show sleep use version",
    ),
);
