import { type JsonPath, type Sql, type SqlSource, sql, toParameter } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { FieldsOf, Model } from "../model/model.ts";
import { hasRelated } from "../relations/relation-loading.ts";
import { among, bound, comparable, compare, jsonField, like, type Operator, operatorSql } from "./comparisons.ts";
import { type FieldName, isSql } from "./expressions.ts";
import {
  alsoMeeting,
  type FindIds,
  type Link,
  resolve,
  resolveAsStored,
  type Shortcut,
  type State,
  stateOf,
} from "./state.ts";
import { indexedColumns, wordSearch } from "./word-search.ts";

/** Conditions that go together in brackets. */
export type Group<Fields> = (group: Conditions<Fields>) => Conditions<Fields>;

/** A model's columns under their own names, and qualified with `Alias`. */
export type Named<M extends Model, Alias extends string = M["table"]> = FieldsOf<M> & Qualified<M, Alias, never>;

export type Qualified<M extends Model, Alias extends string, Or> = {
  [K in FieldName<FieldsOf<M>> as `${Alias}.${K}`]: FieldsOf<M>[K] | Or;
};

type Whole<Fields> = Group<Fields> | SqlSource | Partial<Fields>;

interface WordOptions<Fields> {
  /** Columns that also match a word by its digits, however either is punctuated. */
  phones?: readonly FieldName<Fields>[];
  /** Another way for a row to match one word. Where there is none, return the group as it is. */
  or?: (group: Conditions<Fields>, word: string) => Conditions<Fields>;
}

/** The `where` methods, of a query and of a group within one. Every call gives a new object. */
export class Conditions<Fields> {
  protected readonly state: State;

  constructor(state: State) {
    this.state = state;
  }

  /** A comparison, values by column, a group, or raw SQL. Comparing with `null` asks whether the column is null. */
  where(condition: Whole<Fields>): this;
  where<K extends FieldName<Fields>>(field: K, value: Fields[K] | SqlSource): this;
  where<K extends FieldName<Fields>>(field: K, operator: Operator, value: Fields[K] | SqlSource): this;
  where(...args: unknown[]): this {
    return this.#and(this.#condition(args));
  }

  /** As in SQL, `and` binds tighter than `or`. For the other forms with `or`, pass a group. */
  orWhere(condition: Whole<Fields>): this;
  orWhere<K extends FieldName<Fields>>(field: K, value: Fields[K] | SqlSource): this;
  orWhere<K extends FieldName<Fields>>(field: K, operator: Operator, value: Fields[K] | SqlSource): this;
  orWhere(...args: unknown[]): this {
    const [{ where }, condition] = [this.state, this.#condition(args)];
    return where && condition
      ? this.copy({ where: sql`${where} or ${condition}`, shortcuts: undefined })
      : this.#and(condition);
  }

  whereNot(condition: Whole<Fields>): this {
    const inner = this.#condition([condition]);
    return this.#and(inner && sql`not ${inner}`);
  }

  /** An empty list matches nothing. */
  whereIn<K extends FieldName<Fields>>(field: K, values: readonly Fields[K][] | SqlSource): this {
    return this.#and(among(this.state, resolve(this.state, field), values));
  }

  /** An empty list matches everything. */
  whereNotIn<K extends FieldName<Fields>>(field: K, values: readonly Fields[K][] | SqlSource): this {
    return this.#and(sql`not (${among(this.state, resolve(this.state, field), values)})`);
  }

  /** Both ends are included. */
  whereBetween<K extends FieldName<Fields>>(field: K, low: NonNullable<Fields[K]>, high: NonNullable<Fields[K]>): this {
    const { state } = this;
    const found = resolve(state, field);
    return this.#and(
      sql`${comparable(state, found)} between ${bound(state, found, low)} and ${bound(state, found, high)}`,
    );
  }

  whereNull(field: FieldName<Fields>): this {
    return this.#and(compare(this.state, resolveAsStored(this.state, field), "=", null));
  }

  whereNotNull(field: FieldName<Fields>): this {
    return this.#and(compare(this.state, resolveAsStored(this.state, field), "!=", null));
  }

  /** Ignores letter case. `%` and `_` are wildcards, and `\` escapes them. For what a user typed, use `searchWords`. */
  whereLike(field: FieldName<Fields>, pattern: string): this {
    return this.#and(like(this.state, resolve(this.state, field), pattern));
  }

  /** Rows in which any of the columns contains `text`, taken literally and in any letter case. Blank text adds nothing. */
  search(fields: readonly [FieldName<Fields>, ...FieldName<Fields>[]], text: string | undefined): this {
    if (text === undefined || text === "") return this;
    const pattern = typeof text === "string" ? `%${text.replace(/[\\%_]/g, "\\$&")}%` : text;
    const { state } = this;
    const found = fields.map((field) => resolve(state, field));
    const condition = sql`(${sql.join(
      found.map((field) => like(state, field, pattern)),
      sql` or `,
    )})`;
    const columns = indexedColumns(state, found);
    return this.#and(condition, columns && { columns, texts: [text], condition, ignoresAccents: false });
  }

  /**
   * Rows that have each of the first 12 words of `text` in one of the columns, in any order, case and accents:
   * `marlow ines` finds Inés Marlow. Blank text adds nothing.
   */
  searchWords(
    fields: readonly FieldName<Fields>[],
    text: string | undefined,
    { phones = [], or }: WordOptions<Fields> = {},
  ): this {
    if (text === undefined) return this;
    const { state } = this;
    const { condition, shortcut } = wordSearch(state, text, {
      fields: fields.map((field) => resolve(state, field)),
      phones: phones.map((field) => resolve(state, field)),
      alternative: (word) => or && this.grouped<Fields>((group) => or(group, word)),
    });
    return this.#and(condition, shortcut);
  }

