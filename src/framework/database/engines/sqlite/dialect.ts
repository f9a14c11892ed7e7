import type { ColumnSpec } from "../../schema/column.ts";
import { sql } from "../../sql.ts";
import type { Dialect } from "../dialect.ts";
import { SORTED_LENGTH } from "../folding.ts";
import { dollarPath, standardSql } from "../standard-sql.ts";

/** SQLite has no decimals. Up to 15 digits a double holds one faithfully; wider ones are kept as text. */
export const isWideDecimal = ({ type, precision = 0 }: ColumnSpec): boolean => type === "decimal" && precision > 15;

/** SQLite's SQL. The functions that it calls are defined in functions.ts. */
export const sqlite: Dialect = {
  ...standardSql,
  name: "sqlite",
  capabilities: { returning: true, rowLocks: false, skipLocked: false, transactionalDdl: true, maxParameters: 32_766 },
  // Taking the write lock up front lets the busy time-out work; upgrading a read lock later fails at once.
  begin: () => ["begin immediate"],
  decimal: (placeholder) => `decimal_value(${placeholder})`,
  comparable: (expression, column) => (isWideDecimal(column) ? sql`decimal_key(${expression})` : expression),
  storable: (expression, { type, precision = 0, scale = 0 }) => {
    if (type === "integer" || type === "bigint") return sql`whole_number(${expression})`;
    return type === "decimal" ? sql`decimal_fit(${expression}, ${precision}, ${scale})` : expression;
  },
  add: (expression, amount, column) =>
    column.type === "decimal" ? sql`decimal_add(${expression}, ${amount})` : standardSql.add(expression, amount),
  aggregate: (name, expression, { type }) =>
    type === "decimal" && name !== "count" && name !== "avg"
      ? sql`decimal_${sql.raw(name)}(${expression})`
      : standardSql.aggregate(name, expression),
  like: (expression, pattern) => sql`fold_case(${expression}) like fold_case(${pattern}) escape '\\'`,
  matches: (expression, { parts, atStart, atEnd }) => {
    const last = parts.length - 1;
    const anchored = parts.map(
      (part, index) => `${atStart && index === 0 ? "^" : ""}${part}${atEnd && index === last ? "$" : ""}`,
    );
    return sql`has_parts(${expression}, ${JSON.stringify(anchored)})`;
  },
  // Text that is only ASCII is spared the call into JavaScript.
  sortKey: (column) => {
    const text = `substr(${column}, 1, ${SORTED_LENGTH})`;
    return `(case when octet_length(${column}) = length(${column}) then lower(${text}) else fold_text(${text}) end)`;
  },
  byKey: sql` not indexed`,
  lock: () => sql``,
  jsonContains: (expression, json) => sql`json_includes(${expression}, ${json})`,
  jsonCompare: (expression, path, operator, value) => {
    const types = { string: sql`'text'`, number: sql`'integer', 'real'`, boolean: sql`'true', 'false'` };
    const wanted = typeof value === "string" ? types.string : typeof value === "number" ? types.number : types.boolean;
    const at = dollarPath(path);
    return sql`case when json_type(${expression}, ${at}) in (${wanted}) then json_extract(${expression}, ${at}) ${operator} ${value} end`;
  },
};
