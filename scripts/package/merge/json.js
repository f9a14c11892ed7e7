import { editsOf, linesOf, matchesOf } from "./diff.js";
import { markers } from "./lines.js";

// These say which app it is.
const APPS_OWN = ["name", "version", "description", "license", "private"];
// A package that is in two of these is installed as if it were only in the later one.
const PACKAGE_LISTS = ["dependencies", "optionalDependencies", "devDependencies"];
const RANGE = /^[\^~]?(\d+)\.(\d+)\.(\d+)$/;

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isEqual = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isSorted = (keys) => keys.every((key, index) => index === 0 || keys[index - 1] < key);
const entryOf = (object, key) => (isObject(object) && Object.hasOwn(object, key) ? object[key] : undefined);

const textLike = (model, value) => `${JSON.stringify(value, null, /^[ \t]+/m.exec(model)?.[0] ?? 2)}\n`;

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
  return textLike(texts[1], merged);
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
export function mergePackage(versions, isUsed) {
  const texts = withAdditionsInOneList(versions);
  const taking = (side) =>
    mergeJson(texts, (path, base, ours, theirs) => {
      const isPackage = path.length === 2 && PACKAGE_LISTS.includes(path[0]);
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

/** Where both sides added a package, each to another list, both get it in the list that is installed more often. */
function withAdditionsInOneList(texts) {
  const [base, ...sides] = texts.map((text) => JSON.parse(text));
  const placeIn = (manifest, name) => PACKAGE_LISTS.findIndex((list) => entryOf(manifest[list], name) !== undefined);
  const moved = [...texts];
  for (const name of PACKAGE_LISTS.flatMap((list) => Object.keys(sides[1][list] ?? {}))) {
    const places = sides.map((side) => placeIn(side, name));
    if (placeIn(base, name) >= 0 || places[0] < 0 || places[0] === places[1]) continue;
    const at = places.indexOf(Math.max(...places));
    const [side, from, to] = [sides[at], PACKAGE_LISTS[places[at]], PACKAGE_LISTS[places[1 - at]]];
    const entries = [...Object.entries(side[to] ?? {}), [name, side[from][name]]];
    side[to] = Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
    delete side[from][name];
    moved[at + 1] = textLike(texts[at + 1], side);
  }
  return moved;
}

function higherOf(ours, theirs) {
  const [own, fresh] = [ours, theirs].map((range) => RANGE.exec(range)?.slice(1).map(Number));
  // Before version 1, the second number is the major one.
  if (!own || !fresh || own[0] !== fresh[0] || (own[0] === 0 && own[1] !== fresh[1])) return undefined;
  return (own[1] - fresh[1] || own[2] - fresh[2]) >= 0 ? ours : theirs;
}
