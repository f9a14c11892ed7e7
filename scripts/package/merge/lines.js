import { linesOf, matchesOf } from "./diff.js";

// Throughout the merge, `base` is the template that the app came from, `ours` the app's and `theirs` the new template's.

const CONFLICT = /^<{7} yours\n(.*?)^={7}\n(.*?)^>{7} Plainwire\n/gms;

/** Two versions of some lines, between the usual markers. */
export const markers = (ours, theirs) =>
  `${"<".repeat(7)} yours\n${ours}${"=".repeat(7)}\n${theirs}${">".repeat(7)} Plainwire\n`;

/** The conflicts that are marked in a text, each with its line's number. */
export const conflictsIn = (text) =>
  Array.from(text.matchAll(CONFLICT), ({ 1: ours, 2: theirs, index }) => {
    return { ours, theirs, line: linesOf(text.slice(0, index)).length + 1 };
  });

/** The merge of three texts where at most one side has changed, or both have in the same way. Otherwise `undefined`. */
export function trivialMerge(base, ours, theirs) {
  if (ours === base) return theirs;
  return theirs === base || theirs === ours ? ours : undefined;
}

/**
 * Lines up three lists by their keys. It gives, in order, each item that both sides still have as `{ kept }`, and what
 * lies between those as `{ changed }`. Both are `[base, ours, theirs]`.
 */
export function* align(lists, keyOf) {
  const [base, ours, theirs] = lists.map((list) => list.map(keyOf));
  const [inOurs, inTheirs] = [matchesOf(base, ours), matchesOf(base, theirs)];
  const kept = base.map((_, index) => [index, inOurs[index], inTheirs[index]]).filter((places) => !places.includes(-1));
  let starts = [0, 0, 0];
  for (const places of [...kept, lists.map(({ length }) => length)]) {
    const changed = lists.map((list, side) => list.slice(starts[side], places[side]));
    if (changed.some(({ length }) => length > 0)) yield { changed };
    if (places[0] < base.length) yield { kept: lists.map((list, side) => list[places[side]]) };
    starts = places.map((place) => place + 1);
  }
}

/** A merge line by line, as git's: changes that overlap or touch are a conflict. */
export function mergeLines(base, ours, theirs) {
  let merged = "";
  for (const { kept, changed } of align([base, ours, theirs].map(linesOf), (line) => line)) {
    const texts = kept ?? changed.map((lines) => lines.join(""));
    merged += trivialMerge(...texts) ?? markers(texts[1], texts[2]);
  }
  return merged;
}
