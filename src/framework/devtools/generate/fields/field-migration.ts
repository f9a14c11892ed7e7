import { type IndexSpec, indexSpec, migrationSource, searchChanges, type TableSpec } from "#framework/database";
import type { Project } from "../../project.ts";
import { withImport } from "../../source/edits.ts";
import { addMigration } from "../migration.ts";
import type { Change } from "../models/tables.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import type { FoundField } from "./find-field.ts";

const HELPERS = /(?<=\(db\) => )\w+/g;

const reversed = ({ up, down }: Change): Change => ({ description: "", up: down, down: up });

const addingIndex = (table: string, index: IndexSpec): Change => ({
  description: "",
  up: { kind: "addIndex", table, index },
  down: { kind: "dropIndex", table, name: index.name },
});

const addingKeys = (table: string, columns: TableSpec["columns"]): Change[] =>
  Object.entries(columns).flatMap(([name, { references }]): Change[] =>
    references
      ? [
          {
            description: "",
            up: { kind: "addForeignKey", table, name, references },
            down: { kind: "dropForeignKey", table, name },
          },
        ]
      : [],
  );

// Indexes and foreign keys are named after their table and columns. Under the old names they would be in the way of a
// later field of that name, so indexes are renamed, and foreign keys, which can't be, are made again.
function renamingIndexes(stored: TableSpec, table: string, renamed: (column: string) => string): Change[] {
  return stored.indexes.flatMap(({ name, columns, unique }): Change[] => {
    const to = indexSpec(table, columns.map(renamed), unique).name;
    if (name === to || name !== indexSpec(stored.name, columns, unique).name) return [];
    const [up, down] = [
      { name, to },
      { name: to, to: name },
    ];
    return [
      { description: "", up: { kind: "renameIndex", table, ...up }, down: { kind: "renameIndex", table, ...down } },
    ];
  });
}

/** The search index follows a column by itself. */
export function renamingColumn(stored: TableSpec, name: string, to: string): Change[] {
  const table = stored.name;
  const column = stored.columns[name];
  return [
    ...addingKeys(table, column ? { [name]: column } : {}).map(reversed),
    {
      description: "",
      up: { kind: "renameColumn", table, name, to },
      down: { kind: "renameColumn", table, name: to, to: name },
    },
    ...renamingIndexes(stored, table, (each) => (each === name ? to : each)),
    ...addingKeys(table, column ? { [to]: column } : {}),
  ];
}

export const renamingTable = (stored: TableSpec, to: string): Change[] => [
  ...addingKeys(stored.name, stored.columns).map(reversed),
  {
    description: "",
    up: { kind: "renameTable", table: stored.name, to },
    down: { kind: "renameTable", table: to, to: stored.name },
  },
  ...renamingIndexes(stored, to, (column) => column),
  ...addingKeys(to, stored.columns),
];

export function droppingColumn({ name, stored, holder }: FoundField): Change[] {
  const { name: table, columns, search = [] } = holder.model.schema;
  const { [name]: column, ...others } = columns;
  if (!column) return [];
  const dropped = stored.indexes.filter((index) => index.columns.includes(name));
  // A model indexes a foreign key by itself once no other index starts with it.
  const unindexed = Object.entries(others).filter(([key, { references }]) => {
    const leading = stored.indexes.filter((index) => index.columns[0] === key);
    return references && leading.length > 0 && leading.every((index) => dropped.includes(index));
  });
  // Its values are gone, so it comes back nullable, unless every row can have its default.
  const isFilled = column.default !== undefined && !dropped.some(({ unique }) => unique);
  return [
    ...searchChanges(
      table,
      search,
      search.filter((each) => each !== name),
    ),
    ...unindexed.map(([key]) => addingIndex(table, indexSpec(table, [key], false))),
    ...dropped.map((index) => reversed(addingIndex(table, index))),
    {
      description: "",
      up: { kind: "dropColumn", table, name },
      down: {
        kind: "addColumn",
        table,
        name,
        column: isFilled ? column : { ...column, nullable: true, default: undefined },
      },
      loses: `every value of ${table}.${name}`,
    },
  ];
}

/** The source of a step that calls one of the helpers in `#framework/records`. */
export function helperStep(description: string, helper: string, values: Record<string, string | undefined>): string {
  const properties = Object.entries(values).flatMap(([key, value]) =>
    value ? `${key}: ${JSON.stringify(value)}` : [],
  );
  return `schema.run("${description}", (db) => ${helper}(db, { ${properties.join(", ")} }));`;
}

/** Adds the migration of these changes, followed by the steps in `last`, to the field's feature. */
export function addFieldMigration(
  plan: Plan,
  project: Project,
  { folder, title }: { folder: string; title: string },
  changes: readonly Change[],
  last: { up: string[]; down: string[] },
): void {
  const helpers = [...new Set([...last.up, ...last.down].join().match(HELPERS))].sort().join(", ");
  // With its time, a migration's name has up to 150 characters.
  const name = nameOf(
    title
      .replace(/[^a-z\d]+/gi, " ")
      .slice(0, 110)
      .trim(),
    "",
    110,
  );
  addMigration(plan, project, { name, folder }, (id, constant) => {
    const source = migrationSource(id, constant, changes, last);
    return helpers ? withImport(source, helpers, "#framework/records") : source;
  });
}

/** The SQL that deletes a sequence's counters. That of a year has the year after a space. */
export const deletingCounters = (name: string): string =>
  `delete from plainwire_sequences where name = '${name}' or substr(name, 1, ${name.length + 1}) = '${name} '`;
