import type { Translator } from "#framework/i18n";
import { AmbiguousSheetError } from "../ambiguous-sheet-error.ts";
import { type Cell, excerptOf, isBlank, type Row, textOf } from "../cell.ts";
import type { SheetFormat } from "../formats/column-format.ts";
import { ColumnReader, type SheetColumn } from "../formats/column-reader.ts";
import { SHEET_LIMITS } from "../limits.ts";
import { tooManyColumns, tooManyRows, tooMuchText } from "../refusals.ts";
import { filledRows, findHeader, type Header } from "./header.ts";
import type { SheetSource } from "./source.ts";

export interface SheetOptions<Name extends string = string> {
  /** By name. */
  readonly columns: Readonly<Record<Name, SheetColumn>>;
  /** Gives the language of messages and of months' names, and the zone of a time that names none. */
  readonly t: Translator;
  /** A `SheetFormat` by column, as a form sends it. One that doesn't fit its column is ignored. */
  readonly formats?: Readonly<Record<string, string | undefined>>;
}

export interface SheetRow<Name extends string = string> {
  /** As in a spreadsheet's margin. */
  readonly number: number;
  /** Text in a standard form, and `""` for an empty cell. A column that the file lacks, or that has an error, is absent. */
  readonly values: Readonly<Partial<Record<Name, string>>>;
  /** Translated. One with no `column` is about the whole row. */
  readonly errors: readonly { readonly column?: Name; readonly message: string }[];
}

export interface Sheet<Name extends string = string> {
  /** The columns that the file has, in its order. `format` is there if it was stated, or if any cell needed one. */
  readonly columns: readonly { readonly name: Name; readonly heading: string; readonly format?: SheetFormat }[];
  /** The file's other headings. */
  readonly ignored: readonly string[];
  /** The tab of an .xlsx file that is read. */
  readonly tab: string | undefined;
  /** How many `rows` there are. */
  readonly count: number;
  /** Those below the header that aren't empty. Each call reads the file again. */
  rows(): AsyncGenerator<SheetRow<Name>>;
}

/** A sheet that also gives its header and rows as they are written, with the columns that weren't asked for. */
export interface WholeSheet<Name extends string = string> extends Sheet<Name> {
  readonly headings: readonly Cell[];
  /** Where each of the `columns` is among the cells. */
  readonly places: ReadonlyMap<string, number>;
  rows(): AsyncGenerator<SheetRow<Name> & Pick<Row, "cells">>;
}

interface Found<Name> {
  name: Name;
  heading: string;
  place: number;
  reader: ColumnReader;
}

const SHIFTED = "This row has more cells than the header. Put quotes round text that has the separator in it.";
const TOTAL = "This row looks like a total, so it is left out.";

/**
 * Opens a CSV or .xlsx file. It looks through all of it first, so whatever refuses the file as a whole, an
 * `AmbiguousSheetError` included, is thrown here, before any row is given.
 */
export async function readSheet<Name extends string>(
  source: SheetSource,
  options: SheetOptions<Name>,
): Promise<Sheet<Name>> {
  const { headings: _headings, places: _places, ...sheet } = await readWholeSheet(source, options);
  return {
    ...sheet,
    async *rows() {
      for await (const { number, values, errors } of sheet.rows()) yield { number, values, errors };
    },
  };
}

export async function readWholeSheet<Name extends string>(
  source: SheetSource,
  { columns, t, formats = {} }: SheetOptions<Name>,
): Promise<WholeSheet<Name>> {
  const { gridsOf } = await import("./grids.ts");
  const header = await findHeader(await gridsOf(source), columns);
  const found = [...header.places].map(([key, place]): Found<Name> => {
    // The header holds only keys of `columns`.
    const name = key as Name;
    const heading = excerptOf(header.row.cells[place]);
    return { name, heading, place, reader: new ColumnReader(columns[name], t, formats[name]) };
  });

  checkSize(header.row);
  let count = 0;
  let last: Row | undefined;
  for await (const rows of rowsBelow(header)) {
    for (const row of rows) {
      if (++count > SHEET_LIMITS.rows) throw tooManyRows();
      checkSize(row);
      last = row;
      if (!isShifted(row, header)) for (const { place, reader } of found) reader.see(row.cells[place], row.number);
    }
  }
  const [question, ...more] = found.flatMap(({ name, heading, reader: { question } }) =>
    question ? { column: name, heading, ...question } : [],
  );
  if (question) throw new AmbiguousSheetError([question, ...more]);

  const total = last && count > 2 && isTotal(last, header) ? last.number : undefined;
  return {
    columns: found.map(({ name, heading, reader: { format } }) => ({ name, heading, ...(format && { format }) })),
    ignored: header.ignored,
    tab: header.grid.tab,
    count,
    headings: header.row.cells,
    places: header.places,
    async *rows() {
      for await (const rows of rowsBelow(header)) {
        for (const row of rows) {
          const problem = isShifted(row, header) ? SHIFTED : row.number === total && TOTAL;
          yield problem ? { ...valuesOf(row, []), errors: [{ message: t.message(problem) }] } : valuesOf(row, found);
        }
      }
    },
  };
}

async function* rowsBelow({ grid, row }: Header): AsyncGenerator<Row[]> {
  for await (const rows of filledRows(grid)) yield rows.filter(({ number }) => number > row.number);
}

function checkSize({ number, cells }: Row): void {
  // All that lies past the last column is in one cell, with its delimiters.
  if (/[^\s,;|]/.test(textOf(cells[SHEET_LIMITS.columns]))) throw tooManyColumns();
  if (cells.some((cell) => textOf(cell).length > SHEET_LIMITS.cellCharacters)) throw tooMuchText(number);
}

/** A delimiter that was meant as text moves every later cell into the wrong column. */
const isShifted = ({ cells }: Row, { grid, row }: Header): boolean =>
  !grid.tab && cells.length > row.cells.length && !cells.slice(row.cells.length).every(isBlank);

/** "Total" is also a name, so the rest of the row must be only figures and gaps. */
function isTotal({ cells }: Row, { places }: Header): boolean {
  const [first = "", ...rest] = cells.filter((cell) => !isBlank(cell)).map((cell) => textOf(cell).trim());
  return (
    /^((grand )?total(s|es)?|suma?):?$/i.test(first) &&
    rest.length > 0 &&
    rest.every((text) => !/[\p{L}/:]|\d-\d/u.test(text)) &&
    [...places.values()].some((place) => isBlank(cells[place]))
  );
}

function valuesOf<Name extends string>(
  { number, cells }: Row,
  found: readonly Found<Name>[],
): SheetRow<Name> & Pick<Row, "cells"> {
  const values: Partial<Record<Name, string>> = {};
  const errors: { column: Name; message: string }[] = [];
  for (const { name, place, reader } of found) {
    const result = reader.read(cells[place]);
    if (result.ok) values[name] = result.value;
    else errors.push({ column: name, message: result.reason });
  }
  return { number, values, errors, cells };
}
