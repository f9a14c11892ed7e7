import { editsOf, linesOf, matchesOf } from "./diff.js";
import { align, conflictsIn, markers, mergeLines, trivialMerge } from "./lines.js";
import { blockOf, spreadOut, statementsOf, textOfBlock } from "./statements.js";

const FIELDS = /^export const \w+Fields = \{\n/;

const textOf = (statements) => statements.map(({ text }) => text).join("");

/**
 * Merges statement by statement, and within a statement that both sides changed, by its own. So changes to neighbouring
 * statements don't conflict. What both sides added at one place is all kept at the outermost level and among a model's
 * fields, and with `isWiring` at every level, since the order of bindings, settings and a feature's parts doesn't matter.
 */
export function mergeBlocks(base, ours, theirs, { isWiring, isUnordered = true }) {
  const trivial = trivialMerge(base, ours, theirs);
  if (trivial !== undefined) return trivial;
  const lists = withKeys([base, ours, theirs].map(statementsOf));
  const keepsBothAdditions = isWiring || isUnordered;
  settleSameAdditions(lists, keepsBothAdditions ? /^(name|line) / : /^name /);
  if (isWiring) keepAdditionsToDroppedLists(lists);

  let merged = "";
  for (const { kept, changed } of align(lists, ({ key }) => key)) {
    if (kept) merged += mergeComments(...kept.map(({ lead }) => lead)) + mergeStatement(kept, isWiring);
    else {
      const texts = changed.map(textOf);
      merged += trivialMerge(...texts) ?? interleave(changed, keepsBothAdditions) ?? mergeLines(...texts);
    }
  }
  return merged;
}

/** Gives each statement the loosest key that tells it from all others: its name, its first line, or its whole code. */
function withKeys(lists) {
  const candidatesOf = ({ name, code }) => [name && `name ${name}`, `line ${linesOf(code)[0]?.trim()}`];
  const repeated = new Set();
  for (const list of lists) {
    const seen = new Set();
    for (const candidate of list.flatMap(candidatesOf)) (seen.has(candidate) ? repeated : seen).add(candidate);
  }
  const keyOf = (each) => candidatesOf(each).find((key) => key && !repeated.has(key)) ?? `code ${each.code}`;
  return lists.map((list) => list.map((each) => ({ ...each, key: keyOf(each) })));
}

const withCode = (statement, code) => ({ ...statement, code, text: statement.lead + code });

/** What both sides added under one key of these kinds, wherever each put it, is kept once, or is a conflict. */
function settleSameAdditions([base, ours, theirs], kinds) {
  for (const [index, own] of ours.entries()) {
    const isAdded = kinds.test(own.key) && !base.some(({ key }) => key === own.key);
    const place = isAdded ? theirs.findIndex(({ key }) => key === own.key) : -1;
    if (place < 0) continue;
    const [{ code }] = theirs.splice(place, 1);
    if (code !== own.code) ours[index] = withCode(own, markers(own.code, code));
  }
}

/** Where the template dropped a list, such as a feature's `jobs`, the app's own items in it stay. */
function keepAdditionsToDroppedLists([base, ours, theirs]) {
  for (const [index, own] of ours.entries()) {
    const old = base.find(({ key }) => key === own.key);
    if (!old || old.code === own.code || theirs.some(({ key }) => key === own.key)) continue;
    const [before, after] = [old, own].map(({ code }) => blockOf(code) ?? spreadOut(code));
    if (![before, after].every((block) => block?.head.endsWith(": [\n"))) continue;
    const [dropped, items] = [before, after].map(({ inside }) => statementsOf(inside));
    const added = items.filter(({ text }) => !dropped.some((each) => each.text === text));
    if (items.length - added.length < dropped.length) continue;
    ours[index] = withCode(own, textOfBlock({ ...after, inside: textOf(added) }));
    base.splice(base.indexOf(old), 1);
  }
}

/** Comments aren't worth a conflict, so where both sides changed those above a statement, the app's stay. */
function mergeComments(base, ours, theirs) {
  const merged = mergeLines(base, ours, theirs);
  if (conflictsIn(merged).length === 0) return merged;
  return theirs.startsWith("\n") && !ours.startsWith("\n") ? `\n${ours}` : ours;
}

function mergeStatement(versions, isWiring) {
  const codes = versions.map(({ code }) => code);
  const trivial = trivialMerge(...codes);
  if (trivial !== undefined) return trivial;
  const blocks = codes.map((code) => blockOf(code) ?? (isWiring ? spreadOut(code) : undefined));
  if (blocks.includes(undefined)) return mergeLines(...codes);
  const [head, tail] = ["head", "tail"].map((part) => trivialMerge(...blocks.map((block) => block[part])));
  // A side that has changed both ends may have changed what kind of block it is.
  const isReshaped = blocks.some((block) => block.head !== blocks[0].head && block.tail !== blocks[0].tail);
  if (head === undefined || tail === undefined || isReshaped) return mergeLines(...codes);
  const inside = mergeBlocks(...blocks.map((block) => block.inside), { isWiring, isUnordered: FIELDS.test(head) });
  return isWiring ? textOfBlock({ head, inside, tail }) : head + inside + tail;
}

/** Applies both sides' edits to a run of statements, or gives `undefined` if they are edits of the same one. */
function interleave([base, ...sides], keepsBothAdditions) {
  const keysOf = (list) => list.map(({ key }) => key);
  const matches = sides.map((side) => matchesOf(keysOf(base), keysOf(side)));
  // One side has removed each of these, so the other must have left it as it was.
  const isEdited = (side, at) => base.some(({ code }, index) => (side[matches[at][index]]?.code ?? code) !== code);
  if (sides.some(isEdited) || base.some((_, index) => matches.every((each) => each[index] >= 0))) return undefined;

  const [ours, allTheirs] = sides.map((side, at) => editsOf(matches[at], side));
  const isSame = (a, b) => a.from === b.from && a.to === b.to && textOf(a.items) === textOf(b.items);
  const theirs = allTheirs.filter((edit) => !ours.some((own) => isSame(own, edit)));
  if (ours.some((own) => theirs.some((edit) => clash(own, edit, keepsBothAdditions)))) return undefined;

  const own = ours.flatMap(({ items }) => items);
  const twinOf = (statement) => own.find(({ key }) => key === statement.key);
  if (theirs.some(({ items }) => items.some((each) => (twinOf(each) ?? each).code !== each.code))) return undefined;
  const others = theirs.map((edit) => ({ ...edit, items: edit.items.filter((each) => !twinOf(each)) }));
  // At one place the template's additions go first, so that the app's bindings and styles have the last word.
  const comments = commentsAdded(base, sides[0], matches[0]);
  const added = [...others, ...ours, ...comments]
    .sort((a, b) => a.from - b.from || a.to - b.to)
    .flatMap(({ items }) => items);
  return textOf(keepsBothAdditions ? inAlphabeticalOrder(added) : added);
}

/** The comments that the app wrote above statements that the template has removed, as edits that keep them. */
function commentsAdded(base, ours, matches) {
  return base.flatMap(({ lead }, index) => {
    const own = linesOf(ours[matches[index]]?.lead ?? "");
    const lines = editsOf(matchesOf(linesOf(lead), own), own).flatMap(({ items }) => items);
    const text = lines.join("");
    // Part of a longer comment would not be a comment by itself.
    const whole = lead.includes("/*") ? own.join("") : text;
    return text.trim() === "" ? [] : { from: index, to: index, items: [{ text: whole }] };
  });
}

function clash(a, b, keepsBothAdditions) {
  const additions = [a, b].filter(({ from, to }) => from === to).length;
  const overlap = a.from < b.to && b.from < a.to;
  if (additions === 0) return overlap && a.items.length + b.items.length > 0;
  return !keepsBothAdditions && (overlap || (additions === 2 && a.from === b.from));
}

/** Features, and the calls that bind them, are listed in alphabetical order. Anything else stays as it is. */
function inAlphabeticalOrder(statements) {
  const areFeatures = statements.every(({ text }) => /^ +(\w+,|bind\w+\(.*\);)\n$/.test(text));
  return areFeatures ? statements.toSorted((a, b) => a.code.localeCompare(b.code, "en")) : statements;
}
