import { ACCENTS, FOLDED_LETTERS, replacing, SORTED_LENGTH, specialLetters } from "../folding.ts";

// In the "C" collation, lower() changes only A to Z and text sorts by code point, whatever the database's locale is.
const lowerAscii = (text: string): string => `lower(${text} collate "C")`;
const withoutAccents = (text: string): string => `regexp_replace(${text}, '[${ACCENTS}]', '', 'g')`;
const unlessAscii = (text: string, folded: string): string =>
  `(case when octet_length(${text}) = length(${text}) then ${lowerAscii(text)} else ${folded} end)`;

// translate() looks each character up from the start of its list, so the commonest come first and stay as they are.
const COMMONEST = " eaionrlstumcdhgkbpvyfzjwxq0123456789.,-@/оеаинтсрвлкмдпуяыьгзбчхжшюцщэфαοιετσνηυρπκμλ";
const ONE_FOR_ONE = [...FOLDED_LETTERS].filter(([letter, plain]) => letter > "z" && plain.length === 1);
const LIGATURES = [...FOLDED_LETTERS].filter(([, plain]) => plain.length > 1);
const FROM = COMMONEST + ONE_FOR_ONE.map(([letter]) => letter).join("");
const TO = COMMONEST + ONE_FOR_ONE.map(([, plain]) => plain).join("");

export function sortKey(column: string): string {
  const text = `left(${column}, ${SORTED_LENGTH})`;
  return unlessAscii(text, `translate(${replacing(withoutAccents(lowerAscii(text)), LIGATURES)}, '${FROM}', '${TO}')`);
}

// PostgreSQL keeps an index's definition in one page, and the shortcut for ASCII names each column four times.
const MAX_COLUMNS_WITH_SHORTCUT = 16;

/** What a search index holds: text taken apart (NFD), without accents. It is quicker on long text than `translate()`. */
export function indexedText(columns: readonly string[]): string {
  const text = `(${columns.map((column) => `coalesce(${column}, '')`).join(" || ' ' || ")})`;
  const folded = replacing(withoutAccents(`normalize(${lowerAscii(text)}, nfd)`), specialLetters());
  return columns.length > MAX_COLUMNS_WITH_SHORTCUT ? folded : unlessAscii(text, folded);
}
