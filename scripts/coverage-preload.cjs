// `deno task coverage` loads this into every Deno process that the tests start, through NODE_OPTIONS. It closes two
// gaps in Deno's own collection: Workers that outlive the process, and children that get a clean environment.
const { ChildProcess } = require("node:child_process");
const process = require("node:process");

/** A Worker that is busy outside JavaScript never ends, and its coverage is lost. */
const WORKER_LIMIT_MS = 3000;
/** Where threads cannot be listed, this is how long a Worker gets. */
const BLIND_WAIT_MS = 500;

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function hasWorkerThread() {
  return [...Deno.readDirSync("/proc/self/task")].some(({ name }) => {
    try {
      return Deno.readTextFileSync(`/proc/self/task/${name}/comm`).startsWith("worker-");
    } catch {
      return false; // The thread has just ended.
    }
  });
}

/** A Worker writes its coverage as its thread ends, and `Deno.exit` does not wait for that. */
function waitForWorkersAtExit() {
  const workers = [];
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      workers.push(this);
    }
  };
  addEventListener("unload", () => {
    if (workers.length === 0) return;
    for (const worker of workers) worker.terminate();
    if (Deno.build.os !== "linux") return sleep(BLIND_WAIT_MS);
    const deadline = Date.now() + WORKER_LIMIT_MS;
    while (hasWorkerThread() && Date.now() < deadline) sleep(10);
  });
}

/** `createShell` passes on only the variables that it knows. */
function passCoverageToChildren() {
  const { spawn } = ChildProcess.prototype;
  ChildProcess.prototype.spawn = function (options) {
    if (options.file === Deno.execPath()) {
      options.envPairs.push(...["DENO_COVERAGE_DIR", "NODE_OPTIONS"].map((name) => `${name}=${process.env[name]}`));
    }
    return spawn.call(this, options);
  };
}

// Node reads NODE_OPTIONS too.
if (typeof Deno !== "undefined") {
  waitForWorkersAtExit();
  passCoverageToChildren();
}
