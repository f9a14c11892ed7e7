import { type FieldSpec, titleColumn } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { splitNumbered } from "../service/typed-names.ts";
import { type CellRow, idIn, namesIn } from "./cells.ts";
import { NameIndex } from "./name-index.ts";

/** A column that refers to other rows. In one that is `byId`, a plain number is an id. */
export interface ReferringColumn {
  name: string;
  spec: FieldSpec;
  target: Model;
  byId: boolean;
}

/** Which rows of a file name each other, as those of a tree do. It depends on the file alone, so a resumed import has the same order. */
export class FileTree {
  readonly #columns: readonly ReferringColumn[];
  readonly #title: string;
  readonly #names: NameIndex;
  readonly #titles = new Map<number, string | undefined>();
  readonly #byId = new Map<number, number>();

  /** `columns` are those that refer to the model's own rows. */
  constructor(model: Model, columns: readonly ReferringColumn[]) {
    this.#columns = columns;
    this.#title = titleColumn(model) ?? "";
    this.#names = new NameIndex(model);
  }

  /** Call it for every row, before anything else. */
  see({ number, values }: CellRow): void {
    const id = idIn(values.id);
    if (id !== undefined && !this.#byId.has(id)) this.#byId.set(id, number);
    this.#names.add(values, number);
    this.#titles.set(number, values[this.#title]?.trim());
  }

  /** The numbers of the other rows that a text in the row `own` may stand for. Any id in it is one of the file's. */
  rowsNamed(text: string, { byId }: ReferringColumn, own: number): number[] {
    if (byId && /^\d{1,15}$/.test(text)) return [this.#byId.get(Number(text)) ?? []].flat();
    const named = this.#names.named(text).filter((number) => number !== own);
    const exact = named.filter((number) => this.#titles.get(number) === text);
    if (named.length > 0) return exact.length === 1 ? exact : named;
    const { id = 0, name } = splitNumbered(text) ?? {};
    const number = this.#byId.get(id);
    return number !== undefined && (name === undefined || this.#names.named(name).includes(number)) ? [number] : [];
  }

  /** The rows, each after those that it names. One that must wait is held in memory, and those of a circle come last. */
  async *parentsFirst<T extends CellRow>(rows: AsyncIterable<T>): AsyncGenerator<T> {
    const given = new Set<number>();
    const waiting = new Map<number, T[]>();
    const blockerOf = (row: T): number | undefined => this.#parentsOf(row).find((number) => !given.has(number));
    function* release(first: T, isForced: boolean): Generator<T> {
      const ready = [first];
      for (const row of ready) {
        const blocker = isForced && row === first ? undefined : blockerOf(row);
        if (given.has(row.number)) continue;
        if (blocker === undefined) {
          given.add(row.number);
          yield row;
          for (const child of waiting.get(row.number) ?? []) ready.push(child);
          waiting.delete(row.number);
        } else if (!waiting.get(blocker)?.push(row)) waiting.set(blocker, [row]);
      }
    }
    for await (const row of rows) yield* release(row, false);
    const left = [...waiting.values()].flat().sort((one, other) => one.number - other.number);
    for (const row of left) yield* release(row, true);
  }

  #parentsOf({ number, values }: CellRow): number[] {
    return this.#columns.flatMap((column) =>
      namesIn(column.spec, values[column.name]).flatMap((text) => {
        const rows = this.rowsNamed(text, column, number);
        return rows.length === 1 && rows[0] !== number ? rows : [];
      }),
    );
  }
}
