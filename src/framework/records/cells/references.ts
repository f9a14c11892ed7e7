import { User } from "#framework/accounts";
import { type FieldErrors, failure, type Result, success, ValidationError } from "#framework/errors";
import type { Fields, Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { idsIn, targetOf } from "../parts.ts";
import { choosable } from "../service/names.ts";
import { lockedIf, lockParents, type Scope } from "../service/scope.ts";
import { idIn, importedIn, namesIn } from "./cells.ts";
import { FileTree, type ReferringColumn } from "./file-tree.ts";
import type { MarkedRow } from "./marked-row.ts";
import { NameIndex, whyNotFound } from "./name-index.ts";

const IDS_AT_ONCE = 5000;

/** A row's cells with each name of another row replaced by its id, and the names that stand for none. */
export interface Resolved {
  values: Record<string, string | string[]>;
  errors: FieldErrors;
}

/** What a row of a file has become: a record with this id, one that a dry run made and took back, or nothing. @internal */
export type RowFate = number | "previewed" | "refused";

/** Turns the names in an import's cells into ids. */
export class References {
  /** There is one if a row may name another row of the file. */
  readonly tree: FileTree | undefined;
  /** For a tree, by the number of each row that has had its turn. */
  readonly fates = new Map<number, RowFate>();
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #t: Translator;
  readonly #columns: ReferringColumn[];
  readonly #indexes = new Map<Model, NameIndex>();

  /** `columns` are the file's. */
  constructor(
    scope: Scope,
    model: Model,
    fields: Fields,
    t: Translator,
    columns: ReadonlyMap<string, { byId: boolean }>,
  ) {
    this.#scope = scope;
    this.#model = model;
    this.#t = t;
    this.#columns = importedIn(fields).flatMap(([name, spec]) => {
      const [target, column] = [targetOf(model, spec), columns.get(name)];
      return target && column ? { name, spec, target, byId: column.byId } : [];
    });
    const toOwnRows = this.#columns.filter(({ target }) => target === model);
    this.tree = toOwnRows.length > 0 ? new FileTree(model, toOwnRows) : undefined;
  }

  /** It locks nothing, so that a service's rule can take its own locks first. `hold` follows. */
  async resolve(rows: readonly MarkedRow[]): Promise<Resolved[]> {
    const all = rows.map(({ values }): Resolved => ({ values: { ...(values as Record<string, string>) }, errors: {} }));
    for (const column of this.#columns) {
      const { name, spec, target } = column;
      const index = this.#indexes.get(target) ?? (await NameIndex.of(this.#scope, target));
      this.#indexes.set(target, index);
      const wanted = rows.map((row) =>
        namesIn(spec, row.values[name]).flatMap((text) => this.#idOf(text, column, row, index) ?? []),
      );
      const live = await this.#live(
        target,
        wanted.flat().flatMap((found) => (found.ok ? found.value : [])),
      );
      const missing = failure(target === User ? "Choose a member of this workspace." : "Choose one that exists.");
      for (const [place, { values, errors }] of all.entries()) {
        const found = wanted[place]?.map((each) => (each.ok && !live.has(each.value) ? missing : each)) ?? [];
        const ids = found.flatMap((each) => (each.ok ? String(each.value) : []));
        if (ids.length < found.length) errors[name] = found.flatMap((each) => (each.ok ? [] : each.reason)).slice(0, 3);
        values[name] = spec.type === "many" ? ids : (ids[0] ?? "");
      }
    }
    return all;
  }

  /** Locks what new records refer to against deletion until the transaction ends, and throws if any of it has gone. */
  async hold(records: readonly Values[]): Promise<void> {
    for (const { name, spec, target } of this.#columns) {
      if (target === User) continue;
      const ids = records.flatMap((values) => idsIn(values, { name, spec }).map(([, id]) => id));
      const live = await this.#live(target, ids, true);
      if (!ids.every((id) => live.has(id))) throw new ValidationError({ [name]: ["Choose one that exists."] });
    }
  }

  /** Nothing stands for a row that a dry run has taken back. A row of the file comes before a stored one of its name. */
  #idOf(text: string, column: ReferringColumn, row: MarkedRow, index: NameIndex): Result<number, string> | undefined {
    const [t, isOwnModel] = [this.#t, column.target === this.#model];
    const [inFile, other] = (isOwnModel && this.tree?.rowsNamed(text, column, row.number)) || [];
    if (other !== undefined) return failure(whyNotFound(text, t, { isAmbiguous: true }));
    const fate = this.fates.get(inFile ?? 0);
    if (fate === "previewed") return undefined;
    if (fate === "refused")
      return failure(t.message("This is in row :row, which was refused.", { row: String(inFile) }));
    if (fate) return success(fate);
    const found = this.#storedId(text, column, row, index);
    // A row comes after those that it names, unless they name it too.
    if (found.ok || inFile === undefined) return found;
    return failure(t.message("Row :row and this one are each under the other.", { row: String(inFile) }));
  }

  #storedId(text: string, column: ReferringColumn, row: MarkedRow, index: NameIndex): Result<number, string> {
    const t = this.#t;
    if (!column.byId || !/^\d{1,15}$/.test(text)) return index.find(text, t, { numbered: !row.isFromElsewhere });
    // Where the row's own id isn't one of ours, nor are those that it refers to.
    if (idIn(row.values.id) === undefined || row.keys.some(([name]) => name === "id")) return success(Number(text));
    const message =
      "The file's ids are from elsewhere. Give a name or a unique value, or write #:id if this id is from here.";
    return failure(t.message(message, { id: text }));
  }

  async #live(target: Model, wanted: readonly number[], lock = false): Promise<Set<number>> {
    const [all, live] = [[...new Set(wanted)], new Set<number>()];
    for (let at = 0; at < all.length; at += IDS_AT_ONCE) {
      const ids = all.slice(at, at + IDS_AT_ONCE);
      if (lock) await lockParents(this.#scope, target, ids);
      for (const id of await lockedIf(choosable(this.#scope, target).whereIn("id", ids), lock).pluck("id"))
        live.add(id);
    }
    return live;
  }
}
