import type { SchemaStep, SearchStep } from "../schema/schema-step.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { stepChecksum } from "./migration.ts";
import type { Progress } from "./progress.ts";
import type { DataStep, Step } from "./schema-builder.ts";

export type RawStep = DataStep | (SchemaStep & { kind: "sql" });
type SearchIndex = Omit<SearchStep, "kind">;

export const isRaw = (step: Step | undefined): step is RawStep => step?.kind === "sql" || step?.kind === "run";

export const isText = (column: { type: string } | undefined): boolean =>
  column?.type === "string" || column?.type === "text";

/** A step in a few words, such as `addColumn notes.due`. */
export function describeStep(step: Step): string {
  if (isRaw(step))
    return `${step.kind} ${(step.kind === "run" ? step.description : step.text).replace(/\s+/g, " ").slice(0, 200)}`;
  const part = step.kind === "addIndex" ? step.index.name : "name" in step ? step.name : undefined;
  return `${step.kind} ${step.table}${part ? `.${part}` : ""}`;
}

/** Whether these tables are as the step leaves them, or `undefined` for a step of which they can't tell. */
export function isInPlace(step: Step, tables: readonly StoredTable[]): boolean | undefined {
  if (isRaw(step)) return undefined;
  const table = tables.find(({ name }) => name === step.table);
  const hasColumn = (name: string): boolean => table?.columns[name] !== undefined;
  const hasIndex = (name: string): boolean => table?.indexes.some((index) => index.name === name) ?? false;
  switch (step.kind) {
    case "createTable":
      return table !== undefined;
    case "dropTable":
      return table === undefined;
    case "renameTable":
      return table === undefined && tables.some(({ name }) => name === step.to);
    case "addColumn":
      return hasColumn(step.name);
    case "dropColumn":
      return !hasColumn(step.name);
    case "renameColumn":
      return hasColumn(step.to) && !hasColumn(step.name);
    case "addIndex":
      return hasIndex(step.index.name);
    case "dropIndex":
      return !hasIndex(step.name);
    case "renameIndex":
      return hasIndex(step.to) && !hasIndex(step.name);
    case "addForeignKey":
      return table?.columns[step.name]?.references !== undefined;
    case "dropForeignKey":
      return table?.columns[step.name]?.references === undefined;
    default:
      return undefined;
  }
}

/** Whether the step changes a table or column that this search index names. */
export function disturbs(step: Step, { table, columns }: SearchIndex): boolean {
  if (isRaw(step) || step.table !== table || !/^(rename|drop|alter)(Table|Column)$/.test(step.kind)) return false;
  return !("name" in step) || [...columns, "tenant_id"].includes(step.name);
}

/** The progress once this step is finished too. */
export const afterStep = ({ done, liftedKeys, liftedIndexes }: Progress, step: Step): Progress => ({
  done: [...done, stepChecksum(step)],
  liftedKeys,
  liftedIndexes: liftedIndexes.map((index) => (disturbs(step, index) ? indexAfter(index, step) : index)),
});

function indexAfter({ table, columns }: SearchIndex, step: Step): SearchIndex {
  if (step.kind === "renameTable") return { table: step.to, columns };
  if (step.kind === "renameColumn")
    return { table, columns: columns.map((name) => (name === step.name ? step.to : name)) };
  if (step.kind === "alterColumn" && isText(step.column)) return { table, columns };
  return { table, columns: columns.filter((name) => "name" in step && name !== step.name) };
}
