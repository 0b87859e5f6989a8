import { replicationReports, secondaryOkEntry } from "./shared.ts";
import type { Describing, Help } from "./types.ts";

const RECONFIG_OPTIONS: Help["options"] = {
  force: "Goes ahead without a majority, which may roll back writes",
  maxTimeMS: "How long to wait for a majority to take the configuration",
};

export const REPLICA_SET: Describing<"ReplicaSet"> = {
  summary: "Sets up and looks after a replica set",
  methods: {
    status: { summary: "Reports the state of each member", example: "rs.status().members", readOnly: true },
    hello: {
      summary: "Tells the server's role, and which members it knows",
      example: "rs.hello().primary",
      readOnly: true,
    },
    isMaster: { summary: "The older form of hello", example: "rs.isMaster().ismaster", readOnly: true },
    conf: { summary: "Gives the configuration", example: "rs.conf().members", readOnly: true },
    config: { summary: "Gives the configuration, as conf does", example: "rs.config()", readOnly: true },
    initiate: {
      summary: "Starts a replica set; without a configuration, one of this server alone",
      example: 'rs.initiate({ _id: "rs0", members: [{ _id: 0, host: "db1:27017" }] })',
      options: {
        _id: "The name of the set",
        members: "Each with an _id and a host",
        settings: "Timeouts and the like",
      },
    },
    reconfig: {
      summary: "Replaces the configuration, and raises its version",
      example: "conf = rs.conf(); conf.members[0].priority = 2; rs.reconfig(conf)",
      options: RECONFIG_OPTIONS,
      args: ["none", "options"],
    },
    reconfigForPSASet: {
      summary: "Gives the member at an index a vote, and then its priority, as a set with an arbiter demands",
      example: "conf = rs.conf(); conf.members[2].votes = conf.members[2].priority = 1; rs.reconfigForPSASet(2, conf)",
      options: RECONFIG_OPTIONS,
      args: ["none", "none", "options"],
    },
    add: {
      summary: "Adds a member, given as host:port or as a document",
      example: 'rs.add({ host: "db2:27017", priority: 0 })',
      options: {
        host: "Its host:port",
        priority: "How likely it is to be elected; 0 for never",
        votes: "1 or 0",
        hidden: "Keeps clients away from it",
        tags: "Labels for read preferences and write concerns",
        secondaryDelaySecs: "How far it stays behind on purpose",
      },
    },
    addArb: { summary: "Adds an arbiter, which votes but holds no data", example: 'rs.addArb("db3:27017")' },
    remove: { summary: "Removes a member", example: 'rs.remove("db2:27017")' },
    stepDown: {
      summary: "Makes the primary a secondary, so that another is elected",
      example: "rs.stepDown(120)",
      options: {
        seconds: "How long it does not stand for election; 60 by default",
        catchUpSeconds: "How long to wait for a secondary to catch up; 10 by default",
      },
    },
    freeze: {
      summary: "Keeps a secondary from standing for election for some seconds; 0 lets it stand again",
      example: "rs.freeze(120)",
    },
    syncFrom: {
      summary: "Makes a secondary copy from another member, for the time being",
      example: 'rs.syncFrom("db2:27017")',
    },
    ...replicationReports("rs"),
    secondaryOk: { ...secondaryOkEntry("rs.secondaryOk()"), readOnly: true },
    slaveOk: { ...secondaryOkEntry("rs.slaveOk()"), readOnly: true },
  },
};
