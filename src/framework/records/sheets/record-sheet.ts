import { ValidationError } from "#framework/errors";
import type { Fields } from "#framework/fields/internal";
import { isTimeZone, type Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import {
  ColumnReader,
  excerptOf,
  namer,
  type Row,
  readWholeSheet,
  type SheetOptions,
  type SheetRow,
  type SheetSource,
  signIn,
  textOf,
  type WholeSheet,
} from "#framework/sheets/internal";
import type { Actor } from "../access/actor.ts";
import { type CellRow, importedIn } from "../cells/cells.ts";
import { EXPORT_MARK, ExportMark, originOf } from "../cells/export-mark.ts";
import type { Records } from "../service/records.ts";
import { columnsFor, headingOf, ignoredColumnsFor } from "./columns.ts";

/** The marks of so many rows tell where a file came from. */
const MARKS_READ = 1000;

/** Who imports. A request will do. */
export type Importer<M extends Model> = Actor<M> & { t: Translator; appCurrency?: string };

export type RecordRow = CellRow & SheetRow & Row;

/** A file, read as one model's records. */
export interface RecordSheet extends Omit<WholeSheet, "rows"> {
  /** That of this workspace's exports. */
  readonly origin: string | undefined;
  /** Whether it is an export of this model from this workspace, so that its ids are ours. */
  readonly isOwnExport: boolean;
  rows(): AsyncGenerator<RecordRow>;
}

export async function openSheet<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Importer<M>,
  source: SheetSource,
  { formats }: Pick<SheetOptions, "formats">,
): Promise<RecordSheet> {
  const [{ model }, fields, { t, appCurrency: currency }] = [records, records.fieldsSeenBy(actor), actor];
  const read = (timeZone?: string): Promise<WholeSheet> =>
    readWholeSheet(source, { t, formats, columns: columnsFor(fields, t, { currency, timeZone }) });
  let sheet = await read();
  const markPlace = sheet.headings.map(namer({ [EXPORT_MARK]: {} })).indexOf(EXPORT_MARK);
  const marks = markPlace < 0 ? [] : await firstMarks(sheet, markPlace);
  // An .xlsx export has its times on the clock of whoever made it.
  const timeZone = marks.map((mark) => mark.timeZone).find((zone) => zone && isTimeZone(zone));
  const hasTimes = sheet.columns.some(({ name }) => fields[name]?.spec.type === "datetime");
  if (hasTimes && timeZone && timeZone !== t.timeZone) sheet = await read(timeZone);

  const compared = ignoredColumnsFor(model, fields, t, { currency, timeZone });
  const readPlaces = new Set(sheet.places.values());
  const others = sheet.headings.map(namer(compared)).flatMap((name, place) => {
    const column = name && !readPlaces.has(place) && compared[name];
    return column ? { name, place, reader: new ColumnReader(column, t, undefined) } : [];
  });
  const origin = await originOf(records.scopeOf(actor), model);
  return {
    ...sheet,
    ignored: sheet.ignored.filter((heading) => heading !== excerptOf(sheet.headings[markPlace])),
    origin,
    isOwnExport: marks.length > 0 && marks.every((mark) => mark.origin === origin),
    async *rows() {
      for await (const row of sheet.rows()) {
        const { cells } = row;
        const ignored: Record<string, string> = {};
        for (const { name, place, reader } of others) {
          const found = reader.read(cells[place]);
          if (found.ok) ignored[name] = found.value;
        }
        const isText = (name: string): boolean =>
          sheet.tab !== undefined && typeof cells[sheet.places.get(name) ?? -1] === "string";
        const signOf = (name: string): string | undefined => signIn(textOf(cells[sheet.places.get(name) ?? -1]));
        yield { ...row, ignored, mark: textOf(cells[markPlace]), isText, signOf };
      }
    },
  };
}

async function firstMarks(sheet: WholeSheet, place: number): Promise<ExportMark[]> {
  const marks: ExportMark[] = [];
  for await (const { cells } of sheet.rows()) {
    const mark = ExportMark.read(textOf(cells[place]));
    if (mark && marks.push(mark) === MARKS_READ) break;
  }
  return marks;
}

/** The columns of a file that can find a row's record: `id`, and the unique fields. */
export const matchesIn = (fields: Fields, { columns }: Pick<RecordSheet, "columns">): string[] =>
  ["id", ...importedIn(fields).flatMap(([name, { unique }]) => (unique ? name : []))].filter((name) =>
    columns.some((column) => column.name === name),
  );

/** The match that is safe to offer first. Ids and numbers from elsewhere overlap ours by chance, as names and addresses don't. */
export const usualMatch = (fields: Fields, sheet: RecordSheet): string =>
  matchesIn(fields, sheet).find((name) => (name === "id" ? sheet.isOwnExport : fields[name]?.spec.input)) ?? "none";

/** The `match` that was asked for, by its field's name. It throws if the file can't be matched that way. */
export function checkedMatch(
  fields: Fields,
  sheet: Pick<RecordSheet, "columns">,
  match: string,
  t: Translator,
): string {
  const choices = ["none", ...matchesIn(fields, sheet)];
  const found = choices.find((name) => match === name || match === headingOf(fields, name));
  if (found) return found;
  const message = "Match by id or a unique field that the file has, or by none. Here that is one of: :choices.";
  throw new ValidationError({ match: [t.message(message, { choices: choices.join(", ") })] });
}
