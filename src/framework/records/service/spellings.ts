import { randomInt } from "node:crypto";
import { User } from "#framework/accounts";
import type { FieldSpec, Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { visibleRows } from "../access/visible-rows.ts";
import { comparisonKey, hasSpellings, spellingsPattern } from "../compare.ts";
import { type Rows, rowsOf, type Scope, withDeleted } from "./scope.ts";
import { countersOf, lockCounter } from "./sequences.ts";

type Unique = readonly [name: string, spec: FieldSpec];

/** The rows among which a value must be unique: the workspace's or the user's, deleted or not. */
export const rivalsOf = (scope: Scope, model: Model): Rows =>
  withDeleted(model.tenant ? rowsOf(scope, model) : visibleRows(scope, model), model);

/**
 * Finds how a unique value is spelt in the database, whose own key tells `Garden` from `GARDEN`. A form asks about one
 * value, and that is a query. An import asks about many, so with `remember` each column is read once, and again only
 * after someone else has written to it.
 */
export class Spellings {
  readonly #scope: Scope;
  readonly #model: Model;
  /** By column, the stored values that aren't their own key, by that key. Those that have gone since do no harm. */
  readonly #remembered: Map<string, Map<string, string[]>> | undefined;
  /** Each writer leaves a random stamp. While the stored one is among these, nothing is missing from `#remembered`. */
  readonly #stamps = new Set<number | undefined>();

  constructor(scope: Scope, model: Model, { remember = false } = {}) {
    this.#scope = scope;
    this.#model = model;
    this.#remembered = remember ? new Map() : undefined;
  }

  /** Has everyone else who writes such a value wait until the transaction ends. */
  async lock(): Promise<void> {
    const [scope, { tenant }] = [this.#scope, this.#model];
    if (!tenant) {
      if (accessOf(this.#model).owner)
        await rowsOf(scope, User).where("id", scope.actor.user.id).select("id").lock().first();
      return;
    }
    this.#forgetUnless(await lockCounter(scope, this.#stampName));
    const stamp = randomInt(1, 2 ** 48);
    await countersOf(scope).where("name", this.#stampName).update({ last: stamp });
    this.#stamps.add(stamp);
  }

  /** Notes a value that is about to be written, after `lock`. */
  add([name, spec]: Unique, value: unknown): void {
    const known = this.#remembered?.get(name);
    if (known) remember(known, spec, value);
  }

  /** At least every row that has one of these values in any spelling, by `comparisonKey`. */
  async find(rows: Rows, field: Unique, values: readonly unknown[]): Promise<Map<string, Row[]>> {
    const [name, spec] = field;
    const keys = typeof values[0] === "string" ? values.map((value) => comparisonKey(spec, value)) : [];
    const wanted = new Set([...values, ...keys, ...(hasSpellings(spec) ? await this.#stored(field, keys) : [])]);
    const found = await rows
      .whereIn(name, [...wanted])
      .orderBy("id")
      .get();
    return Map.groupBy(found, (row) => comparisonKey(spec, row[name]));
  }

  async #stored([name, spec]: Unique, keys: readonly string[]): Promise<unknown[]> {
    const all = rivalsOf(this.#scope, this.#model);
    if (!this.#remembered) {
      const like = (key: string): Promise<unknown[]> => all.whereLike(name, spellingsPattern(spec, key)).pluck(name);
      const similar = (await Array.fromAsync(keys, like)).flat();
      return similar.filter((value) => keys.includes(comparisonKey(spec, value)));
    }
    if (this.#model.tenant)
      this.#forgetUnless((await countersOf(this.#scope).where("name", this.#stampName).first())?.last);
    let known = this.#remembered.get(name);
    if (!known) {
      known = new Map();
      for await (const row of all.whereNotNull(name).select("id", name).stream() as AsyncIterable<Row>)
        remember(known, spec, row[name]);
      this.#remembered.set(name, known);
    }
    return keys.flatMap((key) => known.get(key) ?? []);
  }

  #forgetUnless(stamp: number | undefined): void {
    if (this.#stamps.has(stamp)) return;
    this.#remembered?.clear();
    this.#stamps.clear();
    this.#stamps.add(stamp);
  }

  get #stampName(): string {
    return `unique ${this.#model.table}`;
  }
}

function remember(known: Map<string, string[]>, spec: FieldSpec, value: unknown): void {
  const [text, key] = [String(value), comparisonKey(spec, value)];
  if (text !== key && !known.get(key)?.includes(text)) known.set(key, [...(known.get(key) ?? []), text]);
}
