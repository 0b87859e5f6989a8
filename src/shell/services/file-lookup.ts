import { existsSync } from "node:fs";
import { join } from "node:path";
import { ApiObject, DESCRIBE, INTERNAL, type InternalMethods } from "../../api/api-object.ts";
import type { Grants } from "../grants/grants.ts";

/** What the sandbox must know of files that it may not read. */
export class FileLookup extends ApiObject {
  readonly #grants: Grants;

  constructor(grants: Grants) {
    super();
    this.#grants = grants;
  }

  /** Throws if a symbolic link would lead a write to `path` out of the grants. */
  async checkLinks(path: string, followsLast: boolean): Promise<void> {
    await this.#grants.requireLinkTarget(String(path), followsLast === true);
  }

  /** Those of the `node_modules` folders that hold the package. */
  foldersWithPackage(folders: string[], name: string): string[] {
    // A script must not be able to ask about any other file.
    if (!/^(@[\w-]+\/)?\w[\w.-]*$/.test(name)) return [];
    return folders.filter((folder) => /[\\/]node_modules$/.test(folder) && existsSync(join(folder, name)));
  }

  override get [INTERNAL](): InternalMethods {
    return { checkLinks: this.checkLinks.bind(this), foldersWithPackage: this.foldersWithPackage.bind(this) };
  }

  override [DESCRIBE](): string {
    return "The shell's view of files";
  }
}
