import { type Sql, sql } from "#framework/database";
import { UsageError } from "#framework/errors";
import { NOTHING, requireText } from "./comparisons.ts";
import type { Field, Shortcut, State } from "./state.ts";
import { digitsPattern, foldWord, wordPattern, wordsOf } from "./word-pattern.ts";

/** Where `searchWords` looks for a word. */
interface Places {
  fields: readonly Field[];
  phones: readonly Field[];
  /** A further condition that a row may meet in place of containing the word. */
  alternative(word: string): Sql | undefined;
}

/** The names of the fields, if the model lists them all under `search`. */
export function indexedColumns({ model }: State, fields: readonly Field[]): string[] | undefined {
  const names = fields.map(({ name = "" }) => name);
  const isListed = fields.every(({ alias, name = "" }) => alias === model.table && model.schema.search?.includes(name));
  return isListed && names.length > 0 ? names : undefined;
}

/** The condition of `searchWords`, and how an index can lead to its rows. Text with no words has neither. */
export function wordSearch(
  state: State,
  text: unknown,
  { fields, phones, alternative }: Places,
): { condition?: Sql; shortcut?: Shortcut } {
  if (typeof text !== "string") throw new UsageError("BAD_VALUE", "searchWords() was given no text.", "Pass a string.");
  for (const field of [...fields, ...phones]) requireText(field, text);
  if (text.includes("\0")) return { condition: NOTHING };
  const matching = (among: readonly Field[], pattern: string): Sql[] =>
    among.map((field) => state.db.dialect.matches(field.sql, { parts: [pattern], atStart: false, atEnd: false }));
  const words = wordsOf(text).map((word) => {
    const digits = /\d/.test(text) ? digitsPattern(word) : undefined;
    const elsewhere = [...(digits === undefined ? [] : matching(phones, digits)), alternative(word) ?? []].flat();
    const ways = [...matching(fields, wordPattern(word)), ...elsewhere];
    const condition = ways.length > 0 ? sql`(${sql.join(ways, sql` or `)})` : NOTHING;
    // The index knows only the text, so it can't be asked for a word that may match in another way.
    return { condition, indexed: elsewhere.length === 0 ? [foldWord(word)] : [] };
  });
  if (words.length === 0) return {};
  const conditions = words.map((word) => word.condition);
  const condition = sql`(${sql.join(conditions, sql` and `)})`;
  const columns = indexedColumns(state, fields);
  const texts = words.flatMap((word) => word.indexed);
  return { condition, shortcut: columns && { columns, texts, condition, ignoresAccents: true } };
}
