import { editsOf, linesOf, matchesOf } from "./diff.js";
import { markers } from "./lines.js";

// These say which app it is.
const APPS_OWN = ["name", "version", "description", "license", "private"];
const RANGE = /^[\^~]?(\d+)\.(\d+)\.(\d+)$/;

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isEqual = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isSorted = (keys) => keys.every((key, index) => index === 0 || keys[index - 1] < key);
const entryOf = (object, key) => (isObject(object) && Object.hasOwn(object, key) ? object[key] : undefined);

/** Merges key by key. `decide(path, base, ours, theirs)` is asked first, and may give `{ value }` to settle an entry. */
function mergeValues(path, base, ours, theirs, decide) {
  if (!isObject(ours) || !isObject(theirs)) {
    const decided = decide(path, base, ours, theirs);
    return decided ? decided.value : isEqual(ours, base) ? theirs : ours;
  }
  const [keys, fresh] = [Object.keys(ours), Object.keys(theirs)];
  const keepsOrder = isSorted(keys) && isSorted(fresh);
  for (const [index, key] of fresh.entries())
    if (!keys.includes(key)) keys.splice(keys.indexOf(fresh[index - 1]) + 1, 0, key);
  return Object.fromEntries(
    (keepsOrder ? keys.sort() : keys).map((key) => [
      key,
      mergeValues([...path, key], ...[base, ours, theirs].map((version) => entryOf(version, key)), decide),
    ]),
  );
}

function mergeJson(texts, decide) {
  const merged = mergeValues([], ...texts.map((text) => JSON.parse(text)), decide);
  // Through JSON, so that an entry that has gone is left out.
  if (isEqual(merged, JSON.parse(texts[1]))) return texts[1];
  return `${JSON.stringify(merged, null, /^[ \t]+/m.exec(texts[1])?.[0] ?? 2)}\n`;
}

/** A catalogue never conflicts: the app's wording wins. A text that the template dropped stays if `isUsed(key)`. */
export const mergeCatalogue = (texts, isUsed) =>
  mergeJson(texts, (path, _base, ours, theirs) => {
    if (theirs === undefined) return isUsed(path.join(".")) && { value: ours };
    return ours === null && { value: theirs };
  });

/**
 * What the app removed stays removed, and a package that the template dropped stays if `isUsed(name)`. Of two ranges in
 * one major version, the higher is taken.
 */
export function mergePackage(texts, isUsed) {
  const taking = (side) =>
    mergeJson(texts, (path, base, ours, theirs) => {
      const isPackage = path.length === 2 && /dependencies$/i.test(path[0]);
      if (APPS_OWN.includes(path[0]) || (isPackage && theirs === undefined && isUsed(path[1]))) return { value: ours };
      const isDisputed = ours !== undefined && theirs !== undefined && !isEqual(ours, base) && !isEqual(theirs, base);
      if (!isDisputed) return undefined;
      return { value: (isPackage && higherOf(ours, theirs)) || { ours, theirs }[side] };
    });
  const [ours, theirs] = [taking("ours"), taking("theirs")].map(linesOf);
  for (const { from, to, items } of editsOf(matchesOf(ours, theirs), theirs).reverse())
    ours.splice(from, to - from, markers(ours.slice(from, to).join(""), items.join("")));
  return ours.join("");
}

function higherOf(ours, theirs) {
  const [own, fresh] = [ours, theirs].map((range) => RANGE.exec(range)?.slice(1).map(Number));
  // Before version 1, the second number is the major one.
  if (!own || !fresh || own[0] !== fresh[0] || (own[0] === 0 && own[1] !== fresh[1])) return undefined;
  return (own[1] - fresh[1] || own[2] - fresh[2]) >= 0 ? ours : theirs;
}
