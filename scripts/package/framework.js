import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import {
  FRAMEWORK,
  hashesOf,
  jsonBytes,
  MANIFEST,
  MANUAL,
  manifestOf,
  Refusal,
  readManifest,
  source,
} from "./manifest.js";

/** The manifest of the app in this folder, if that is an app that this package can upgrade. */
export function openApp(app) {
  if (!existsSync(join(app, "bootstrap.ts")) || !existsSync(join(app, "package.json")))
    throw new Refusal("There is no app here.\nRun this in the folder that has bootstrap.ts.");
  if (realpathSync(app) === realpathSync(source))
    throw new Refusal("This is the app's own copy of the command.\nRun the newer package's, with npx.");
  return readManifest(app);
}

/**
 * The `changes` that give an app this package's framework and manual, and a manifest that names `template` as the
 * version of its template. Without `force`, it refuses if any of the framework's files was `edited`.
 */
export function planFramework(app, known, { force, template }) {
  const manifest = manifestOf(source);
  const [present, incoming] = [hashesOf(app, FRAMEWORK), manifest.framework];
  const expected = known.framework;
  const edited = Object.keys({ ...expected, ...present }).filter(
    (path) => present[path] !== expected[path] && present[path] !== incoming[path],
  );
  if (edited.length > 0 && !force) {
    const since = existsSync(join(app, MANIFEST)) ? "" : `With no ${MANIFEST}, this is taken for the first release. `;
    const problem = `${since}These framework files were edited, added or removed`;
    const fix =
      "Move your changes into src/app and restore the files. Or run this with --force, which keeps the old ones under storage/.";
    throw new Refusal(`${problem}:\n${edited.map((path) => `  ${path}\n`).join("")}Nothing was changed. ${fix}`);
  }

  const pages = hashesOf(app, MANUAL);
  const newPages = Object.entries(manifest.manual)
    .filter(([path, hash]) => pages[path] === known.manual[path] && pages[path] !== hash)
    .map(([path]) => path);
  const changes = new Map([...FRAMEWORK, ...newPages].map((path) => [path, { copyOf: join(source, path) }]));
  changes.set(MANIFEST, { bytes: jsonBytes({ ...manifest, template }) });
  const isCurrent =
    newPages.length === 0 && Object.keys({ ...present, ...incoming }).every((path) => present[path] === incoming[path]);
  return { changes, edited, isCurrent };
}

/** What to say about a clone's tests of the framework, if it still has them. */
export const staleTestsIn = (app) =>
  existsSync(join(app, "test/framework"))
    ? ["test/framework and test/bench came with the clone, and are for the older framework. Delete them."]
    : [];
