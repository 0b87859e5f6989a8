// Loads modules from files as Node does, and reads each through `require`'s own checks. Deno's loader cannot run under
// `require`, finds no package in node_modules, and takes a CommonJS `.js` file for an ES module.
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import process from "node:process";
import vm from "node:vm";
import { locate, metaOf } from "./paths.ts";
import { BeyondOwnLoader, esModuleSource, sourceOf, withPosition } from "./source.ts";

interface ModuleRequest {
  specifier: string;
  attributes: { type?: string };
}

/** Parts of `vm.SourceTextModule` that Node's types lack. */
interface Linkable extends vm.SourceTextModule {
  moduleRequests: ModuleRequest[];
  linkRequests(modules: vm.Module[]): void;
  instantiate(): void;
}

/** What `import()` does in the module at `path`. */
export type Importer = (path: string, specifier: string, attributes: object) => Promise<unknown>;

/** An import that Deno must fetch before the module that names it can be linked. */
class NotFetched extends TypeError {
  constructor(readonly request: ModuleRequest, importer: string) {
    super(
      `Cannot import "${request.specifier}" from ${importer}: a module that is loaded by require() can import ` +
        "only files. Use await import() for this one",
    );
  }
}

/** For URLs, registries' packages, and the files that `EsModules` cannot take. */
export async function importByDeno(specifier: string, attributes: object): Promise<object> {
  return await import(specifier, { with: { ...attributes } as Record<string, string> });
}

/** Whether the import map that Deno was started with has this name. */
function isMappedByDeno(specifier: string): boolean {
  try {
    return /^[\w@#][^:]*$/.test(specifier) && import.meta.resolve(specifier) !== "";
  } catch {
    return false;
  }
}

function moduleOf(values: object): vm.Module {
  const module: vm.SyntheticModule = new vm.SyntheticModule(Object.keys(values), () => {
    for (const [name, value] of Object.entries(values)) module.setExport(name, value);
  });
  return module;
}

/** An ES module's view of what `require` gives: its fields by name, and the whole as the default. */
function wrap(exports: unknown): vm.Module {
  const fields = Object(exports);
  const values: Record<string, unknown> = Object.create(null);
  const isList = typeof exports === "string" || Array.isArray(exports) || ArrayBuffer.isView(exports);
  // Some of Deno's `process`, such as `platform`, is not enumerable.
  const names = exports === process ? Object.getOwnPropertyNames(process) : isList ? [] : Object.keys(fields);
  for (const name of names) {
    try {
      values[name] = fields[name];
    } catch {
      // A getter that fails, as for want of a grant, costs only its own name.
    }
  }
  return moduleOf({ ...values, default: exports });
}

/** Code that was compiled to CommonJS looks for this mark before it takes the default export. */
function markedAsEsModule(module: vm.Module): object {
  const text = 'export * from "it"; export { default } from "it"; export const __esModule = true';
  const marked = new vm.SourceTextModule(text) as Linkable;
  marked.linkRequests(marked.moduleRequests.map(() => module));
  marked.instantiate();
  void marked.evaluate();
  return marked.namespace;
}

export class EsModules {
  readonly #import: Importer;
  readonly #modules = new Map<string, vm.Module>();

  constructor(importer: Importer) {
    this.#import = importer;
  }

  async import(path: string): Promise<object> {
    for (;;) {
      let module: vm.Module;
      try {
        module = this.#link(path);
      } catch (error) {
        if (!(error instanceof NotFetched)) throw error;
        const { specifier, attributes } = error.request;
        const fetched = await importByDeno(specifier, attributes);
        if (!this.#modules.has(specifier)) this.#modules.set(specifier, moduleOf(fetched));
        continue;
      }
      await module.evaluate();
      return module.namespace;
    }
  }

  /** For a file that `require` has found to be an ES module. */
  require(path: string): unknown {
    const module = this.#link(path, () => this.#add(path, sourceOf(path)));
    const evaluation = module.evaluate();
    if (module.status === "errored") {
      evaluation.catch(() => {});
      throw module.error;
    }
    if (/^Promise \{\s+<pending>/.test(Deno.inspect(evaluation))) {
      const message = `Cannot require "${path}", which awaits at its top level: use await import()`;
      throw Object.assign(new Error(message), { code: "ERR_REQUIRE_ASYNC_MODULE" });
    }
    const { namespace } = module;
    if ("module.exports" in namespace) return namespace["module.exports"];
    return "default" in namespace && !("__esModule" in namespace) ? markedAsEsModule(module) : namespace;
  }

  #link(path: string, load = () => this.#load(path, path)): vm.Module {
    const known = new Set(this.#modules.keys());
    try {
      const module = this.#modules.get(path) ?? load();
      if (module.status === "unlinked") (module as Linkable).instantiate();
      return module;
    } catch (error) {
      // A half-linked module could never be tried again.
      for (const [id, { status }] of this.#modules) {
        if (status === "unlinked" && !known.has(id)) this.#modules.delete(id);
      }
      throw error;
    }
  }

  #compile(path: string, source: string): Linkable {
    try {
      return new vm.SourceTextModule(source, {
        identifier: path,
        initializeImportMeta: (meta) => Object.assign(meta, metaOf(path)),
        importModuleDynamically: (specifier, _module, attributes) => this.#import(path, specifier, attributes) as never,
      }) as Linkable;
    } catch (error) {
      throw error instanceof SyntaxError ? withPosition(error, path, source, "module") : error;
    }
  }

  #add(path: string, source: string): vm.Module {
    const module = this.#compile(path, source);
    this.#modules.set(path, module);
    module.linkRequests(module.moduleRequests.map((request) => this.#dependency(request, path)));
    return module;
  }

  #dependency(request: ModuleRequest, importer: string): vm.Module {
    const { specifier, attributes: { type = "json" } } = request;
    if (type !== "json") throw new BeyondOwnLoader(importer, `It imports a file as ${type}: read that with fs`);
    let id = specifier;
    try {
      id = locate(specifier, importer);
    } catch (error) {
      if (!isMappedByDeno(specifier)) throw error;
    }
    const known = this.#modules.get(id);
    if (known !== undefined) return known;
    if (!isAbsolute(id) && !id.startsWith("node:")) throw new NotFetched({ ...request, specifier: id }, importer);
    return this.#load(id, importer);
  }

  #load(id: string, importer: string): vm.Module {
    const source = isAbsolute(id) ? esModuleSource(id) : undefined;
    if (source !== undefined) return this.#add(id, source);
    const module = wrap(createRequire(importer)(id));
    this.#modules.set(id, module);
    return module;
  }
}
