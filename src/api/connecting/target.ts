import type { MongoClientOptions } from "mongodb";

/** Where to connect, and how. */
export interface Target {
  /** Includes the database name, and may hold credentials: show it only through `withoutSecrets`. */
  uri: string;
  options: MongoClientOptions;
}

/** How the shell's connections appear in the server's log and in `currentOp`. */
export const APP_NAME = "dmsh";

/** Our own value for the `secureProtocol` option, which has none that means TLS 1.3 only. tls/tls.ts translates it. */
export const ONLY_TLS_1_3 = "TLSv1_3_method";

/** Driver options, in lower case, that only tune a connection: they change neither where it goes nor how it is secured. */
export const TUNING_OPTIONS: ReadonlySet<string> = new Set(
  `appName driverInfo serverApi dbName monitorCommands
  replicaSet directConnection loadBalanced srvMaxHosts localThresholdMS
  readPreference readPreferenceTags maxStalenessSeconds readConcern readConcernLevel
  writeConcern w wtimeout wtimeoutMS journal j fsync
  retryReads retryWrites maxAdaptiveRetries enableOverloadRetargeting
  timeoutMS connectTimeoutMS socketTimeoutMS serverSelectionTimeoutMS waitQueueTimeoutMS
  heartbeatFrequencyMS minHeartbeatFrequencyMS serverMonitoringMode
  maxPoolSize minPoolSize maxConnecting maxIdleTimeMS
  noDelay keepAliveInitialDelay family autoSelectFamily autoSelectFamilyAttemptTimeout
  compressors zlibCompressionLevel
  bsonRegExp checkKeys enableUtf8Validation forceServerObjectId ignoreUndefined serializeFunctions
  promoteBuffers promoteLongs promoteValues useBigInt64`.toLowerCase().split(/\s+/),
);
