/** How many rows there were of each kind. */
export interface ImportCounts {
  created: number;
  updated: number;
  unchanged: number;
  refused: number;
}

/** How far an import has come. It is stored with each batch, so that the import can go on from there. */
export interface Progress {
  counts: ImportCounts;
  /** By column, the rows with a value there that an import doesn't set. */
  ignoredRows?: Record<string, number>;
  /** By column, the rows in which a spreadsheet has reformatted the stored value. */
  convertedRows?: Record<string, number>;
  /** The records that a preview lists. */
  reported?: number;
  /** The counts that were announced when an earlier attempt failed. */
  announced?: ImportCounts;
}

export const noCounts = (): ImportCounts => ({ created: 0, updated: 0, unchanged: 0, refused: 0 });
export const noProgress = (): Progress => ({
  counts: noCounts(),
  ignoredRows: {},
  convertedRows: {},
  reported: 0,
  announced: undefined,
});
export const importedOf = ({ created, updated, unchanged }: ImportCounts): number => created + updated + unchanged;
export const doneOf = (counts: ImportCounts): number => importedOf(counts) + counts.refused;

/** The rows that nobody has been told of yet. */
export const unannounced = ({ counts, announced = noCounts() }: Progress): ImportCounts => ({
  created: counts.created - announced.created,
  updated: counts.updated - announced.updated,
  unchanged: counts.unchanged - announced.unchanged,
  refused: counts.refused - announced.refused,
});
