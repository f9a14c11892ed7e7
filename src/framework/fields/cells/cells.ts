import type { Translator } from "#framework/i18n";
import { type FieldSpec, type Fields, specsOf } from "../field.ts";
import type { Links } from "../links.ts";
import { withNumber } from "../views/pickers.ts";

/** Whether an import sets it. A status, lines, files and what is never typed are left alone. */
export const isImported = ({ input, upload, fields }: FieldSpec): boolean => Boolean(input && !upload && !fields);

/** The fields that an import sets, with their names. @internal */
export const importedIn = (fields: Fields): [name: string, spec: FieldSpec][] =>
  specsOf(fields).filter(([, spec]) => isImported(spec));

/** A value as a spreadsheet holds it, in the standard form of its type. A reference is its row's name. */
export function cellOf(spec: FieldSpec, value: unknown, links: Links): string {
  if (value === null || value === undefined) return "";
  if (spec.type === "many") {
    const named = [value].flat().map((id) => links.named(spec, Number(id)));
    return named.map(({ id, name }) => (name.includes(";") ? `#${id}` : name)).join("; ");
  }
  if (spec.target) return links.named(spec, Number(value)).name;
  if (spec.upload) return Object(value).name;
  return value instanceof Date ? value.toISOString() : String(value);
}

/** Whether an export could have written this cell for a value. A name that several rows have is written with its number. */
export function isAsExported(cell: string, spec: FieldSpec, value: unknown, links: Links): boolean {
  const name = cellOf(spec, value, links);
  return cell === name || (spec.target !== undefined && cell === withNumber({ id: Number(value), name }));
}

/** What two spellings of one name have in common. */
export const folded = (name: string): string => name.normalize().trim().replace(/\s+/g, " ").toLowerCase();

/** The value of an enum that a cell names, by the value itself or by its label, in any letter case. */
export function choiceIn({ choices = {} }: FieldSpec, cell: string, t: Translator): string {
  if (Object.hasOwn(choices, cell)) return cell;
  const meant = Object.entries(choices).filter(([value, label]) =>
    [value, label, t.message(label)].some((each) => folded(each) === folded(cell)),
  );
  return meant.length === 1 && meant[0] ? meant[0][0] : cell;
}
