import { type Parameter, type Sql, type SqlSource, sql, toParameter } from "#framework/database";
import { UsageError, ValidationError } from "#framework/errors";
import { refuseEncrypted } from "../model/encryption.ts";
import { isSql } from "./expressions.ts";
import { type Field, resolve, type State, stateOf } from "./state.ts";
import { patternOf } from "./text-pattern.ts";

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

const OPERATORS = new Map(["=", "!=", "<", "<=", ">", ">="].map((operator) => [operator, sql.raw(operator)]));

// A longer pattern, spelt out, would pass the size that MariaDB allows a regular expression.
const MAX_SPELT_OUT = 420;

export const NOTHING = sql`1 = 0`;

export function operatorSql(operator: unknown): Sql {
  const found = typeof operator === "string" && OPERATORS.get(operator);
  if (found) return found;
  const fix = `Use ${[...OPERATORS.keys()].join(" ")}, or a method such as whereIn() or whereLike().`;
  throw new UsageError("BAD_OPERATOR", "A condition has an unknown operator.", fix);
}

/** A field in the form that compares and sorts by value. */
export const comparable = ({ db }: State, { sql: own, column }: Field): Sql =>
  column ? db.dialect.comparable(own, column.spec) : own;

/** A value, bound so that it compares exactly with the field. */
export function bound({ db: { dialect } }: State, { column, name = "value" }: Field, value: unknown): Sql {
  // With no column to check it against, the sql tag checks that the value can be bound.
  if (!column) return sql`${value as Parameter}`;
  const { spec } = column;
  if (spec.type === "json") {
    throw new UsageError("BAD_QUERY", `"${name}" holds JSON.`, "Use whereJsonContains() or whereJsonPath().");
  }
  return dialect.comparable(dialect.exact(toParameter(name, spec, value), spec), spec);
}

// A value that no row can hold, such as a malformed UUID from a URL, equals nothing; that is no error.
function boundForEquality(state: State, field: Field, value: unknown): Sql | undefined {
  try {
    const normalise = field.column?.behaviour.normalise;
    const checked = bound(state, field, value);
    // bound() has just checked that the value is of the column's type.
    return normalise ? bound(state, field, normalise(value as never)) : checked;
  } catch (error) {
    if (error instanceof ValidationError) return undefined;
    throw error;
  }
}

export function compare(state: State, field: Field, operator: unknown, value: unknown): Sql {
  const symbol = operatorSql(operator);
  const left = comparable(state, field);
  if (isSql(value))
    return sql`${left} ${symbol} ${comparable(state, { ...resolve(state, value), column: field.column })}`;
  if (operator !== "=" && operator !== "!=") return sql`${left} ${symbol} ${bound(state, field, value)}`;
  if (value === null) return operator === "=" ? sql`${field.sql} is null` : sql`${field.sql} is not null`;
  const right = boundForEquality(state, field, value);
  if (right) return sql`${left} ${symbol} ${right}`;
  return operator === "=" ? NOTHING : sql`${field.sql} is not null`;
}

export function among(state: State, field: Field, values: unknown): Sql {
  if (isSql(values)) return sql`${field.sql} in (${listQuery(state, values)})`;
  if (!Array.isArray(values))
    throw new UsageError("BAD_VALUE", "whereIn() was given no list.", "Pass an array or a query.");
  const list = values.flatMap((value) => (value === null ? [] : (boundForEquality(state, field, value) ?? [])));
  const listed = list.length === 0 ? NOTHING : sql`${comparable(state, field)} in (${sql.join(list)})`;
  return values.includes(null) ? sql`(${listed} or ${field.sql} is null)` : listed;
}

// MySQL takes neither a limit in such a subquery, nor the table that is being changed, unless it is wrapped.
function listQuery(state: State, source: SqlSource): Sql {
  const inner = stateOf(state, source);
  if (!inner) return source.asSql();
  if (inner.selection?.length !== 1) {
    throw new UsageError("BAD_QUERY", "A subquery for whereIn() must give one column.", 'Add .select("column") to it.');
  }
  for (const [, field] of inner.selection) refuseEncrypted(field);
  const sameTable = [inner, ...inner.joins].some(({ alias }) => alias === state.alias);
  const wrap = sameTable || inner.limit !== undefined || inner.offset !== undefined;
  return wrap ? sql`select * from (${source}) as listed` : source.asSql();
}

export function requireText(field: Field, pattern: unknown): asserts pattern is string {
  const type = field.column?.spec.type ?? "text";
  if (typeof pattern !== "string" || (type !== "string" && type !== "text")) {
    throw new UsageError(
      "BAD_VALUE",
      `Only text can be matched with "${field.name}".`,
      "Use a text column and a string.",
    );
  }
}

export function like(state: State, field: Field, pattern: unknown): Sql {
  requireText(field, pattern);
  if (pattern.length > 4000) throw new ValidationError({ [field.name ?? "_"]: ["Search for something shorter."] });
  if (pattern.includes("\0")) return NOTHING;
  if (pattern.length <= MAX_SPELT_OUT) return state.db.dialect.matches(field.sql, patternOf(pattern.toWellFormed()));
  // The engines disagree about a backslash with nothing after it.
  const whole = pattern.replace(/\\(.?)/gs, (escaped, next) => (next ? escaped : "\\\\"));
  return state.db.dialect.like(field.sql, whole.toWellFormed());
}

export function jsonField(state: State, name: unknown): Field {
  const field = resolve(state, name);
  if (field.column?.spec.type === "json") return field;
  throw new UsageError("BAD_QUERY", `"${field.name}" is not a JSON column.`, "Use where().");
}
