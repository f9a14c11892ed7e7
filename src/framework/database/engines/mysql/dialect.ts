import { sql } from "../../sql.ts";
import type { Dialect } from "../dialect.ts";
import { standardSql } from "../standard-sql.ts";
import { sortKey } from "./folding.ts";
import { jsonSql } from "./json.ts";

// MySQL does arithmetic, and some comparisons, between a number and a string in floating point.
const exact: Dialect["exact"] = (value, { type }) => {
  if (type === "decimal") return sql`cast(${value} as decimal(65,30))`;
  return type === "bigint" ? sql`cast(${value} as signed)` : sql`${value}`;
};

/** The SQL of MySQL and MariaDB. Only what both accept is used. */
export const mysql: Dialect = {
  ...standardSql,
  ...jsonSql,
  name: "mysql",
  capabilities: { returning: false, rowLocks: true, skipLocked: true, transactionalDdl: false, maxParameters: 65_535 },
  quote: (name) => `\`${name.includes("`") ? name.replaceAll("`", "``") : name}\``,
  begin: (isolation) => [...(isolation ? [`set transaction isolation level ${isolation}`] : []), "start transaction"],
  exact,
  add: (expression, amount, column) =>
    sql`${expression} + ${exact(amount, column.type === "integer" ? { type: "bigint" } : column)}`,
  // The average of exact numbers would be cut to four more decimal places.
  aggregate: (name, expression) => standardSql.aggregate(name, name === "avg" ? sql`${expression} * 1e0` : expression),
  // Given "=" and an order, MariaDB reads the index from the first row with that value.
  seekEqual: (expression, value) => sql`${expression} >= ${value} and ${expression} <= ${value}`,
  // Given "in", a small table is scanned, whatever the hints say.
  seekDelete: (table, ids, condition) => {
    const wanted = sql`json_table(${JSON.stringify(ids)}, '$[*]' columns (wanted_id char(36) character set ascii collate ascii_bin path '$'))`;
    return sql`delete ${sql.id(table)} from ${wanted} as wanted straight_join ${sql.id(table)} force index (primary) on id = wanted_id where ${condition}`;
  },
  like: (expression, pattern) => sql`lower(${expression}) like lower(${pattern})`,
  // Atomic groups keep a pattern with many wildcards from trying every way to place them.
  matches: (expression, { parts, atStart, atEnd }) => {
    const placed = parts.map((part, index) => {
      const gap = index === 0 && (atStart || parts.length === 1) ? "" : ".*?";
      return atEnd && index === parts.length - 1 ? `${gap}${part}\\z` : `(?>${gap}${part})`;
    });
    return sql`${expression} regexp ${`(?s-i)${atStart || parts.length > 1 ? "\\A" : ""}${placed.join("")}`}`;
  },
  sortKey,
  byKey: sql` force index (primary)`,
  lock: (mode) => (mode === "share" ? sql`lock in share mode` : sql`for ${sql.raw(mode.replace("no key ", ""))}`),
  // "on duplicate key" fires for any unique index, even one on which another tenant's row clashes. Adding 1 to the
  // largest integer then fails the statement, which the driver reports as the duplicate that it is.
  failsOnAnyClash: true,
  onConflict: (keys, columns, tenantOf, primaryKey = "id") => {
    const same = [...keys, ...(tenantOf ? ["tenant_id"] : [])].map(
      (name) => sql`${sql.id(name)} = values(${sql.id(name)})`,
    );
    const id = sql.id(primaryKey);
    const guard = sql`${id} = if(~0 + ((${sql.join(same, sql` and `)}) is not true), ${id}, ${id})`;
    const assignments = columns.map((name) => sql`${sql.id(name)} = values(${sql.id(name)})`);
    return sql`on duplicate key update ${sql.join([guard, ...assignments])}`;
  },
};
