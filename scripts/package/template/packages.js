import { join } from "node:path";
import { jsonBytes, readJson, source } from "../manifest.js";
import { digestOfLock, LOCK, shipped } from "./versions.js";

const listsOf = (manifest) => Object.entries(manifest).filter(([key]) => /dependencies$/i.test(key));

/**
 * The base's package.json without the packages whose code has moved from the template into the framework. They then
 * count as new, and so come back to an app that removed one along with its feature: the framework needs its types.
 */
export function withoutMovedPackages(base, fresh) {
  const [old, next] = [base, fresh].map((version) => JSON.parse(version.get("package.json")));
  const imports = (version, name) =>
    [...version].some(([path, text]) => path.startsWith("src/") && text.includes(` from "${name}";`));
  for (const [list, ranges] of listsOf(old)) {
    for (const name of Object.keys(ranges))
      if (next[list]?.[name] && imports(base, name) && !imports(fresh, name)) delete ranges[name];
  }
  return String(jsonBytes(old));
}

/**
 * The package's lock file under the app's name, if the app has chosen no packages or versions of its own.
 * Otherwise `undefined`, and `npm install` updates the app's file. `manifest` is the text of its merged package.json.
 */
export function newLock(own, manifest, base, fresh) {
  const sameLists = (a, b) => JSON.stringify(listsOf(JSON.parse(a))) === JSON.stringify(listsOf(JSON.parse(b)));
  try {
    const isUnedited = digestOfLock(own) === base.get(LOCK) && sameLists(manifest, fresh.get("package.json"));
    if (!isUnedited || fresh.get(LOCK) === base.get(LOCK)) return undefined;
  } catch {
    // It has no lock file of npm's, or one of the two files isn't JSON now.
    return undefined;
  }
  const [old, lock] = [JSON.parse(own), readJson(join(source, shipped(source, LOCK)))];
  const { name, version, bin } = old.packages[""];
  lock.packages[""] = { ...lock.packages[""], name, version, bin };
  return String(jsonBytes({ ...lock, name: old.name, version: old.version }));
}