  /** `whereIn("id", subquery)` for a filter that may match few rows of many, such as a tag. It takes one more query, to find those. */
  whereIdIn(subquery: SqlSource): this {
    return this.#and(among(this.state, resolve(this.state, "id"), subquery), {
      ids: sql`${subquery}`,
      others: this.state.where,
    });
  }

  /** Adds no condition. `find` tells the rows that those so far can match, where it knows of an index that they don't show. @internal */
  ledBy(find: FindIds): this {
    const { shortcuts } = this.state;
    return this.copy({ shortcuts: shortcuts && [...shortcuts, { find }] });
  }

  whereColumn(left: FieldName<Fields>, operator: Operator, right: FieldName<Fields>): this {
    const { state } = this;
    const [first, second] = [resolve(state, left), resolve(state, right)];
    // Both sides are put in the form of the wider one.
    const { column } = (second.column?.spec.precision ?? 0) > (first.column?.spec.precision ?? 0) ? second : first;
    const side = (field: typeof first): Sql => comparable(state, { ...field, column });
    return this.#and(sql`${side(first)} ${operatorSql(operator)} ${side(second)}`);
  }

  /** Inside the subquery, refer to this query's columns with `sql.id(table, column)`. */
  whereExists(subquery: SqlSource): this {
    stateOf(this.state, subquery);
    return this.#and(sql`exists (${subquery})`);
  }

  /** Rows that have a related row, or one that meets the group's conditions. */
  whereHas<To extends Model>(relation: { link: Link<Model, To, "one" | "many"> }, group?: Group<Named<To>>): this {
    return this.#and(hasRelated(this.state, relation, (related) => group && this.grouped(group, related)));
  }

  /** Rows whose JSON has all that `value` has: its keys with their values, and its array items. */
  whereJsonContains(field: FieldName<Fields>, value: unknown): this {
    const json = String(toParameter(field, { type: "json" }, value));
    return this.#and(this.state.db.dialect.jsonContains(jsonField(this.state, field).sql, json));
  }

  /** Compares the value at `path`, such as `["sizes", 0]`. A value of another JSON type never matches. */
  whereJsonPath(field: FieldName<Fields>, path: JsonPath, operator: Operator, value: string | number | boolean): this {
    const isPart = (part: unknown): boolean =>
      typeof part === "string" ? /^[^"\\\p{Cc}]+$/u.test(part) : Number.isInteger(part) && Number(part) >= 0;
    if (
      !Array.isArray(path) ||
      path.length === 0 ||
      !path.every(isPart) ||
      !/^(string|number|boolean)$/.test(typeof value)
    ) {
      const fix = "Pass a list of keys (without quotes or backslashes) and positions, and a string, number or boolean.";
      throw new UsageError("BAD_VALUE", "whereJsonPath() was given a bad path or value.", fix);
    }
    toParameter(field, { type: "json" }, value);
    const { dialect } = this.state.db;
    return this.#and(dialect.jsonCompare(jsonField(this.state, field).sql, path, operatorSql(operator), value));
  }

  /** Applies `apply` if `value` is set: not `undefined`, `null`, `false` or `""`. */
  when<T>(value: T | undefined | null | false, apply: (query: this, value: T) => this): this {
    return value === undefined || value === null || value === false || value === "" ? this : apply(this, value);
  }

  protected copy(changes: Partial<State>): this {
    // Subclasses keep this constructor.
    return new (this.constructor as new (state: State) => this)({ ...this.state, ...changes });
  }

  /** The conditions that a group adds, in brackets, or nothing if it adds none. @internal */
  protected grouped<Other>(group: Group<Other>, state: State = this.state): Sql | undefined {
    const result = group(new Conditions({ ...state, where: undefined }));
    if (!(result instanceof Conditions)) {
      throw new UsageError(
        "BAD_QUERY",
        "A group's callback returned nothing.",
        "Return the conditions that it builds.",
      );
    }
    return result.state.where && sql`(${result.state.where})`;
  }

  #and(condition: Sql | undefined, shortcut?: Shortcut): this {
    if (!condition) return this;
    const [{ where }, shortcuts] = [this.state, alsoMeeting(this.state.shortcuts, condition)];
    return this.copy({
      where: where ? sql`${where} and ${condition}` : condition,
      shortcuts: shortcut && shortcuts ? [...shortcuts, shortcut] : shortcuts,
    });
  }

  #condition(args: unknown[]): Sql | undefined {
    const { state } = this;
    const [first, second, third] = args;
    if (args.length > 2) return compare(state, resolve(state, first), second, third);
    if (args.length > 1) return compare(state, resolve(state, first), "=", second);
    // The overloads allow only a group here.
    if (typeof first === "function") return this.grouped(first as Group<Fields>);
    if (isSql(first)) return resolve(state, first).sql;
    if (typeof first !== "object" || first === null || Symbol.iterator in first || first instanceof Promise) {
      throw new UsageError("BAD_VALUE", "where() was given no value to compare with.", 'Write where("column", value).');
    }
    const equalities = Object.entries(first).map(([name, value]) => compare(state, resolve(state, name), "=", value));
    return equalities.length === 0 ? undefined : sql`(${sql.join(equalities, sql` and `)})`;
  }
}
