import { indexSpec, type migrationSource } from "#framework/database";
import { type Fields, fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Project } from "../../project.ts";
import type { Plan } from "../plan.ts";
import { type AppModel, appModels, withEntry } from "./app-models.ts";

type Change = Parameters<typeof migrationSource>[2][number];

/** Each index slows every write, so a record with many numbers gets one for only the first few. */
const MAX_INDEXED_FIELDS = 6;
const MAX_TITLE_LENGTH = 254;

/** The indexes that a model should have, under the option that lists them. */
export type ListIndexes = Record<"indexes" | "indexesAcrossTenants", string[][]>;

/** For a workspace's list of these fields: one for each date and number that it can be sorted or filtered by, and one by which a picker finds a title. */
export function sortIndexes(
  fields: Fields,
  { deletedAt, timestamps, title = "" }: Pick<Model, "deletedAt" | "timestamps"> & { title?: string | undefined },
): string[][] {
  const ofTypes = (types: RegExp): string[] =>
    Object.entries(fields).flatMap(([name, { spec }]) =>
      types.test(spec.column?.spec.type ?? "") && !spec.target ? [name] : [],
    );
  const names = [...ofTypes(/^date(time)?$/), ...ofTypes(/^(integer|decimal)$/)].slice(0, MAX_INDEXED_FIELDS);
  const { column, unique } = fields[title]?.spec ?? {};
  const isShortTitle = column?.spec.type === "string" && (column.spec.length ?? 0) <= MAX_TITLE_LENGTH && !unique;
  return [...(isShortTitle ? [title] : []), ...names, ...(timestamps ? ["updated_at"] : [])].map((name) => [
    ...(deletedAt ? [deletedAt] : []),
    name,
    "id",
  ]);
}

/** For lines: one for each row that they refer to, which leads to its newest records. It replaces the key's own. */
export const lineIndexes = (fields: Fields, recordKey: string): string[][] =>
  Object.entries(fields).flatMap(([name, { spec }]) =>
    spec.type === "reference" ? [[name, recordKey, "tenant_id"]] : [],
  );

/** What a record or its lines should have, if they had these `more` fields too. A child's list is short, and needs none. */
export function listIndexesOf({ models }: Project, model: Model, more: Fields = {}): ListIndexes {
  const none = { indexes: [], indexesAcrossTenants: [] };
  const fields = { ...fieldsOf(model), ...more };
  if (model.display?.fields) {
    const isChild = Object.values(fields).some(({ spec }) => spec.type === "parent");
    if (!model.tenant || model.display.single || model.display.listIndexes === false || isChild) return none;
    const isPicked = models.some(({ columns }) =>
      Object.values(columns).some(
        ({ spec }) => spec.references?.table === model.table && spec.references.onDelete === "restrict",
      ),
    );
    return { ...none, indexes: sortIndexes(fields, { ...model, title: isPicked ? model.display.title : undefined }) };
  }
  for (const record of models.filter(({ display }) => display?.listIndexes !== false)) {
    const lines = Object.values(fieldsOf(record)).find(({ spec }) => spec.fields && spec.part?.() === model);
    const [key] = Object.entries(model.columns).find(([, { spec }]) => spec.references?.table === record.table) ?? [];
    if (lines && key) return { ...none, indexesAcrossTenants: lineIndexes({ ...lines.spec.fields, ...more }, key) };
  }
  return none;
}

/** Writes those that the model lacks into its source, and gives the changes for a migration. */
export function addIndexes(plan: Plan, found: AppModel, wanted: ListIndexes): Change[] {
  const { table, tenant, schema } = found.model;
  return Object.entries(wanted).flatMap(([option, all]) =>
    all.flatMap((names): Change[] => {
      const index = indexSpec(table, option === "indexes" && tenant ? ["tenant_id", ...names] : names, false);
      if (schema.indexes.some(({ columns }) => index.columns.every((name, place) => columns[place] === name)))
        return [];
      plan.change(found.path, (code) => withEntry(code, found, option, "[]", JSON.stringify(names)));
      const description = `add index on ${table} (${index.columns.join(", ")}), for its lists`;
      return [
        { description, up: { kind: "addIndex", table, index }, down: { kind: "dropIndex", table, name: index.name } },
      ];
    }),
  );
}

/** `addIndexes` for every model of the app. */
export const addMissingIndexes = (plan: Plan, project: Project): Change[] =>
  appModels(plan, project).flatMap((found) => {
    const added = addIndexes(plan, found, listIndexesOf(project, found.model));
    return [...added, ...outdatedIndexes(found.model, added)];
  });

/** A model indexes a foreign key by itself only while no other index starts with it. */
export function outdatedIndexes({ table, schema, columns }: Model, changes: readonly Change[]): Change[] {
  const leading = changes.flatMap(({ up }) =>
    up.kind === "addIndex" && up.table === table ? up.index.columns.slice(0, 1) : [],
  );
  return schema.indexes
    .filter(({ unique, columns: [first = "", second] }) => !unique && !second && leading.includes(first))
    .filter(({ columns: [first = ""] }) => columns[first]?.spec.references)
    .map((index) => ({
      description: `drop index on ${table} (${index.columns.join(", ")}), which that replaces`,
      up: { kind: "dropIndex", table, name: index.name },
      down: { kind: "addIndex", table, index },
    }));
}
