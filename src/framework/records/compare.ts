import { isDeepStrictEqual } from "node:util";
import { decimal } from "#framework/decimal";
import { type FieldSpec, type Fields, specsOf, type Values } from "#framework/fields/internal";
import { normaliseText } from "#framework/i18n";
import { normaliseEmail } from "#framework/validation";

/** A value as it would be read back after saving: `"1027"` is `"1027.00"`, and a list of ids is in order. */
export function asStored(spec: FieldSpec, value: unknown): unknown {
  if (typeof value === "string" && spec.column?.spec.type === "decimal" && /^-?\d+(\.\d+)?$/.test(value)) {
    const rounded = decimal(value).round(spec.column.spec.scale ?? 0, "down");
    // One with too many places is left for its column to refuse.
    return decimal(rounded).compare(value) === 0 ? rounded : value;
  }
  if (!Array.isArray(value)) return value;
  const { fields } = spec;
  if (fields) return value.map((line) => allAsStored(fields, line));
  if (spec.type === "tags") return [...new Set(value)].sort();
  return spec.type === "many" ? [...new Set(value)].sort((a, b) => a - b) : value;
}

/** `asStored` for each value that is a field's. */
export function allAsStored(fields: Fields, values: Values): Values {
  const stored = { ...values };
  for (const [name, spec] of specsOf(fields)) if (name in values) stored[name] = asStored(spec, values[name]);
  return stored;
}

/** Whether saving `value` would leave `stored` as it is. */
export const isSameValue = (spec: FieldSpec, value: unknown, stored: unknown): boolean =>
  value === stored || isDeepStrictEqual(asStored(spec, value), asStored(spec, stored));

/** What two spellings of one name have in common. */
export const folded = (name: string): string => normaliseText(name).trim().replace(/\s+/g, " ").toLowerCase();

const literally = (text: string): string => text.replace(/[\\%_]/g, "\\$&");

interface Spelling {
  key(text: string): string;
  /** A `like` pattern that at least every spelling of this key matches. */
  pattern(key: string): string;
}

const NAME: Spelling = { key: folded, pattern: (key) => key.split(" ").map(literally).join("%") };

// The kinds that are stored as they were typed, and can be typed in several ways.
const SPELLINGS: Partial<Record<FieldSpec["type"], Spelling>> = {
  string: NAME,
  text: NAME,
  markdown: NAME,
  // A path may tell capitals apart, and a host never does.
  url: { key: (text) => text.trim().replace(/^[^/]*\/\/[^/?#]*/, (start) => start.toLowerCase()), pattern: literally },
  phone: {
    key: (text) => text.replace(/(?<=\+.*)\(0\)|[\s()./\p{Pd}]/gu, "").replace(/(?<=\d)\D+/g, "x"),
    pattern: (key) => `%${key.match(/\d/g)?.join("%")}%`,
  },
};

/**
 * What two ways to write one value have in common: `Garden` and `GARDEN`, or `202 555 0147` and `(202) 555-0147`.
 * Uniqueness, an import's match and a look-up by name all compare this. With no `spec`, the value is a name.
 */
export function comparisonKey(spec: FieldSpec | undefined, value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (spec?.type === "email") return normaliseEmail(String(value));
  const spelling = spec ? SPELLINGS[spec.type] : NAME;
  return spelling ? spelling.key(String(value)) : String(spec && asStored(spec, value));
}

/** Whether values that the database tells apart can have one `comparisonKey`. */
export const hasSpellings = ({ type }: FieldSpec): boolean => type in SPELLINGS;

/** A `like` pattern for the stored values that may have the `comparisonKey` of this text. */
export function spellingsPattern(spec: FieldSpec | undefined, text: string): string {
  const { pattern } = (spec && SPELLINGS[spec.type]) ?? NAME;
  return pattern(comparisonKey(spec, text));
}

/** A text, or if it is over `length`, the part of it where it begins to differ from another. */
export function aroundDifference(text: string, other: string, length: number): string {
  if (Math.max(text.length, other.length) <= length) return text;
  let same = 0;
  while (same < text.length && text[same] === other[same]) same++;
  const start = Math.max(0, same - length / 4);
  const part = text.slice(start, start + length).replace(/^\p{Surrogate}|\p{Surrogate}$/gu, "");
  return `${start > 0 ? "…" : ""}${part}${start + length < text.length ? "…" : ""}`;
}
