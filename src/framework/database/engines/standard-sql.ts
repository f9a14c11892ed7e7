import { sql } from "../sql.ts";
import type { Dialect, JsonPath } from "./dialect.ts";

/** The standard spellings. Each dialect starts from these and replaces those that its engine lacks. */
export const standardSql = {
  quote: (name) => `"${name.includes('"') ? name.replaceAll('"', '""') : name}"`,
  placeholder: () => "?",
  exact: (value) => sql`${value}`,
  comparable: (expression) => expression,
  storable: (expression) => expression,
  add: (expression, amount) => sql`${expression} + ${amount}`,
  aggregate: (name, expression) => sql`${sql.raw(name)}(${expression})`,
  seekEqual: (expression, value) => sql`${expression} = ${value}`,
  seekDelete: (table, ids, condition) =>
    sql`delete from ${sql.id(table)} where id in (${sql.join(ids)}) and ${condition}`,
  nullFixesOrder: true,
  sortNullable: (expression, direction) => sql`${expression} ${sql.raw(direction)}`,
  failsOnAnyClash: false,
  onConflict: (keys, columns, tenantOf) => {
    const assignments = columns.map((name) => sql`${sql.id(name)} = excluded.${sql.id(name)}`);
    const own = tenantOf ? sql` where ${sql.id(tenantOf, "tenant_id")} = excluded.tenant_id` : sql``;
    const action = columns.length > 0 ? sql`update set ${sql.join(assignments)}${own}` : sql`nothing`;
    return sql`on conflict (${sql.join(keys.map((name) => sql.id(name)))}) do ${action}`;
  },
} satisfies Partial<Dialect>;

/** A path as MySQL and SQLite write it: `$."sizes"[0]`. */
export const dollarPath = (path: JsonPath): string =>
  `$${path.map((part) => (typeof part === "number" ? `[${part}]` : `.${JSON.stringify(part)}`)).join("")}`;
