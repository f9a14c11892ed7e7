import type { ColumnSpec } from "../schema/column.ts";
import { indexSpec } from "../schema/table-spec.ts";
import type { SchemaChange } from "./schema-diff.ts";

const DRAFT_HINT = "A development server doesn't apply a draft. Remove this when the steps are written.";

/**
 * The text of a migration file that makes these changes, and then has the statements of `last`. With neither, it is a
 * draft to fill in. @internal
 */
export function migrationSource(
  name: string,
  exportName: string,
  changes: readonly SchemaChange[],
  last: { up?: readonly string[]; down?: readonly string[] } = {},
): string {
  const up = [...changes.flatMap(({ up, loses }) => [...warnings(up, loses), stepSource(up)]), ...(last.up ?? [])];
  const down = [...changes.toReversed().map(({ down }) => stepSource(down)), ...(last.down ?? [])];
  const body = (key: string, lines: string[], hint: string): string =>
    lines.length === 0
      ? `  ${key}(_schema) {\n    // ${hint}\n  },`
      : `  ${key}(schema) {\n${lines.join("\n").replace(/^/gm, "    ")}\n  },`;
  const usesColumn = [...up, ...down].some((line) => /\bcolumn\.\w+\(/.test(line));
  return [
    `import { ${usesColumn ? "column, " : ""}defineMigration } from "#framework/database";`,
    "",
    `export const ${exportName} = defineMigration("${name}", {`,
    ...(up.length === 0 ? [`  // ${DRAFT_HINT}`, "  draft: true,"] : []),
    body("up", up, "The models and the migrations agree. Add steps here, such as schema.run(description, task)."),
    body("down", down, "Undo the steps above, last first."),
    "});",
    "",
  ].join("\n");
}

function warnings(step: SchemaChange["up"], loses: string | undefined): string[] {
  const advice = {
    alterColumn: " It fails, and names the rows, if a value can't be kept exactly.",
    dropColumn: " For a rename, use schema.renameColumn.",
    dropTable: " For a rename, use schema.renameTable.",
  };
  if (loses) return [`// DESTRUCTIVE: loses ${loses}.${Object(advice)[step.kind] ?? ""}`];
  const unfilled = step.kind === "addColumn" && !step.column.nullable && step.column.default === undefined;
  return unfilled ? ["// If the table has rows, give this column a .default(value) for them."] : [];
}

const quoted = (text: string): string => JSON.stringify(text);
const list = (names: readonly string[]): string => `[${names.map(quoted).join(", ")}]`;

export function stepSource(step: SchemaChange["up"]): string {
  if (step.kind === "sql") return `schema.sql(${quoted(step.text)});`;
  const call = (...rest: string[]): string => `schema.${step.kind}(${[quoted(step.table), ...rest].join(", ")});`;
  switch (step.kind) {
    case "createTable": {
      const columns = Object.entries(step.columns).map(([name, column]) => `  ${name}: ${columnSource(column)},\n`);
      const keys = (["unique", "indexes"] as const).flatMap((key) => {
        const lists = step.indexes
          .filter(({ unique }) => unique === (key === "unique"))
          .map(({ columns }) => list(columns));
        return lists.length > 0 ? [`${key}: [${lists.join(", ")}]`] : [];
      });
      return call(`{\n${columns.join("")}}`, ...(keys.length > 0 ? [`{ ${keys.join(", ")} }`] : []));
    }
    case "dropTable":
      return call();
    case "searchIndex":
      return call(list(step.columns));
    case "renameTable":
      return call(quoted(step.to));
    case "addColumn":
    case "alterColumn":
      return call(quoted(step.name), columnSource(step.column));
    case "renameColumn":
    case "renameIndex":
      return call(quoted(step.name), quoted(step.to));
    case "addIndex": {
      const { name, columns, unique } = step.index;
      const renamed = name !== indexSpec(step.table, columns, unique).name;
      const options = [unique && "unique: true", renamed && `name: ${quoted(name)}`].filter(Boolean);
      return call(list(columns), ...(options.length > 0 ? [`{ ${options.join(", ")} }`] : []));
    }
    case "addForeignKey":
      return call(quoted(step.name), quoted(step.references.table), `{ ${optionsOf(step.references)} }`);
    default:
      return call(quoted(step.name));
  }
}

const optionsOf = ({ onDelete, column }: NonNullable<ColumnSpec["references"]>): string =>
  `onDelete: "${onDelete}"${column ? `, column: ${quoted(column)}` : ""}`;

function columnSource(column: ColumnSpec): string {
  const { type, references, primary } = column;
  if (primary && (type === "id" || type === "uuid")) return type === "id" ? "column.id()" : "column.uuidV7()";
  const size = type === "string" ? column.length : type === "decimal" ? `${column.precision}, ${column.scale}` : "";
  let source = `column.${type}(${size})`;
  if (references) {
    const key = type === "integer" ? "" : `, key: ${source}`;
    source = `column.references(${quoted(references.table)}, { ${optionsOf(references)}${key} })`;
  }
  if (primary) source += ".primary()";
  if (column.nullable) source += ".nullable()";
  return column.default === undefined ? source : `${source}.default(${valueSource(column.default)})`;
}

function valueSource(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Uint8Array) return `Buffer.from("${Buffer.from(value).toString("hex")}", "hex")`;
  return value instanceof Date ? `new Date("${value.toISOString()}")` : JSON.stringify(value);
}
