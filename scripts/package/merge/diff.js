// Past this many comparisons, all between two lists' common start and end counts as replaced.
const MAX_CELLS = 100_000_000;
const CONTEXT_LINES = 3;

/** A text's lines, each with its line end. */
export const linesOf = (text) => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export const withLineEnd = (text) => (text === "" || text.endsWith("\n") ? text : `${text}\n`);

/** For each item of `before`, its index in `after`, or -1. The matches are a longest common subsequence. */
export function matchesOf(before, after) {
  const matches = before.map(() => -1);
  let [start, endBefore, endAfter] = [0, before.length, after.length];
  for (; start < endBefore && start < endAfter && before[start] === after[start]; start++) matches[start] = start;
  while (endBefore > start && endAfter > start && before[endBefore - 1] === after[endAfter - 1])
    matches[--endBefore] = --endAfter;
  const [rows, columns] = [endBefore - start, endAfter - start];
  if (rows * columns > MAX_CELLS) return matches;

  const same = (row, column) => before[start + row] === after[start + column];
  // How long a common subsequence the two lists have from each pair of places on.
  const longest = Array.from({ length: rows + 1 }, () => new Uint16Array(columns + 1));
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      longest[row][column] = same(row, column)
        ? longest[row + 1][column + 1] + 1
        : Math.max(longest[row + 1][column], longest[row][column + 1]);
    }
  }
  for (let row = 0, column = 0; row < rows && column < columns; ) {
    if (same(row, column)) matches[start + row++] = start + column++;
    else if (longest[row + 1][column] >= longest[row][column + 1]) row++;
    else column++;
  }
  return matches;
}

/** The edits that turn a list into `after`, given their matches. Each replaces the items `from` up to `to` with `items`. */
export function editsOf(matches, after) {
  const edits = [];
  let [from, next] = [0, 0];
  for (const [index, match] of [...matches, after.length].entries()) {
    if (match < 0) continue;
    if (index > from || match > next) edits.push({ from, to: index, items: after.slice(next, match) });
    [from, next] = [index + 1, match + 1];
  }
  return edits;
}

/** A unified diff of one file. A text is `undefined` where there is no file. */
export function unifiedDiff(path, before, after) {
  const [old, fresh] = [linesOf(before ?? ""), linesOf(after ?? "")];
  const groups = [];
  for (const edit of editsOf(matchesOf(old, fresh), fresh)) {
    const group = groups.at(-1);
    if (group && edit.from - group.at(-1).to <= 2 * CONTEXT_LINES) group.push(edit);
    else groups.push([edit]);
  }
  const marked = (mark, lines) =>
    lines.map((line) => mark + (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`)).join("");
  const range = (start, count) => `${count === 0 ? start : start + 1},${count}`;

  let diff = `--- ${before === undefined ? "/dev/null" : `a/${path}`}\n+++ ${after === undefined ? "/dev/null" : `b/${path}`}\n`;
  let shift = 0;
  for (const group of groups) {
    const start = Math.max(0, group[0].from - CONTEXT_LINES);
    const end = Math.min(old.length, group.at(-1).to + CONTEXT_LINES);
    const growth = group.reduce((sum, { from, to, items }) => sum + items.length - (to - from), 0);
    diff += `@@ -${range(start, end - start)} +${range(start + shift, end - start + growth)} @@\n`;
    let next = start;
    for (const { from, to, items } of group) {
      diff += marked(" ", old.slice(next, from)) + marked("-", old.slice(from, to)) + marked("+", items);
      next = to;
    }
    diff += marked(" ", old.slice(next, end));
    shift += growth;
  }
  return diff;
}
