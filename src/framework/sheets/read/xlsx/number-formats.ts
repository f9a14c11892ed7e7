// Number formats, as ECMA-376 Part 1 defines them in 18.8.30 and 18.8.31.

/** A format for codes such as postcodes. `00000\-0000` has nine digits and one literal. */
export type CodePattern = readonly ({ readonly digit: "0" | "" } | { readonly literal: string })[];

/** What a format makes of a number, where that changes its meaning. */
export type Look = "plain" | "date" | "time" | "duration" | "percent" | CodePattern;

/** Gives the look of a value, since a format can have a section for each range of values. */
export type NumberFormat = (value: number) => Look;

export const GENERAL: NumberFormat = () => "plain";

// 34, 35, 52, 53, 55 and 56 are times in some East Asian languages and dates in others. A "time" of one day or more
// is read as a date, which suits both. The ids from 59 on are Thai.
const BUILT_IN: [Look, number[]][] = [
  ["percent", [9, 10, 67, 68]],
  ["duration", [46, 79]],
  ["time", [18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 52, 53, 55, 56, 75, 76, 78, 80]],
  ["date", [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81]],
];
const BUILT_IN_FORMATS = new Map(BUILT_IN.flatMap(([look, ids]) => ids.map((id) => [id, () => look] as const)));

/** Excel's own limit. The rest of a longer format is ignored. */
const MAX_FORMAT_CHARACTERS = 255;

// Quoted text, a tag in brackets, an escaped character or spacing, the word General, or any one character.
const TOKEN = /"[^"]*"?|\[[^\]]*\]|[\\_*].|general|./gisu;
const CONDITION = /^\[(<=|>=|<>|<|>|=)\s*(-?[\d.]+(?:e[+-]?\d+)?)\s*]$/i;

/** A format that every spreadsheet knows by its number. */
export const builtInFormat = (id: number): NumberFormat => BUILT_IN_FORMATS.get(id) ?? GENERAL;

/** A format such as `dd.mm.yyyy` or `[<=99999]00000;00000\-0000;@`. */
export function parseFormat(code: string): NumberFormat {
  const all: string[][] = [[]];
  for (const token of code.slice(0, MAX_FORMAT_CHARACTERS).match(TOKEN) ?? []) {
    if (token === ";") all.push([]);
    else all.at(-1)?.push(token);
  }
  // The fourth section, or one with @, is for text.
  const forNumbers = all.slice(0, 3).filter((tokens) => !tokens.includes("@"));
  const sections = forNumbers.map((tokens, at) => ({
    applies: conditionOf(tokens) ?? defaultCondition(at, forNumbers.length),
    look: lookOf(tokens),
  }));
  // A section that shows no value, such as a dash for zero, means what the first does.
  return (value) => sections.find(({ applies }) => applies(value))?.look ?? sections[0]?.look ?? "plain";
}

function conditionOf(tokens: readonly string[]): ((value: number) => boolean) | undefined {
  const [, operator, written] = tokens.map((token) => CONDITION.exec(token)).find(Boolean) ?? [];
  if (!operator) return undefined;
  const limit = Number(written);
  return (value) => operator.includes(value < limit ? "<" : value > limit ? ">" : "=");
}

/** Three sections are for positive numbers, negative numbers and zero. With two, zero goes to the first. */
function defaultCondition(at: number, count: number): (value: number) => boolean {
  if (at === count - 1) return () => true;
  if (at === 1) return (value) => value < 0;
  return count === 2 ? (value) => value >= 0 : (value) => value > 0;
}

function lookOf(tokens: readonly string[]): Look | undefined {
  if (tokens.some((token) => /^\[(h+|m+|s+)]$/i.test(token))) return "duration";
  const symbols = tokens
    .map((token) => (/^general$/i.test(token) ? "#" : token))
    .filter((token) => token.length === 1)
    .join("")
    .replace(/(?<=s)\.0+/gi, "");
  if (symbols.includes("%")) return "percent";
  if (/[0#?]/.test(symbols)) return /[.,/]|e[+-]/i.test(symbols) ? "plain" : (codePatternOf(tokens) ?? "plain");
  if (/[dy]/i.test(symbols)) return "date";
  return /[hs]/i.test(symbols) ? "time" : /m/i.test(symbols) ? "date" : undefined;
}

/** A format is for codes if it puts digits before a number: by padding, as `000` does, or as text, as `"0"#` does. */
function codePatternOf(tokens: readonly string[]): CodePattern | undefined {
  const pattern = tokens.flatMap((token): CodePattern => {
    if (/^([0#?]|general)$/i.test(token)) return [{ digit: token === "0" ? "0" : "" }];
    // Colours, conditions, locales and spacing.
    if (/^[[_*]/.test(token)) return [];
    return [{ literal: token.replace(/^\\|^"(.*?)"?$/s, "$1") }];
  });
  const lastDigit = pattern.findLastIndex((part) => "digit" in part);
  const before = pattern.slice(0, lastDigit);
  if (!before.some((part) => /\d/.test("digit" in part ? part.digit : part.literal))) return undefined;
  // Text that only follows the digits is a unit, as in `00" kg"`.
  return before.some((part) => "literal" in part) ? pattern : pattern.slice(0, lastDigit + 1);
}
