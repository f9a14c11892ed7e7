import { mergeBlocks } from "./blocks.js";
import { withLineEnd } from "./diff.js";
import { mergeImports, splitImports } from "./imports.js";
import { markReturningParts } from "./includes.js";
import { mergeCatalogue, mergePackage } from "./json.js";
import { mergeLines } from "./lines.js";

const WIRING = /^(bootstrap|config|src\/app\/[^/]+\/feature)\.ts$/;

const isCatalogue = (path) => /\/lang\/[^/]+\.json$/.test(path);
export const isMergedByKey = (path) => path === "package.json" || isCatalogue(path);

/**
 * Merges three versions of a file, by what kind of file it is. The result has markers where they conflict.
 * `isUsed` says whether the app's own code needs a catalogue's text, or a package.
 */
export function mergeFile(path, versions, isUsed = () => false) {
  const texts = versions.map(withLineEnd);
  if (path === "package.json") return mergePackage(texts, isUsed);
  if (isCatalogue(path)) return mergeCatalogue(texts, isUsed);
  // A list's last item has no comma there, so neighbouring changes do depend on each other.
  if (path.endsWith(".json")) return mergeLines(...texts);
  const options = { isWiring: WIRING.test(path) };
  if (!/\.[jt]s$/.test(path)) return mergeBlocks(...texts, options);
  const parts = texts.map(splitImports);
  const merged = mergeImports(mergeBlocks(...parts.map(({ body }) => body), options), ...parts);
  return path.endsWith("/feature.ts") ? markReturningParts(merged, texts) : merged;
}
