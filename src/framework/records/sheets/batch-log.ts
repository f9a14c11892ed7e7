import type { Disk } from "#framework/files";
import type { Cell } from "#framework/sheets/internal";
import type { RecordReport } from "../cells/outcome.ts";
import type { RowFate } from "../cells/references.ts";

/** So many rows are saved in one transaction. */
export const BATCH_ROWS = 1000;

/** Why a row was refused. `row` is its number in the file. */
export interface RowError {
  row: number;
  message: string;
}

/** What there is to say about the rows of one batch. */
export interface BatchNotes {
  /** With the row as it was written, to be corrected. */
  errors: (RowError & { cells?: readonly Cell[] })[];
  reports: (RecordReport & { row: number })[];
  /** For a tree, whose later rows refer to these. */
  fates: [row: number, fate: RowFate][];
}

/** The notes of an import's batches, in a file for each that has any. A batch's file is written before it commits. */
export class BatchLog {
  readonly #disk: Disk;
  readonly #prefix: string;

  constructor(disk: Disk, folder: string, stage: "checking" | "importing") {
    this.#disk = disk;
    this.#prefix = `${folder}/${stage}-`;
  }

  /** `done` is the number of rows before the batch. */
  write(done: number, notes: BatchNotes): Promise<void> {
    const path = this.#prefix + done;
    const hasAny = Object.values(notes).some((list) => list.length > 0);
    return hasAny ? this.#disk.put(path, JSON.stringify(notes)) : this.#disk.delete(path);
  }

  /** One kind of note, from the batches of the first `done` rows. */
  async *read<Kind extends keyof BatchNotes>(kind: Kind, done: number): AsyncGenerator<BatchNotes[Kind][number]> {
    for (let before = 0; before < done; before += BATCH_ROWS) {
      const path = this.#prefix + before;
      if (!(await this.#disk.stat(path))) continue;
      const stored = JSON.parse(String(await this.#disk.get(path)));
      // An earlier release stored only a list of errors.
      yield* (Array.isArray(stored) ? { errors: stored } : stored)[kind] ?? [];
    }
  }
}
