// What `show schema`, `show latency` and `show ops` report. With --json, users get these as they are.

export interface TypeShare {
  /** As `$type` spells it. */
  type: string;
  count: number;
  /** Of an object. */
  fields?: FieldShare[];
  /** Of an array: the types of its elements, and its least and greatest length. */
  elements?: TypeShare[];
  lengths?: [number, number];
}

export interface FieldShare {
  name: string;
  count: number;
  types: TypeShare[];
}

export interface SchemaSummary {
  namespace: string;
  sampled: number;
  /** Whether the sample is the whole collection. */
  isWhole: boolean;
  fields: FieldShare[];
}

export interface LatencyHistogram {
  kind: string;
  operations: number;
  totalMicros: number;
  /** Those that are not empty, in rising order. Each holds `fromMicros`, but not `toMicros`. */
  buckets: { fromMicros: number; toMicros: number; count: number }[];
}

export interface LatencySummary {
  namespace: string;
  histograms: LatencyHistogram[];
}

export interface RunningOperation {
  opid?: number | string;
  micros: number;
  command: string;
  namespace: string;
  /** What it waits for, or how far it has come. */
  state: string;
  plan: string;
  /** The filter or the pipeline, without any of its values. */
  shape: string;
  user: string;
  client: string;
  application: string;
}

export interface OperationList {
  /** The user may not see the operations of others. */
  isOwnOnly: boolean;
  operations: RunningOperation[];
}
