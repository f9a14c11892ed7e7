// The engines fold letter case by different tables, and MySQL can't normalise accents. So a pattern is turned into
// regular expressions that list every way to write each letter, which all engines read alike.

import { normaliseText } from "#framework/i18n";

export const LETTER = /.[\p{M}\u1160-\u11ff]*/gsu;
const ANY_LETTER = ".[\u0300-\u036f]*(?![\u0300-\u036f])";
const MAX_REORDERED_MARKS = 3;
const LAST_CASED_CHARACTER = 0x1e943;

function lower(character: string): string {
  // By way of the capital, so that ς and σ are one. The dotless ı would become an i that way.
  const capital = character === "ı" || /\p{M}/u.test(character) ? character : character.toUpperCase();
  return ([...capital].length === 1 ? capital : character).toLowerCase();
}

/** In lower case, with accents apart from their letters. The dot of İ is the dot that i has anyway. */
const folded = (text: string): string =>
  Array.from(normaliseText(text, "NFD"), lower).join("").replaceAll("i\u0307", "i");

let families: Map<string, string[]> | undefined;

/** The characters that fold to this one, with or without accents. */
function familyOf(base: string): string[] {
  if (!families) {
    families = new Map();
    for (let point = 0x41; point <= LAST_CASED_CHARACTER; point++) {
      const character = String.fromCodePoint(point);
      if (!/\p{CWCM}/u.test(character) && character.normalize("NFD") === character) continue;
      const [first = ""] = folded(character);
      if (first !== character && !families.get(first)?.push(character)) families.set(first, [character]);
    }
  }
  return [base, ...(families.get(base) ?? [])];
}

const orders = (marks: readonly string[]): string[] =>
  marks.length < 2 || marks.length > MAX_REORDERED_MARKS
    ? [marks.join("")]
    : marks.flatMap((mark, index) => orders(marks.toSpliced(index, 1)).map((rest) => mark + rest));

/** Every way to write a letter and its accents, in any case. */
export function spellingsOf(letter: string): string[] {
  const wanted = folded(letter);
  const [base = "", ...marks] = wanted;
  const spellings = familyOf(base).flatMap((character) => {
    const rest = [...marks];
    for (const own of [...folded(character)].slice(1)) {
      if (!rest.includes(own)) return [];
      rest.splice(rest.indexOf(own), 1);
    }
    return orders(rest).map((order) => character + order);
  });
  // In Turkish, I is the capital of ı.
  const turkish = letter === "I" ? ["ı"] : letter === "ı" ? ["I"] : [];
  const dotted = wanted === "i" ? ["i\u0307", "I\u0307"] : [];
  return [...new Set([letter, ...spellings.filter((each) => folded(each) === wanted), ...dotted, ...turkish])];
}

const literal = (text: string): string =>
  text.replace(/[^a-z\d\u0080-\uffff]/gi, (mark) => `[\\x${mark.charCodeAt(0).toString(16).padStart(2, "0")}]`);

/** Matches a letter and its accents, in any case. */
export function letterPattern(letter: string): string {
  const spellings = spellingsOf(letter);
  const single = spellings.filter((each) => [...each].length === 1 && /[a-z\P{ASCII}]/iu.test(each));
  const choices = [
    ...spellings.filter((each) => single.length < 2 || !single.includes(each)).map(literal),
    ...(single.length < 2 ? [] : [`[${single.join("")}]`]),
  ];
  return choices.length === 1 ? choices.join("") : `(?:${choices.join("|")})`;
}

/** Keeps `e` from matching the start of an `é` that is written as two characters. */
export function wholeLetter(letter: string): string {
  const [base = ""] = folded(letter);
  const marks = new Set(familyOf(base).flatMap((character) => [...character.normalize("NFD")].slice(1)));
  const own = folded(letter).normalize("NFC");
  const joining = [...marks].filter(
    (mark) => !(own + mark).normalize("NFC").startsWith(own) || own + mark === "i\u0307",
  );
  const after = letter === "ı" ? wholeLetter("i") : "";
  return joining.length > 0 ? `(?![${joining.join("")}])` : after;
}

function textPattern(text: string): string {
  const letters = normaliseText(text).match(LETTER) ?? [];
  return letters.map(letterPattern).join("") + wholeLetter(letters.at(-1) ?? " ");
}

/** A `like` pattern, as `dialect.matches` takes it. `%` is any text, `_` one letter, and `\` escapes. */
export function patternOf(like: string): { parts: string[]; atStart: boolean; atEnd: boolean } {
  const parts = [""];
  for (const [piece] of like.matchAll(/%+|_|(?:\\.|[^%_])+/gsu)) {
    if (piece.startsWith("%")) parts.push("");
    else parts[parts.length - 1] += piece === "_" ? ANY_LETTER : textPattern(piece.replace(/\\(.)/gsu, "$1"));
  }
  const filled = parts.filter(Boolean);
  const whole = parts.length === 1;
  return {
    parts: filled.length > 0 ? filled : [""],
    atStart: whole || parts[0] !== "",
    atEnd: whole || parts.at(-1) !== "",
  };
}

const MAX_WINDOWS = 6;
const MAX_SPELLINGS = 64;

/** Some runs of three letters in a text, each in every way that a match could write it, but for the case of A to Z. */
export function windowsOf(text: string): string[][] {
  const letters = (normaliseText(text.toWellFormed()).match(LETTER) ?? []).map((letter) => [
    ...new Set(spellingsOf(letter).map((each) => each.replace(/[A-Z]/g, (capital) => capital.toLowerCase()))),
  ]);
  const windows = letters.slice(2).flatMap((third, index) => {
    const [first = [], second = []] = letters.slice(index);
    if (first.length * second.length * third.length > MAX_SPELLINGS) return [];
    return [first.flatMap((a) => second.flatMap((b) => third.map((c) => a + b + c)))];
  });
  const step = Math.max(1, (windows.length - 1) / (MAX_WINDOWS - 1));
  return windows.filter((_, index) => Math.floor(index / step + 1e-9) > Math.floor((index - 1) / step + 1e-9));
}
