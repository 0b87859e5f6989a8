// When `require` meets an ES module, Deno loads all that it imports, files and URLs, with the permissions of the host
// rather than the Worker's. So that step of Deno's is barred, and a loader of ours takes its place.
import Module from "node:module";
import url from "node:url";
import vm from "node:vm";

interface Loading {
  exports: unknown;
  loaded: boolean;
  load(path: string): void;
  _compile(source: string, path: string, format: string): void;
}

type Loader = (module: object, path: string) => void;

const { prototype, _extensions: loaders } = Module as unknown as {
  prototype: Loading;
  _extensions: Record<string, Loader>;
};

/** Deno's function that loads an ES module for `require`. */
const denosLoader = loaders[".mjs"];
/** Set while `denosLoader` is allowed to load one of the shell's own modules. */
let ownModule: URL | undefined;

class EsModuleMet extends Deno.errors.NotCapable {
  constructor(readonly path: string) {
    super(`Cannot load "${path}" as an ES module in this way: use import(), or require() with the file's path`);
  }
}

/** Runs in a realm of its own, whose stacks no script can hide or forge. */
const IS_CALLED_BY = "Error.stackTraceLimit = 3; (name) => new Error().stack.includes(name)";

/**
 * Every call of `denosLoader`, even through a script's hooks, first asks `node:url` for the module's URL. That throws.
 */
function barDenosLoader(): void {
  const isCalledBy: (name: string) => boolean = vm.runInNewContext(IS_CALLED_BY, Object.create(null));
  const { pathToFileURL } = url;
  const { name } = denosLoader;
  const checked: typeof pathToFileURL = (path, options) => {
    if (!isCalledBy(name)) return pathToFileURL(path, options);
    const own = ownModule;
    ownModule = undefined;
    if (own === undefined) throw new EsModuleMet(path);
    return own;
  };
  Object.defineProperty(url, "pathToFileURL", { value: checked, writable: false, configurable: false });
}

/** The bar rests on Deno's insides, so it is tried, on a file that does not exist. It must not bar anything else. */
function barHolds(): boolean {
  const path = "/no such module.mts";
  const isBarred = (step: (module: Loading) => unknown): boolean => {
    try {
      step(Object.create(prototype));
    } catch (error) {
      return error instanceof EsModuleMet;
    }
    return false;
  };
  return isBarred((module) => denosLoader(module, path)) &&
    isBarred((module) => loaders[".js"](module, path)) &&
    isBarred((module) => module._compile("", path, "module")) &&
    !isBarred(() => url.pathToFileURL(path));
}

/** A script that may read and import anything gains nothing by the host's permissions. */
function mayImportAnything(): boolean {
  return (["read", "import"] as const).every((name) => Deno.permissions.querySync({ name }).state === "granted");
}

/**
 * From now on, every `require` in this thread leaves ES modules to `loadEsModule`, which gives their exports.
 * Throws on a Deno where that cannot be made sure of, and then no script may run.
 */
export function guardRequire(loadEsModule: (path: string) => unknown): void {
  barDenosLoader();
  if (!barHolds() && !mayImportAnything()) {
    throw new Error(
      `On Deno ${Deno.version.deno}, dmsh cannot keep require() within a script's grants. ` +
        "Use the Deno that this release was tested with, or -A for scripts that you trust",
    );
  }
  // These two entries are `denosLoader` itself. A script that got hold of it could change the name that the guard looks
  // for.
  delete loaders[".wasm"];
  loaders[".mjs"] = (_module, path) => {
    throw new EsModuleMet(path);
  };
  const { load } = prototype;
  prototype.load = function (path) {
    try {
      load.call(this, path);
    } catch (error) {
      if (!(error instanceof EsModuleMet) || error.path !== Reflect.get(this, "filename")) throw error;
      this.exports = loadEsModule(error.path);
      this.loaded = true;
    }
  };
}

/** Loads one of the shell's own modules without a promise, for code that cannot await. */
export function requireOwnModule(moduleUrl: URL): unknown {
  const module = { exports: undefined };
  ownModule = moduleUrl;
  try {
    denosLoader(module, moduleUrl.href);
  } finally {
    ownModule = undefined;
  }
  return module.exports;
}
