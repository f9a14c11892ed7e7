import { hash, randomInt } from "node:crypto";
import { crc32 } from "node:zlib";
import { type FieldSpec, type Fields, type Row, specsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import type { Scope } from "../service/scope.ts";
import { countersOf, lockCounter } from "../service/sequences.ts";
import { type Cells, holdsText, tidyCell } from "./cells.ts";
import { numberForms } from "./converted.ts";

// A mark is `pw.<origin>.<entries>`, and in an .xlsx file `.<time zone>`. An entry is two letters for a column, and five
// for a checksum of its value. Their order doesn't count, so a mark outlasts a change of the model's fields.
const MARK = /^pw\.(\w{8})\.((?:[\w+]{7})+)(?:\.([\w/+-]{1,64}))?$/;
const LETTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_+";
const ORIGIN_COUNTER = "origin of exports";

/** The heading of an export's last column. @internal */
export const EXPORT_MARK = "export_mark";

function checksum(text: string, letters: number): string {
  const sum = crc32(text);
  let written = "";
  for (let place = 0; place < letters; place++) written += LETTERS[(sum >>> (6 * place)) & 63];
  return written;
}

const entryOf = (column: string, text: string): string => checksum(column, 2) + checksum(`${column} ${text}`, 5);

// A row's name may change while the row stays, so a reference has a second entry, for its ids.
const refers = ({ target, type }: FieldSpec): boolean => target !== undefined || type === "many";
const idsEntry = (name: string, value: unknown): string => entryOf(`${name} ids`, String(value ?? ""));
const numberEntry = (name: string, number: string): string => entryOf(`${name} as a number`, number);

/** What tells this model's exports from those of any other workspace or installation. A workspace has none before its first. @internal */
export async function originOf(scope: Scope, model: Model, { create = false } = {}): Promise<string | undefined> {
  const { db, actor } = scope;
  const digest = (...parts: unknown[]): string => hash("sha256", JSON.stringify([model.table, ...parts])).slice(0, 8);
  if (!model.tenant) return digest(actor.user.id, actor.user.created_at);
  let number = (await countersOf(scope).where("name", ORIGIN_COUNTER).first())?.last;
  if (create)
    number ??= await db.transaction(() => lockCounter(scope, ORIGIN_COUNTER, randomInt(1, 2 ** 48)), { attempts: 3 });
  return number === undefined ? undefined : digest(actor.tenant?.id, number);
}

/** Gives the function that writes a row's mark. `timeZone` is that of the file's times, if they don't name it. */
export function markWriter(fields: Fields, origin = "", timeZone?: string): (row: Row, cells: Cells) => string {
  const specs = specsOf(fields).filter(([, spec]) => !spec.fields);
  return (row, cells) => {
    let entries = entryOf("id", String(row.id));
    if (cells.total !== undefined && !fields.total) entries += entryOf("total", tidyCell(undefined, cells.total));
    for (const [name, spec] of specs) {
      const cell = tidyCell(spec, cells[name] ?? "");
      entries += entryOf(name, cell);
      if (holdsText(spec)) for (const number of numberForms(cell)) entries += numberEntry(name, number);
      if (refers(spec)) entries += idsEntry(name, row[name]);
    }
    return `pw.${origin}.${entries}${timeZone ? `.${timeZone}` : ""}`;
  };
}

/** What an export noted about a row: where it came from, and a checksum of each cell. It hides nothing and proves nothing. @internal */
export class ExportMark {
  readonly origin: string;
  readonly timeZone: string | undefined;
  readonly #entries: string[];

  private constructor([, origin = "", entries = "", timeZone]: RegExpExecArray) {
    this.origin = origin;
    this.timeZone = timeZone;
    this.#entries = entries.match(/.{7}/g) ?? [];
  }

  static read(cell: string | undefined): ExportMark | undefined {
    const parts = cell ? MARK.exec(cell.trim()) : null;
    return parts ? new ExportMark(parts) : undefined;
  }

  isOfRecord(id: number | undefined): boolean {
    return this.#entries.includes(entryOf("id", String(id)));
  }

  /** Whether the export wrote this very cell. */
  wrote(name: string, spec: FieldSpec | undefined, cell: string): boolean {
    return this.#entries.includes(entryOf(name, tidyCell(spec, cell)));
  }

  /** Whether the export wrote a text, such as `007`, of which a spreadsheet has made this number. */
  wroteAsText(name: string, cell: string): boolean {
    return this.#entries.includes(numberEntry(name, cell));
  }

  /** Whether a field of the record has changed since the export. `cell` is what an export would write for it now. */
  isOutdated(name: string, spec: FieldSpec, record: Row, cell: string): boolean {
    const now = refers(spec) ? idsEntry(name, record[name]) : entryOf(name, tidyCell(spec, cell));
    // A field that was added since has no entry.
    return !this.#entries.includes(now) && this.#entries.some((entry) => entry.startsWith(now.slice(0, 2)));
  }
}
