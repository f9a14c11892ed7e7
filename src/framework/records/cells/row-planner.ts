import { ConflictError } from "#framework/errors";
import { type Fields, type Links, type Row, titleOf, type Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { Schema } from "#framework/validation";
import { asStored, comparisonKey } from "../compare.ts";
import { blanksOf } from "../service/values.ts";
import { cellOf, cellsReader, idIn } from "./cells.ts";
import { isWhollyUntouched, type MarkedRow } from "./marked-row.ts";
import { keyIn, type Match } from "./matches.ts";
import type { RecordReport, SavedRow } from "./outcome.ts";
import type { Resolved } from "./references.ts";
import { bothChanged, editsOf, refuseStranger } from "./row-edits.ts";
import { RowValues } from "./row-values.ts";

/** What a row would write: a new record's values, or the changes to the one that is `before`. */
export interface Plan extends SavedRow {
  values: Values;
  before?: Row;
  /** Numbers that the row gives a record which has its own. They aren't saved, but mustn't be another's. */
  numbers?: Values;
  /** `links` have the names of what `values` refers to. */
  describe?(links: Links): RecordReport | undefined;
}

interface Options {
  t: Translator;
  input: Schema<object>;
  fixed: Values;
  match: string | undefined;
  origin: string | undefined;
}

/** Decides what one row of a file does. It makes no query, and throws the row's refusal. */
export class RowPlanner {
  readonly #model: Model;
  readonly #fields: Fields;
  readonly #options: Options;
  readonly #values: RowValues;
  readonly #blanks: Values;
  readonly #cellsOf: ReturnType<typeof cellsReader>;

  constructor(model: Model, fields: Fields, options: Options) {
    this.#model = model;
    this.#fields = fields;
    this.#options = options;
    this.#values = new RowValues(fields, options.input, options.t);
    this.#blanks = blanksOf(fields);
    this.#cellsOf = cellsReader(model, fields);
  }

  async create(row: MarkedRow, cells: Resolved): Promise<Plan> {
    const { fixed } = this.#options;
    if (row.own) {
      if (isWhollyUntouched(row.own, this.#fields, row)) return this.#skipped(row);
      throw new ConflictError("This record has been purged since the export. To add it again, empty its id.");
    }
    const values = { ...this.#blanks, ...(await this.#values.ofNew(row, cells)), ...fixed };
    return { kind: "created", values, ignored: [] };
  }

  /** `links` have the names of what the record refers to. */
  async update(row: MarkedRow, cells: Resolved, { record, by, refusal }: Match, links: Links): Promise<Plan> {
    const [model, fields, { t, match, origin }] = [this.#model, this.#fields, this.#options];
    const { exported } = row;
    const mark = exported && exported.origin === origin && exported.isOfRecord(record.id) ? exported : undefined;
    const title = titleOf(model, record);
    if (refusal) {
      if (mark && record[model.deletedAt ?? ""] && isWhollyUntouched(mark, fields, row)) return this.#skipped(row);
      throw refusal;
    }

    const now = this.#cellsOf(record, links);
    const { edited, ignored, converted, outdated } = editsOf(fields, row, record, { now, mark, t });
    const values = await this.#values.changesTo(record, row, cells, edited);
    const changed = Object.keys(values);
    if (changed.length > 0 && outdated.length > 0) throw bothChanged(model, fields, record, outdated, t);
    const renumbered = ignored.filter((name) => fields[name]?.spec.type === "sequence");
    if (!match && by === "id") {
      const keyOf = (name: string, from: Values): string => comparisonKey(fields[name]?.spec, from[name]);
      const different = changed.filter((name) => keyOf(name, values) !== keyOf(name, record));
      refuseStranger(model, fields, record, [...different, ...renumbered], { isExported: mark !== undefined });
    }

    const describe = (named: Links): RecordReport | undefined => {
      const written = (name: string): string => row.values[name] ?? row.ignored[name] ?? "";
      const saved = (name: string): string => {
        const spec = fields[name]?.spec;
        const value = spec?.money?.places === "currency" ? values[name] : spec && asStored(spec, values[name]);
        return spec ? cellOf(spec, value, named) : "";
      };
      const changes: RecordReport["changes"] = [
        ...changed.map((name) => ({ name, to: saved(name) || written(name) })),
        ...ignored.map((name) => ({ name, to: written(name), unsaved: "ignored" as const })),
        ...converted.map((name) => ({ name, to: written(name), unsaved: "converted" as const })),
      ].map((change) => ({ ...change, from: now[change.name] ?? "" }));
      const isOutdated = edited.length === 0 && outdated.length > 0;
      // A spreadsheet may have reformatted every row, and those alone would bury the real changes.
      return changes.length > converted.length || isOutdated ? { title, changes, isOutdated } : undefined;
    };
    const numbers = Object.fromEntries(renumbered.map((name) => [name, keyIn(fields[name]?.spec, row.values[name])]));
    return {
      kind: changed.length > 0 ? "updated" : "unchanged",
      values,
      before: record,
      numbers,
      ignored,
      converted,
      describe,
    };
  }

  /** For an untouched row whose record has been deleted since. It goes by the row's title, which the importer knows. */
  #skipped({ values }: MarkedRow): Plan {
    const report = { title: titleOf(this.#model, { ...values, id: idIn(values.id) }), changes: [], isOutdated: true };
    return { kind: "unchanged", values: {}, ignored: [], describe: () => report };
  }
}
