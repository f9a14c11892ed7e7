import { sql } from "../../sql.ts";
import type { Dialect } from "../dialect.ts";
import { dollarPath, standardSql } from "../standard-sql.ts";
import { sortKey } from "./folding.ts";

/** PostgreSQL's SQL. */
export const postgres: Dialect = {
  ...standardSql,
  name: "postgres",
  capabilities: { returning: true, rowLocks: true, skipLocked: true, transactionalDdl: true, maxParameters: 65_535 },
  placeholder: (position) => `$${position}`,
  begin: (isolation) => [`begin isolation level ${isolation ?? "read committed"}`],
  like: (expression, pattern) => sql`${expression} ilike ${pattern}`,
  matches: (expression, { parts, atStart, atEnd }) =>
    sql`${expression} ~ ${`${atStart ? "^" : ""}${parts.join(".*")}${atEnd ? "$" : ""}`}`,
  sortKey,
  sortNullable: (expression, direction) =>
    direction === "asc" ? sql`${expression} asc nulls first` : sql`${expression} desc nulls last`,
  nullFixesOrder: false,
  byKey: sql``,
  lock: (mode, alias) => {
    const [strength = "", waiting = ""] = mode.split(/(?= skip| nowait)/);
    return sql`for ${sql.raw(strength)} of ${sql.id(alias)}${sql.raw(waiting)}`;
  },
  jsonContains: (expression, json) => sql`${expression} @> ${json}::jsonb`,
  jsonCompare: (expression, path, operator, value) => {
    // A strict path takes a number only for an array's item, and a string only for an object's key.
    const found = sql`jsonb_path_query_first(${expression}, ${`strict ${dollarPath(path)}`}::jsonpath, '{}', true)`;
    const type = typeof value;
    return sql`case when jsonb_typeof(${found}) = ${type} then ${found} ${operator} ${JSON.stringify(value)}::jsonb end`;
  },
};
