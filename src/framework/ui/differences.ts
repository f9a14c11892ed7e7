import { requireOptional } from "#framework/errors";
import { type Content, html } from "#framework/view";

/** Of the text that two versions share, this much is shown on each side of a difference. */
const CONTEXT_CHARACTERS = 80;
/** Finding the differences takes time by the square of their number. With more, all from the first to the last is one. */
const MAX_EDITS = 500;

interface Piece {
  value: string;
  added?: boolean;
  removed?: boolean;
}

/** What is used of `diff`. Stated here, so that an app that hasn't installed it yet still type-checks. */
interface Diff {
  diffWordsWithSpace(one: string, other: string, options: { maxEditLength: number }): Piece[] | undefined;
}

/** Two versions of a text, each with the words marked that the other lacks. What they share is cut short. */
export function markedDifferences(mine: string, theirs: string): { mine: Content; theirs: Content } {
  const pieces =
    requireOptional<Diff>("diff").diffWordsWithSpace(mine, theirs, { maxEditLength: MAX_EDITS }) ??
    asOneEdit(mine, theirs);
  const version = (side: "added" | "removed"): Content =>
    pieces.map((piece, place) => {
      if (piece[side]) return html`<mark>${piece.value}</mark>`;
      return !piece.added && !piece.removed && shortened(piece.value, place > 0, place < pieces.length - 1);
    });
  return { mine: version("removed"), theirs: version("added") };
}

function asOneEdit(one: string, other: string): Piece[] {
  const [first, second] = [one.split(/(?<=\s)/), other.split(/(?<=\s)/)];
  const shortest = Math.min(first.length, second.length);
  let [start, end] = [0, 0];
  while (start < shortest && first[start] === second[start]) start++;
  while (start + end < shortest && first.at(-1 - end) === second.at(-1 - end)) end++;
  return [
    { value: first.slice(0, start).join("") },
    { value: first.slice(start, first.length - end).join(""), removed: true },
    { value: second.slice(start, second.length - end).join(""), added: true },
    { value: first.slice(first.length - end).join("") },
  ];
}

function shortened(text: string, followsDifference: boolean, leadsToDifference: boolean): string {
  if (text.length <= 3 * CONTEXT_CHARACTERS) return text;
  const start = followsDifference ? text.slice(0, CONTEXT_CHARACTERS).replace(/\s\S*$/, "") : "";
  const end = leadsToDifference ? text.slice(-CONTEXT_CHARACTERS).replace(/^\S*\s/, "") : "";
  return [start, "…", end].filter(Boolean).join("\n").toWellFormed();
}
