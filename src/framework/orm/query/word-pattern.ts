// A typed word as a regular expression that lists every accented form of each letter, which all engines read alike.

import { FOLDED_LETTERS, foldText } from "#framework/database";
import { normaliseText } from "#framework/i18n";
import { LETTER, letterPattern, spellingsOf, wholeLetter } from "./text-pattern.ts";

const MAX_WORDS = 12;
// A longer word, spelt out, could pass the size that MariaDB allows a regular expression.
const MAX_WORD_LENGTH = 100;

const ANY_ACCENTS = "[\u0300-\u036f]*";
// Letters that one character may stand for, such as "ss" for ß, or else a letter with its marks.
const LETTER_GROUP = new RegExp(`s{2,4}|ae|oe|th|${LETTER.source}`, "gsu");
const PHONE_WORD = /^[\d()+./\p{Pd}\p{Cf}]+$/u;

const lettersByPlainForm = Map.groupBy(FOLDED_LETTERS.keys(), foldText);
const LIGATURES = [...lettersByPlainForm.keys()].filter((plain) => plain.length > 1);

/** The words of a search. A comma after a word is not part of it, as in `Marlow, Inés`. @internal */
export const wordsOf = (text: string): string[] =>
  [...new Set(text.toWellFormed().split(/(?<=[^\s,]),\s+|\s+/))].filter((word) => foldText(word)).slice(0, MAX_WORDS);

/** A word as it is looked for: in lower case, without accents. */
export const foldWord = (word: string): string => [...foldText(normaliseText(word))].slice(0, MAX_WORD_LENGTH).join("");

/** A character class, with runs written as ranges. */
function anyOf(characters: readonly string[]): string {
  const points = new Set(characters.map((character) => character.codePointAt(0) ?? 0));
  const written = [...points]
    .sort((a, b) => a - b)
    .map((point) => (points.has(point - 1) && points.has(point + 1) ? "-" : String.fromCodePoint(point)));
  return `[${written.join("").replace(/-+/g, "-")}]`;
}

/** Some of `a` to `z` or another folded letter. At the word's edge, a letter may be half of a ligature. */
function groupPattern(group: string, startsWord: boolean, endsWord: boolean): string {
  const [letter, rest] = [group.charAt(0), group.slice(1)];
  const halves = LIGATURES.filter(
    (pair) => (startsWord && pair.endsWith(letter)) || (endsWord && !rest && pair.startsWith(letter)),
  );
  const followedBy = (letters: string): string => (letters ? ANY_ACCENTS + groupPattern(letters, false, endsWord) : "");
  const forms = [letter, ...halves].flatMap((plain) => lettersByPlainForm.get(plain) ?? []);
  const apart = anyOf([...forms, ...spellingsOf(letter).filter((each) => each.length === 1)]) + followedBy(rest);
  const joined = rest ? lettersByPlainForm.get(group.slice(0, 2)) : undefined;
  return joined ? `(?:${apart}|${anyOf(joined)}${followedBy(group.slice(2))})` : apart;
}

/** Matches text that contains the word once both are folded. */
export function wordPattern(word: string): string {
  const groups = foldWord(word).match(LETTER_GROUP) ?? [];
  return groups
    .map((group, index) => {
      const isLast = index === groups.length - 1;
      if (lettersByPlainForm.has(group) || /^s+$/.test(group)) return groupPattern(group, index === 0, isLast);
      return letterPattern(group) + (isLast ? wholeLetter(group) : "");
    })
    .join(ANY_ACCENTS);
}

/** Matches the word's digits with any punctuation between them, if the word could be part of a phone number. */
export const digitsPattern = (word: string): string | undefined =>
  PHONE_WORD.test(word) ? (word.match(/\d/g) ?? []).join("[^0-9]*") : undefined;

/** Matches at least where the text does, in text that is taken apart (NFD) and has no accents. Other marks may be in any order. */
export const decomposedPattern = (text: string): string =>
  foldText(normaliseText(text, "NFD"))
    .split(/\p{M}+/u)
    .map((letters) => Array.from(letters, letterPattern).join(""))
    .join(".*");
