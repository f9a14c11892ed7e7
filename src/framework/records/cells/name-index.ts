import { failure, type Result, success } from "#framework/errors";
import {
  excerpt,
  type FieldSpec,
  isNumbered,
  namingColumns,
  type Row,
  titleColumn,
  titleOf,
  type Values,
} from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { comparisonKey } from "../compare.ts";
import { choosable } from "../service/names.ts";
import type { Scope } from "../service/scope.ts";
import { splitNumbered } from "../service/typed-names.ts";

/** Numbers, such as ids, by the names and unique values of their rows. It holds no more than those. */
export class NameIndex {
  readonly #model: Model;
  readonly #columns: { name: string; spec: FieldSpec | undefined; numbers: Map<string, number | number[]> }[];

  constructor(model: Model) {
    this.#model = model;
    this.#columns = namingColumns(model).map(([name, spec]) => ({ name, spec, numbers: new Map() }));
  }

  /** The ids of the rows that an actor may choose. A member goes by their address too. */
  static async of(scope: Scope, target: Model): Promise<NameIndex> {
    const index = new NameIndex(target);
    const rows = choosable(scope, target).select("id", ...index.#columns.map(({ name }) => name));
    for await (const row of rows.stream() as AsyncIterable<Row>) index.add(row, row.id);
    return index;
  }

  add(values: Values, number: number): void {
    for (const { name, spec, numbers } of this.#columns) {
      if ((values[name] ?? "") === "") continue;
      // A long title is shown, and exported, cut short.
      const text = name === titleColumn(this.#model) ? titleOf(this.#model, { id: 0, ...values }) : values[name];
      const key = comparisonKey(spec, text);
      const others = numbers.get(key);
      if (Array.isArray(others)) others.push(number);
      else numbers.set(key, others === undefined ? number : [others, number]);
    }
  }

  /** The numbers of all that go by this text. */
  named(text: string): number[] {
    return [...new Set(this.#columns.flatMap(({ spec, numbers }) => numbers.get(comparisonKey(spec, text)) ?? []))];
  }

  /** The id that a cell stands for: a name that only one row has, or with `numbered`, `#` and an id, which the caller must check. */
  find(cell: string, t: Translator, { numbered }: { numbered: boolean }): Result<number, string> {
    const [id, other] = this.named(cell);
    if (id && !other) return success(id);
    const given = numbered && !id ? splitNumbered(cell) : undefined;
    const [withThatNumber] = given?.name === undefined && given ? this.named(String(given.id)) : [];
    if (withThatNumber && withThatNumber !== given?.id && isNumbered(this.#model))
      return failure(t.message('":text" can be a number or an id. For the number, leave out the #.', { text: cell }));
    // "Room #3" is the row whose id is 3 only if that is one of the rooms.
    if (given && (given.name === undefined || this.named(given.name).includes(given.id))) return success(given.id);
    return failure(whyNotFound(cell, t, { isAmbiguous: other !== undefined }));
  }
}

export const whyNotFound = (cell: string, t: Translator, { isAmbiguous }: { isAmbiguous: boolean }): string =>
  t.message(isAmbiguous ? 'Several are called ":text". Give the id of one, such as #12.' : 'None is called ":text".', {
    text: excerpt(cell, 60),
  });
