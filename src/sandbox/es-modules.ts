// Loads ES modules from files as Node does, and reads each through `require`'s own checks. It serves where Deno's loader
// cannot: under `require`, and for a module that names a package in node_modules.
import Module, { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import { parse, ParseFailure } from "../rewrite/parser.ts";
import { stripTypes } from "../rewrite/typescript/strip-types.ts";

/** Parts of `vm.SourceTextModule` that Node's types lack. */
interface Linkable extends vm.SourceTextModule {
  moduleRequests: { specifier: string }[];
  linkRequests(modules: vm.Module[]): void;
  instantiate(): void;
}

/** What `import()` does in the module at `path`. */
export type Importer = (path: string, specifier: string, attributes: object) => Promise<unknown>;

export function compilesAsCommonJs(text: string): boolean {
  try {
    vm.compileFunction(text.replace(/^#!/, "//"));
    return true;
  } catch {
    return false;
  }
}

/** Neither parser says which file it was given. */
function naming<Parsed>(path: string, parsing: () => Parsed): Parsed {
  try {
    return parsing();
  } catch (error) {
    const isSyntax = error instanceof SyntaxError || error instanceof ParseFailure;
    throw isSyntax ? new SyntaxError(`${error.message}, in ${path}`) : error;
  }
}

/** The module's JavaScript, with its lines where they are in the file. */
function sourceOf(path: string): string {
  if (/\.m?ts$/.test(path)) {
    const text = Deno.readTextFileSync(path).replace(/^\uFEFF/, "").replace(/^#!/, "//");
    return naming(path, () => stripTypes(text, parse(text, { goal: "module", typescript: true })))?.text ?? text;
  }
  // `require` may read the packages in Deno's cache without a grant.
  let source = "";
  Reflect.get(Module, "_extensions")[".cjs"]({ _compile: (text: string) => source = text }, path);
  return source;
}

/** The path of the file, or the name of the built-in, that the module at `importer` means. */
function locate(specifier: string, importer: string): string {
  if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, "node:");
  if (URL.canParse(specifier) && !specifier.startsWith("file:")) {
    throw new TypeError(
      `Cannot import "${specifier}" from ${importer}: a module that is loaded by require(), or beside a package ` +
        "from node_modules, can import only files. Use await import() for this one",
    );
  }
  return createRequire(importer).resolve(specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier);
}

function metaOf(path: string): object {
  const url = pathToFileURL(path).href;
  const resolve = (specifier: string): string => {
    if (/^\.{0,2}\//.test(specifier) || URL.canParse(specifier)) return new URL(specifier, url).href;
    const id = locate(specifier, path);
    return isBuiltin(id) ? id : pathToFileURL(id).href;
  };
  return { url, filename: path, dirname: dirname(path), main: false, resolve };
}

/** An ES module's view of anything else: its fields by name, and the whole as the default. */
function wrap(exports: unknown): vm.Module {
  const values: Record<string, unknown> = { ...typeof exports !== "string" && exports as object, default: exports };
  const module: vm.SyntheticModule = new vm.SyntheticModule(Object.keys(values), () => {
    for (const [name, value] of Object.entries(values)) module.setExport(name, value);
  });
  return module;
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

  has(path: string): boolean {
    return this.#modules.get(path) instanceof vm.SourceTextModule;
  }

  async import(path: string): Promise<object> {
    const module = this.#link(path);
    await module.evaluate();
    return module.namespace;
  }

  require(path: string): unknown {
    const module = this.#link(path);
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

  #link(path: string): vm.Module {
    const known = new Set(this.#modules.keys());
    try {
      const module = this.#modules.get(path) ?? this.#add(path, sourceOf(path));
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

  #add(path: string, source: string): vm.Module {
    const module = naming(path, () =>
      new vm.SourceTextModule(source, {
        identifier: path,
        initializeImportMeta: (meta) => Object.assign(meta, metaOf(path)),
        importModuleDynamically: (specifier, _module, attributes) => this.#import(path, specifier, attributes) as never,
      }) as Linkable);
    this.#modules.set(path, module);
    module.linkRequests(module.moduleRequests.map(({ specifier }) => this.#dependency(locate(specifier, path), path)));
    return module;
  }

  #dependency(id: string, importer: string): vm.Module {
    const known = this.#modules.get(id);
    if (known !== undefined) return known;
    if (!isBuiltin(id) && !/\.(c[jt]s|json|node)$/.test(id)) {
      const source = sourceOf(id);
      if (/\.m[jt]s$/.test(id) || !compilesAsCommonJs(source)) return this.#add(id, source);
    }
    const module = wrap(createRequire(importer)(id));
    this.#modules.set(id, module);
    return module;
  }
}
