import { AppError } from "#framework/errors";
import { normaliseText } from "#framework/i18n";
import { type Cell, excerptOf, type Grid, isBlank, type Row, textOf } from "../cell.ts";
import type { SheetColumn } from "../formats/column-reader.ts";
import { refusal, tooManyRows } from "../refusals.ts";

type Columns = Readonly<Record<string, SheetColumn>>;

interface Candidate {
  grid: Grid;
  row: Row;
  /** The name of the column that each cell means. */
  names: (string | undefined)[];
  count: number;
}

/** Where a file's columns are. */
export interface Header {
  grid: Grid;
  row: Row;
  /** From 0, by name. */
  places: Map<string, number>;
  ignored: string[];
}

const HEADER_WITHIN_ROWS = 20;
const ROWS_OF_A_SPREADSHEET = 1_048_576;

/** The batches of a grid's rows that aren't empty. */
export async function* filledRows(grid: Grid): AsyncGenerator<Row[]> {
  for await (const rows of grid.rows()) {
    // Empty rows take time too.
    if (rows.some(({ number }) => number > ROWS_OF_A_SPREADSHEET)) throw tooManyRows();
    yield rows.filter(({ cells }) => !cells.every(isBlank));
  }
}

/** The header is the row near the top, of any of the grids, that names the most columns. */
export async function findHeader(grids: readonly Grid[], columns: Columns): Promise<Header> {
  const nameOf = namer(columns);
  const problems: AppError[] = [];
  let best: Candidate | undefined;
  for (const grid of grids) {
    try {
      for await (const row of topRows(grid)) {
        const names = row.cells.map(nameOf);
        const candidate = { grid, row, names, count: new Set(names.filter(Boolean)).size };
        if (!best || isBetter(candidate, best)) best = candidate;
      }
    } catch (error) {
      // The wrong delimiter can make good quotes look bad.
      if (!(error instanceof AppError) || grid.tab) throw error;
      problems.push(error);
    }
  }
  if (best && best.count > 0) return headerOf(best, columns);
  if (problems.length === grids.length) throw problems[0];
  if (!best) throw refusal("The file is empty.");
  throw refusal("No row near the top names the columns. Add one, with any of: :columns.", {
    columns: labelsOf(Object.keys(columns), columns),
  });
}

async function* topRows(grid: Grid): AsyncGenerator<Row> {
  let seen = 0;
  for await (const rows of filledRows(grid)) {
    for (const row of rows) {
      yield row;
      if (++seen === HEADER_WITHIN_ROWS) return;
    }
  }
}

/** Of two that name as many, the wider wins, over a title or the wrong delimiter. Of two tabs, the first does. */
function isBetter(one: Candidate, other: Candidate): boolean {
  if (one.count !== other.count) return one.count > other.count;
  if (one.grid !== other.grid) return !one.grid.tab && one.names.length > other.names.length;
  const width = ({ row }: Candidate): number => row.cells.filter((cell) => !isBlank(cell)).length;
  return width(other) === 1 && width(one) > 1;
}

function headerOf({ grid, row, names }: Candidate, columns: Columns): Header {
  const places = new Map<string, number>();
  const ignored: string[] = [];
  for (const [place, cell] of row.cells.entries()) {
    const name = names[place];
    if (name && places.has(name)) throw refusal("The column :heading is there twice.", { heading: excerptOf(cell) });
    if (name) places.set(name, place);
    else if (!isBlank(cell)) ignored.push(excerptOf(cell));
  }
  const missing = Object.keys(columns).filter((name) => columns[name]?.required && !places.has(name));
  if (missing.length > 0)
    throw refusal("The file has no column for: :columns.", { columns: labelsOf(missing, columns) });
  return { grid, row, places, ignored };
}

const labelsOf = (names: readonly string[], columns: Columns): string =>
  names.map((name) => columns[name]?.labels?.[0] ?? name).join(", ");

/** `Due date *`, `due_date` and `DueDate` are the same. */
const folded = (text: string): string =>
  normaliseText(text, "NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}%#]/gu, "");

/** An exact heading wins over a folded one, and a name over a label. One that two columns share means neither. */
export function namer(columns: Columns): (cell: Cell) => string | undefined {
  const names = Object.keys(columns).map((name) => [name, name] as const);
  const labels = Object.entries(columns).flatMap(([name, { labels = [] }]) =>
    labels.map((each) => [each, name] as const),
  );
  const tiers = [(text: string) => text.trim(), folded].flatMap((keyOf) =>
    [names, labels].map((pairs) => ({ keyOf, meant: Map.groupBy(pairs, ([heading]) => keyOf(heading)) })),
  );
  return (cell) => {
    const text = textOf(cell).slice(0, 200);
    const pairs = tiers.map(({ keyOf, meant }) => meant.get(keyOf(text) || "\0")).find(Boolean);
    const [name, other] = new Set(pairs?.map(([, each]) => each));
    return other ? undefined : name;
  };
}
