import type { SchemaDialect } from "../engines/engine.ts";
import { widens } from "../schema/conversion.ts";
import type { SchemaStep } from "../schema/schema-step.ts";
import type { StoredColumn } from "../schema/table-spec.ts";
import { PlannedSchema, specOf } from "./planned-schema.ts";
import type { Step } from "./schema-builder.ts";

/** Stored data that a step can destroy. */
export interface DataLoss {
  /** Completes "It would lose", as `every row of notes` does. */
  readonly description: string;
  /** The names, in lower case, of the tables that it may be in. Of raw SQL, these are all its words. */
  readonly tables: readonly string[];
}

// What can follow `drop` with no row or value lost. In `alter table notes drop body`, the word `column` is optional.
const HOLDS_NO_DATA =
  "index|key|constraint|foreign|primary|check|default|not|view|materialized|trigger|function|procedure|policy";

const DESTRUCTIVE_SQL = new RegExp(
  [
    String.raw`\bdrop\s+(?:table|column|schema|database|partition|owned)\b`,
    String.raw`\bdrop\s[^;]*\bcascade\b(?<!(?:delete|update)\s+cascade)`,
    String.raw`\balter\s+table\b[^;]*?\bdrop\s+(?!\s|(?:${HOLDS_NO_DATA})\b)`,
    // A change of type in raw SQL isn't checked as `alterColumn` is, so the engine may round or cut values.
    String.raw`\balter\s+table\b[^;]*?\b(?:modify|change|alter\s+(?:column\s+)?\S+\s+(?:set\s+data\s+)?type)\s`,
    // MySQL takes options and tables between the two words. `on delete cascade` deletes nothing now.
    String.raw`(?<!\bon\s+)\bdelete\s+(?:[^\s;]+\s+){0,6}?from\b`,
    String.raw`\bthen\s+delete\b`,
    String.raw`\btruncate\s+[^\s(]`,
    String.raw`\breplace\s+(?:into|table)\b`,
  ].join("|"),
  "i",
);
const DESTRUCTIVE_CALL = /\.(?:delete|forceDelete|truncate)\w*\(/;
const MAX_EXCERPT_CHARACTERS = 200;

/**
 * What the steps of one migration can destroy, judged by the steps and not by the rows. Raw SQL and the code of a `run`
 * step are judged by their text, so an `update`, or a delete inside a function that the code calls, isn't noticed.
 */
export async function dataLossesOf(steps: readonly Step[], schema: SchemaDialect): Promise<DataLoss[]> {
  const planned = new PlannedSchema(steps.some(({ kind }) => kind === "alterColumn") ? await schema.tables() : []);
  return steps.flatMap((step): DataLoss[] => {
    if (step.kind === "searchIndex") return [];
    if (step.kind === "sql") {
      const excerpt = step.text.trim().replace(/\s+/g, " ").slice(0, MAX_EXCERPT_CHARACTERS);
      return isDestructiveSql(step.text) ? [rawLoss(`what this SQL removes or rewrites: ${excerpt}`, step.text)] : [];
    }
    if (step.kind === "run") {
      const code = step.task.toString();
      const isDestructive = isDestructiveSql(code) || DESTRUCTIVE_CALL.test(code);
      return isDestructive ? [rawLoss(`what the step "${step.description}" removes or rewrites`, code)] : [];
    }
    const description = lostBy(step, planned, schema);
    planned.follow(step);
    return description ? [{ description, tables: [step.table.toLowerCase()] }] : [];
  });
}

const isDestructiveSql = (text: string): boolean =>
  [text, text.replace(/\/\*.*?\*\/|--[^\n]*/gs, " ")].some((each) => DESTRUCTIVE_SQL.test(each));

const rawLoss = (description: string, text: string): DataLoss => ({
  description,
  tables: text.toLowerCase().match(/\w+/g) ?? [],
});

function lostBy(
  step: Exclude<SchemaStep, { kind: "sql" }>,
  planned: PlannedSchema,
  schema: SchemaDialect,
): string | undefined {
  if (step.kind === "dropTable") return `every row of ${step.table}`;
  if (step.kind === "dropColumn") return `every value of ${step.table}.${step.name}`;
  if (step.kind !== "alterColumn") return undefined;
  const column = planned.table(step.table)?.columns.find(({ name }) => name === step.name);
  if (!column) return undefined;
  // A conversion refuses to round or cut, but it does make 7 of "007", and the default of null.
  const old = specOf(column);
  const typeOf = (spec: StoredColumn): string => `${spec.foreignType ?? schema.columnType(spec)} ${!spec.nullable}`;
  const keepsValues = typeOf(old) === typeOf(step.column) || widens(old, step.column);
  return keepsValues ? undefined : `the old type of ${step.table}.${step.name}, whose values are converted`;
}
