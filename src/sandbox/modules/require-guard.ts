// When `require` meets an ES module, Deno loads all that it imports, files and URLs, with the permissions of the host
// rather than the Worker's. So that step of Deno's is barred, and a loader of ours takes its place.
import Module from "node:module";
import url from "node:url";
import vm from "node:vm";

interface Loading {
  exports: unknown;
  loaded: boolean;
  load(path: string): void;
}

interface Internals {
  prototype: Loading;
  _extensions: Record<string, (module: object, path: string) => void>;
}

class EsModuleMet extends Deno.errors.NotCapable {
  constructor(readonly path: string) {
    super(`Cannot load "${path}" as an ES module in this way: use import(), or require() with the file's path`);
  }
}

/** Runs in a realm of its own, whose stacks no script can hide or forge. */
const IS_LOADING_ES_MODULE = "Error.stackTraceLimit = 3; () => new Error().stack.includes('loadESMFromCJS')";

/** Each of Deno's ways there, a script's own hooks included, begins by asking `node:url` for the module's URL. */
function barDenosLoader(): void {
  const isLoadingEsModule: () => boolean = vm.runInNewContext(IS_LOADING_ES_MODULE, Object.create(null));
  const { pathToFileURL } = url;
  const checked: typeof pathToFileURL = (path, options) => {
    if (isLoadingEsModule()) throw new EsModuleMet(path);
    return pathToFileURL(path, options);
  };
  Object.defineProperty(url, "pathToFileURL", { value: checked, writable: false, configurable: false });
}

/** From now on, every `require` in this thread leaves ES modules to `loadEsModule`, which gives their exports. */
export function guardRequire(loadEsModule: (path: string) => unknown): void {
  barDenosLoader();
  const { prototype, _extensions: loaders } = Module as unknown as Internals;
  // These two are Deno's loader itself, which a script could rename.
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
