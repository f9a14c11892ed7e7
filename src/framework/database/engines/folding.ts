// What "the same letter, whatever its case and accents" means. Every engine's sort key and search index is written from
// this one table. Indexes store its results, so a change to it needs every such index rebuilt.

/** The combining accents, as the inside of a character class. Other scripts' marks, such as Hindi vowels, are not among them. */
export const ACCENTS = "\u0300-\u036f";

/** How many characters of a text its sort key is made from. MySQL indexes an expression of up to 512 bytes. */
export const SORTED_LENGTH = 128;

/** Letters that Unicode doesn't take apart, and what a dictionary files them under. */
export const SPECIAL_LETTERS: Readonly<Record<string, string>> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ħ: "h",
  ŧ: "t",
  ı: "i",
};

// Latin, Greek, Cyrillic and Armenian, as far as MySQL's and MariaDB's lower() knows them, and the few symbols that it changes.
const FOLDED_RANGES = [
  [0x41, 0x5a],
  [0xb5, 0xb5],
  [0xc0, 0x21f],
  [0x222, 0x233],
  [0x386, 0x3ce],
  [0x3d0, 0x3d6],
  [0x3da, 0x3f1],
  [0x400, 0x481],
  [0x48c, 0x4bf],
  [0x4c1, 0x4c4],
  [0x4c7, 0x4c8],
  [0x4cb, 0x4cc],
  [0x4d0, 0x4f5],
  [0x4f8, 0x4f9],
  [0x531, 0x556],
  [0x1e00, 0x1ef9],
  [0x1f00, 0x1ffc],
  [0x2126, 0x2126],
  [0x212a, 0x212b],
  [0x2160, 0x216f],
  [0x24b6, 0x24cf],
  [0xff21, 0xff3a],
] as const;

function plainLetterOf(character: string): string {
  const [base = ""] = character.normalize("NFD");
  // By way of the capital, so that ς and σ are one.
  const capital = base.toUpperCase();
  const small = (capital.length === 1 ? capital : base).toLowerCase();
  return SPECIAL_LETTERS[small] ?? small;
}

/** Each character that folding changes, and what it becomes: `É` to `e`, `ß` to `ss`. @internal */
export const FOLDED_LETTERS: ReadonlyMap<string, string> = new Map(
  FOLDED_RANGES.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => first + n))
    .map((point) => String.fromCodePoint(point))
    .filter((character) => /\p{Cased}/u.test(character))
    .map((character): [string, string] => [character, plainLetterOf(character)])
    .filter(([character, plain]) => character !== plain),
);

const ACCENT = new RegExp(`[${ACCENTS}]`, "g");

/** In lower case and without accents: `Inés Straße` gives `ines strasse`. @internal */
export const foldText = (text: string): string =>
  text.replace(ACCENT, "").replace(/[A-Z\u00b5-\uff3a]/g, (character) => FOLDED_LETTERS.get(character) ?? character);

/** Both cases of each special letter, with its plain form. */
export const specialLetters = (): [letter: string, plain: string][] =>
  [...FOLDED_LETTERS].filter(([letter]) => letter.toLowerCase() in SPECIAL_LETTERS);

/** SQL that applies `replace()` for each pair. */
export const replacing = (text: string, pairs: readonly (readonly [from: string, to: string])[]): string =>
  pairs.reduce((inner, [from, to]) => `replace(${inner}, '${from}', '${to}')`, text);
