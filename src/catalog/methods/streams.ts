import type { Describing } from "./types.ts";

const PIPELINE = '[{ $source: { connectionName: "kafka", topic: "orders" } }]';

export const STREAMS: Describing<"Streams"> = {
  summary: "sp: an Atlas Stream Processing workspace; any other property of it is the processor of that name",
  fallback: "getProcessor",
  methods: {
    createStreamProcessor: {
      summary: "Creates a processor, which does nothing until it is started",
      example: 'sp.createStreamProcessor("totals", pipeline)',
      options: { dlq: "Where documents that fail go: { connectionName, db, coll }", tier: "Its size, such as SP10" },
      returns: "StreamProcessor",
    },
    getProcessor: {
      summary: "Returns a processor, whatever its name",
      example: 'sp.getProcessor("totals")',
      returns: "StreamProcessor",
      readOnly: true,
    },
    process: {
      summary: "Runs a pipeline in a temporary processor, and prints its output until Ctrl+C",
      example: `sp.process(${PIPELINE})`,
      options: { dlq: "Where documents that fail go: { connectionName, db, coll }" },
      runs: "both",
    },
    listStreamProcessors: {
      summary: "Lists the processors that match; each entry also has a processor's methods",
      example: 'sp.listStreamProcessors({ state: "STARTED" })',
      runs: "both",
      returns: "Array",
      readOnly: true,
    },
    listConnections: {
      summary: "Lists the sources and sinks that pipelines can name",
      example: "sp.listConnections()",
      returns: "Array",
      readOnly: true,
    },
    listWorkspaceDefaults: {
      summary: "Gives the workspace's default and largest tier",
      example: "sp.listWorkspaceDefaults()",
      readOnly: true,
    },
  },
};

export const STREAM_PROCESSOR: Describing<"StreamProcessor"> = {
  summary: "A named pipeline in a stream processing workspace",
  properties: { name: "The processor's name" },
  methods: {
    start: {
      summary: "Starts the processor",
      example: "sp.totals.start()",
      options: {
        startAfter: "A change stream's resume token to start from",
        startAtOperationTime: "A time to start a change stream from",
        tier: "Its size, such as SP10",
      },
    },
    stop: { summary: "Stops the processor, which keeps its last checkpoint", example: "sp.totals.stop()" },
    drop: { summary: "Deletes the processor", example: "sp.totals.drop()" },
    stats: {
      summary: "Gives its state, and the counts of what it has read and written",
      example: "sp.totals.stats({ options: { verbose: true } })",
      options: { "options.verbose": "Adds the figures of each stage", "options.scale": "Divides the sizes by this" },
      readOnly: true,
    },
    modify: {
      summary: "Changes the pipeline or the settings of a stopped processor",
      example: "sp.totals.modify(pipeline, { resumeFromCheckpoint: false })",
      options: { pipeline: "Its new stages", name: "Its new name", resumeFromCheckpoint: "false starts it afresh" },
    },
    sample: {
      summary: "Prints the output of a running processor until Ctrl+C",
      example: "sp.totals.sample()",
      runs: "both",
      readOnly: true,
    },
  },
};
