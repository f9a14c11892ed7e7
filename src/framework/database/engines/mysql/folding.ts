import { ACCENTS, FOLDED_LETTERS, SORTED_LENGTH } from "../folding.ts";

/** What is left to fold after `lower()`, which doesn't know the capital ẞ: each plain letter, with those that become it. */
export const FOLDED_AFTER_LOWER: readonly (readonly [plain: string, letters: string[]])[] = Array.from(
  Map.groupBy(
    [...FOLDED_LETTERS.keys()].filter((letter) => letter === letter.toLowerCase() || letter === "ẞ"),
    (letter) => FOLDED_LETTERS.get(letter) ?? letter,
  ),
);

const LATIN = FOLDED_AFTER_LOWER.filter(([plain]) => /^[a-z]/.test(plain));
const NOT_LATIN = FOLDED_AFTER_LOWER.flatMap((group) => (LATIN.includes(group) ? [] : group[1])).join("");

/** In this collation `lower()` is the same in MySQL and MariaDB, whatever the column's own is. */
export const asUnicode = (text: string): string => `convert(${text} using utf8mb4) collate utf8mb4_bin`;

// Without its character set, a literal has the connection's collation, and MySQL doesn't match the expression to its index.
// MariaDB garbles such a literal in a generated column, and skips this comment.
const literal = (text: string): string => `/*!80000 _utf8mb4*/'${text}'`;

// A regular expression is compiled for every query, which isn't worth it for a few letters.
const MAX_PLAINLY_REPLACED = 4;

function replaceLetters(text: string, [plain, letters]: (typeof FOLDED_AFTER_LOWER)[number]): string {
  if (letters.length > MAX_PLAINLY_REPLACED)
    return `regexp_replace(${text}, ${literal(`[${letters.join("")}]`)}, ${literal(plain)})`;
  return letters.reduce((inner, letter) => `replace(${inner}, ${literal(letter)}, ${literal(plain)})`, text);
}

/** There is no `translate()`, so each plain letter takes a pass. Text that is only ASCII, or only Latin, skips passes. */
export function sortKey(column: string): string {
  const text = `left(${asUnicode(column)}, ${SORTED_LENGTH})`;
  const folded = (groups: typeof FOLDED_AFTER_LOWER): string =>
    groups.reduce(replaceLetters, `regexp_replace(lower(${text}), ${literal(`[${ACCENTS}]`)}, ${literal("")})`);
  const key = `case when length(${text}) = char_length(${text}) then lower(${text}) when not regexp_instr(lower(${text}), ${literal(`[${NOT_LATIN}]`)}) then ${folded(LATIN)} else ${folded(FOLDED_AFTER_LOWER)} end`;
  // As bytes, which sort by code point and give trailing spaces no special treatment.
  return `left(cast(${key} as binary), ${SORTED_LENGTH * 4})`;
}
