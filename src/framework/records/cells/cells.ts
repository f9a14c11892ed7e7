import {
  type FieldSpec,
  type Fields,
  type Links,
  type Row,
  recordTotal,
  specsOf,
  withNumber,
} from "#framework/fields/internal";
import { normaliseText, type Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { folded } from "../compare.ts";

/** A record as text, by field. It has `id`, its author, its times and the total of its lines too. */
export type Cells = Record<string, string>;

/** A row of a file. @internal */
export interface CellRow {
  /** As in a spreadsheet's margin. */
  readonly number: number;
  /** By field, each in the standard form of its type. */
  readonly values: Readonly<Record<string, string | undefined>>;
  /** The same for the columns that an export has and an import doesn't set, such as the status. */
  readonly ignored: Readonly<Record<string, string | undefined>>;
  /** What an export wrote in its last column. */
  readonly mark: string | undefined;
  /** Whether the file states that this cell is text, so that no spreadsheet has made a number of it. */
  isText(name: string): boolean;
  /** The currency's sign or code that the file has beside this number. */
  signOf(name: string): string | undefined;
}

/** Whether an import can change it. A status, lines, files and what is never typed are left alone. */
export const isImported = ({ input, upload, fields }: FieldSpec): boolean => Boolean(input && !upload && !fields);

/** The fields that an import sets, with their names. It sets a sequence only for a new record. @internal */
export const importedIn = (fields: Fields): [name: string, spec: FieldSpec][] =>
  specsOf(fields).filter(([, spec]) => isImported(spec) || spec.type === "sequence");

/** Whether its cell is a text or a name, and not a number, a day or a truth value. */
export const holdsText = (spec: FieldSpec): boolean =>
  !holdsNumber(spec) && !/^(date|datetime|boolean)$/.test(spec.type);

export const holdsNumber = ({ type, numbering }: FieldSpec): boolean =>
  /^(integer|decimal|money|sequence)$/.test(type) && !numbering?.format;

/** A value as a spreadsheet holds it, in the standard form of its type. A reference is its row's name. */
export function cellOf(spec: FieldSpec, value: unknown, links: Links): string {
  if (value === null || value === undefined) return "";
  if (spec.type === "many") {
    const named = [value].flat().map((id) => links.named(spec, Number(id)));
    return named.map(({ id, name }) => (name.includes(";") ? `#${id}` : name)).join("; ");
  }
  if (spec.type === "tags") return [value].flat().join(", ");
  if (spec.target) return links.named(spec, Number(value)).name;
  if (spec.upload) return Object(value).name;
  return value instanceof Date ? value.toISOString() : String(value);
}

/** Gives the function from a record to its cells. */
export function cellsReader(model: Model, fields: Fields): (row: Row, links: Links) => Cells {
  const [total, { author = "" }] = [recordTotal(fields), accessOf(model)];
  const specs = specsOf(fields).filter(([, spec]) => !spec.fields);
  return (row, links) => {
    const cells: Cells = {
      id: String(row.id),
      created_at: Object(row.created_at).toISOString?.() ?? "",
      updated_at: Object(row.updated_at).toISOString?.() ?? "",
      author: links.authors.get(row[author]) ?? "",
    };
    if (total) cells.total = total(row);
    for (const [name, spec] of specs) cells[name] = cellOf(spec, row[name], links);
    return cells;
  };
}

/** A cell without what a program that saves the file may change: line ends, how accents are encoded, and a fraction's last zeros. */
export function tidyCell(spec: FieldSpec | undefined, cell: string): string {
  const isNumber = !spec || holdsNumber(spec);
  if (isNumber && /^-?\d+\.\d+$/.test(cell)) return cell.replace(/\.?0+$/, "");
  return normaliseText(cell.replace(/\r\n?/g, "\n"));
}

/** Whether an export could have written this cell for a value. A name that several rows have is written with its number. */
export function isAsExported(cell: string, spec: FieldSpec | undefined, exported: string, value: unknown): boolean {
  if (cell === exported || tidyCell(spec, cell) === tidyCell(spec, exported)) return true;
  return spec?.target !== undefined && cell === withNumber({ id: Number(value), name: exported });
}

/** The names in a cell that refers to other rows. */
export const namesIn = ({ type }: FieldSpec, cell = ""): string[] =>
  (type === "many" ? cell.split(/[;\n]/) : [cell]).map((text) => text.trim()).filter(Boolean);

/** The id in an `id` cell. */
export function idIn(cell = ""): number | undefined {
  const id = /^\s*#?(\d{1,15})\s*$/.exec(cell)?.[1];
  return id ? Number(id) : undefined;
}

/** The number in a sequence's cell, if it can be one. */
export function numberIn({ numbering }: FieldSpec, cell = ""): number | string | undefined {
  if (numbering?.format) return numbering.format.read(cell.trim()) && cell.trim();
  const number = /^0*([1-9]\d{0,11})(\.0+)?$/.exec(cell)?.[1];
  return number ? Number(number) : undefined;
}

/** The value of an enum that a cell names, by the value itself or by its label, in any letter case. */
export function choiceIn({ choices = {} }: FieldSpec, cell: string, t: Translator): string {
  if (Object.hasOwn(choices, cell)) return cell;
  const meant = Object.entries(choices).filter(([value, label]) =>
    [value, label, t.message(label)].some((each) => folded(each) === folded(cell)),
  );
  return meant.length === 1 && meant[0] ? meant[0][0] : cell;
}
