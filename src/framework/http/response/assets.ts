import { hash } from "node:crypto";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { NotFoundError, UsageError } from "#framework/errors";
import type { Request } from "../request/request.ts";
import { file } from "./file-response.ts";
import type { Response } from "./response.ts";

const PREFIX = "/assets/";
// The files of #framework/ui are served here too, so that an app has them with no wiring.
const UI_FILES = new Map(
  ["ui.css", "ui.js", "keep-typed.js", "upload.js"].map((name) => [
    `plainwire/${name}`,
    join(import.meta.dirname, "../../ui/public", name),
  ]),
);

/** The static files of one folder, served under `/assets/`. A URL carries a hash, so browsers keep it for a year. */
export class Assets {
  readonly pattern = `${PREFIX}{path*}` as const;
  readonly #root: string;
  readonly #reload: boolean;
  readonly #versions = new Map<string, string>();

  /** With `reload`, a file is hashed on every use, so that an edit shows at once. */
  constructor({ directory, reload }: { directory: string; reload: boolean }) {
    this.#root = realpathSync(directory);
    this.#reload = reload;
  }

  url(path: string): string {
    return `${PREFIX}${path.split("/").map(encodeURIComponent).join("/")}?v=${this.#version(path)}`;
  }

  async serve(request: Request<{ params: { path: string } }>): Promise<Response> {
    const { path } = request.params;
    const found = this.#locate(path);
    if (!found) throw new NotFoundError();
    const current = request.search !== "" && request.search === `?v=${this.#version(path)}`;
    const response = await file(request, found);
    return response.header("cache-control", current ? "public, max-age=31536000, immutable" : "no-cache");
  }

  #version(path: string): string {
    let version = this.#reload ? undefined : this.#versions.get(path);
    if (version) return version;
    const found = this.#locate(path);
    if (!found) throw new UsageError("UNKNOWN_ASSET", `There is no static file "${path}".`, `Put it in ${this.#root}.`);
    version = hash("sha256", readFileSync(found)).slice(0, 12);
    this.#versions.set(path, version);
    return version;
  }

  // Refuses dot files, and anything that ".." or a symbolic link would reach outside the folder.
  #locate(path: string): string | undefined {
    if (UI_FILES.has(path)) return UI_FILES.get(path);
    if (path.split(/[/\\]/).some((part) => part === "" || part.startsWith("."))) return undefined;
    try {
      const real = realpathSync.native(join(this.#root, path));
      return real.startsWith(this.#root + sep) && statSync(real).isFile() ? real : undefined;
    } catch {
      // A release had this script among the app's own files, and an app's features may name it so.
      return path === "upload.js" ? UI_FILES.get("plainwire/upload.js") : undefined;
    }
  }
}
