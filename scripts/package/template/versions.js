import { createHash } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { FRAMEWORK, filesOf, MANIFEST, MANUAL, manifestOf, Refusal, readJson, source, writeJson } from "../manifest.js";
import { readTextFile } from "../text-file.js";

// A version of the template is a Map of each of its files' text, by path.

/** An app's copy of the template that it came from. The second release had none, so the package has that one. */
export const BASE = ".plainwire-base";
const SECOND_RELEASE = "scripts/package/template/second-release.txt";

/** A version has only a digest of this file, which is replaced or left alone, and never merged. */
export const LOCK = "package-lock.json";

const NOT_THE_TEMPLATES = [...FRAMEWORK, ...MANUAL, "scripts/package", "MYAPP.md", "README.md", "LICENSE"];

const HEADER = `# The template that this app came from, which \`plainwire upgrade --all\` merges against. Commit it, and don't edit it.
# Each line is a path and that file's text, deflated and in Base64, so that a search of the app doesn't find it.
`;

/** Where a checkout has a file, or a package the copy that prepare.js made. */
export function shipped(root, path) {
  const copy = { ".gitignore": "gitignore", [LOCK]: "lock" }[path];
  if (!copy || existsSync(join(root, LOCK))) return path;
  const packed = `scripts/package/packed/${copy}`;
  if (existsSync(join(root, packed))) return packed;
  throw new Refusal("This package was made without its prepare script.\nRun npm pack again, with scripts allowed.");
}

/** What is locked, whatever the app is called. */
export function digestOfLock(text) {
  const { "": _app, ...packages } = JSON.parse(text).packages ?? {};
  return createHash("sha256").update(JSON.stringify(packages)).digest("hex");
}

/** The template as a checkout or a package has it. */
export function templateIn(root) {
  const listed = readJson(join(root, "package.json")).files.flatMap((path) => filesOf(root, path));
  const paths = listed.filter((path) => !NOT_THE_TEMPLATES.some((other) => `${path}/`.startsWith(`${other}/`)));
  const entries = [...paths, "package.json", ".gitignore", LOCK].sort().map((path) => {
    const file = readTextFile(root, shipped(root, path));
    if (!file.isText) throw new Refusal(`The template's ${path} is not UTF-8 text.\nOnly text can be merged.`);
    return [path, path === LOCK ? digestOfLock(file.text) : file.text];
  });
  return new Map(entries);
}

export const encodeVersion = (version) =>
  Buffer.from(
    HEADER + [...version].map(([path, text]) => `${path}\t${deflateSync(text).toString("base64")}\n`).join(""),
  );

/** The template that an app came from, or that `--all` last brought it to. `known` is its manifest. */
export function baseOf(app, known) {
  // By the manifest, since undoing an app's first --all leaves the file that it added behind.
  const file = known.template ? readTextFile(app, BASE) : readTextFile(source, SECOND_RELEASE);
  const fix = "Restore it from version control.";
  if (!file) throw new Refusal(`${BASE} is missing, so there is nothing to merge against.\n${fix}`);
  try {
    const lines = file.text.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
    const entries = lines.map((line) => line.split("\t"));
    const version = new Map(entries.map(([path, text]) => [path, String(inflateSync(Buffer.from(text, "base64")))]));
    const isInside = (path) => !/^\/|[\\:]|(^|\/)\.\.(\/|$)/.test(path);
    // The paths are in order, so these two are near the start and the end of a file that is whole.
    if (version.has("bootstrap.ts") && version.has("vitest.config.js") && [...version.keys()].every(isInside))
      return version;
  } catch {}
  throw new Refusal(`${BASE} is damaged.\n${fix}`);
}

/** Notes in a folder that its framework and its template are this package's. */
export function recordVersions(app) {
  writeJson(join(app, MANIFEST), manifestOf(source));
  writeFileSync(join(app, BASE), encodeVersion(templateIn(source)));
}
