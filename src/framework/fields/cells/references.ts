import { User } from "#framework/accounts";
import { type FieldErrors, failure, type Result, success, ValidationError } from "#framework/errors";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { titleOf } from "../display.ts";
import type { FieldSpec, Fields, Row, Values } from "../field.ts";
import { idsIn, targetOf } from "../parts.ts";
import { choosable } from "../records/names.ts";
import { held, type Scope } from "../records/scope.ts";
import { folded, importedIn } from "./cells.ts";
import { NameIndex } from "./name-index.ts";

const IDS_AT_ONCE = 5000;

/** A row's cells with each name of another row replaced by its id, and the names that stand for none. */
export interface Resolved {
  values: Record<string, string | string[]>;
  errors: FieldErrors;
}

/** Turns the names in an import's cells into ids. */
export class References {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #t: Translator;
  readonly #fields: { name: string; spec: FieldSpec; target: Model; byId: boolean }[];
  readonly #indexes = new Map<Model, NameIndex>();
  /** The names of rows that a dry run made and took back. */
  readonly #promised = new Set<string>();

  /** `columns` are the file's. In those that are `byId`, a plain number is an id. */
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
    this.#fields = importedIn(fields).flatMap(([name, spec]) => {
      const [target, column] = [targetOf(model, spec), columns.get(name)];
      return target && column ? { name, spec, target, byId: column.byId } : [];
    });
  }

  /** Whether a row may name one from earlier in the file. */
  get isTree(): boolean {
    return this.#fields.some(({ target }) => target === this.#model);
  }

  /** Call it whenever the rows that were `added` may have been rolled back. */
  forgetAdded(): void {
    this.#indexes.delete(this.#model);
  }

  added(row: Row, isDryRun: boolean): void {
    if (!this.isTree) return;
    const name = titleOf(this.#model, row);
    this.#indexes.get(this.#model)?.add(name, row.id);
    if (isDryRun) this.#promised.add(folded(name));
  }

  /** It locks nothing, so that a service's rule can take its own locks first. `hold` follows. */
  async resolve(rows: readonly Readonly<Record<string, string | undefined>>[]): Promise<Resolved[]> {
    const all = rows.map((cells): Resolved => ({ values: { ...(cells as Record<string, string>) }, errors: {} }));
    for (const { name, spec, target, byId } of this.#fields) {
      const index = this.#indexes.get(target) ?? (await NameIndex.of(this.#scope, target));
      this.#indexes.set(target, index);
      const idOf = (text: string): Result<number, string>[] => {
        const found = byId && /^\d{1,15}$/.test(text) ? success(Number(text)) : index.find(text, this.#t);
        return !found.ok && target === this.#model && this.#promised.has(folded(text)) ? [] : [found];
      };
      const wanted = rows.map(({ [name]: cell = "" }) =>
        (spec.type === "many" ? cell.split(/[;\n]/) : [cell]).flatMap((text) => (text.trim() ? idOf(text.trim()) : [])),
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
    for (const { name, spec, target } of this.#fields) {
      if (target === User) continue;
      const ids = records.flatMap((values) => idsIn(values, { name, spec }).map(([, id]) => id));
      const live = await this.#live(target, ids, true);
      if (!ids.every((id) => live.has(id))) throw new ValidationError({ [name]: ["Choose one that exists."] });
    }
  }

  async #live(target: Model, wanted: readonly number[], lock = false): Promise<Set<number>> {
    const [ids, live] = [[...new Set(wanted)], new Set<number>()];
    for (let at = 0; at < ids.length; at += IDS_AT_ONCE) {
      const rows = choosable(this.#scope, target).whereIn("id", ids.slice(at, at + IDS_AT_ONCE));
      for (const id of await held(rows, lock).pluck("id")) live.add(id);
    }
    return live;
  }
}
