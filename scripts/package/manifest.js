import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The package that this command came in. */
export const source = fileURLToPath(new URL("../..", import.meta.url));

export const MANIFEST = ".plainwire.json";
export const FRAMEWORK = ["src/framework", "CODEBASE.md"];

/** Replaced by an upgrade where they haven't been edited. */
export const MANUAL = ["docs", "AGENTS.md"];

export const SCRIPTS = ["install", "run", "verify", "watch"].map((name) => `scripts/${name}.js`);

/** A mistake of the user's, which is printed without a stack. */
export class Refusal extends Error {}

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
export const jsonBytes = (value) => Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
export const writeJson = (path, value) => writeFileSync(path, jsonBytes(value));

export function filesOf(root, path) {
  if (!existsSync(join(root, path))) return [];
  if (!statSync(join(root, path)).isDirectory()) return [path];
  const names = readdirSync(join(root, path)).filter((name) => ![".DS_Store", "Thumbs.db"].includes(name));
  return names.sort().flatMap((name) => filesOf(root, `${path}/${name}`));
}

/** A hash of each file. Line ends don't count, since git changes them on Windows. */
export function hashesOf(root, paths) {
  const hashOf = (path) =>
    createHash("sha256")
      .update(readFileSync(join(root, path), "latin1").replaceAll("\r\n", "\n"))
      .digest("hex");
  return Object.fromEntries(
    paths.flatMap((path) => filesOf(root, path)).map((path) => [path, hashOf(path).slice(0, 16)]),
  );
}

/** What a version put in an app, so that a later one can tell what was edited. Only `--all` advances `template`. */
export function manifestOf(root) {
  const { version, dependencies, optionalDependencies, devDependencies } = readJson(join(root, "package.json"));
  return {
    version,
    template: version,
    framework: hashesOf(root, FRAMEWORK),
    manual: hashesOf(root, MANUAL),
    scripts: hashesOf(root, SCRIPTS),
    packages: Object.keys({ ...dependencies, ...optionalDependencies, ...devDependencies }),
  };
}

/** An app's manifest. A clone of the first release has none, and that release's left AGENTS.md out. */
export function readManifest(app) {
  const first = readJson(join(source, "scripts/package/first-release.json"));
  const path = join(app, MANIFEST);
  if (!existsSync(path)) return first;
  try {
    const own = readJson(path);
    return { ...own, manual: { "AGENTS.md": first.manual["AGENTS.md"], ...own.manual } };
  } catch (error) {
    throw new Refusal(`${MANIFEST} can't be read: ${error.message}
Restore it from version control.`);
  }
}
