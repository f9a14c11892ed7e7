import { Workspaces } from "#framework/accounts";
import { type Column, column, indexSpec, migrationSource, searchChanges } from "#framework/database";
import { UsageError } from "#framework/errors";
import { fieldsOf, searchOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { accessOf, queryOf } from "#framework/records";
import type { Project } from "../../project.ts";
import { importsOf, spansOf, withImport, withItem } from "../../source/edits.ts";
import { findInApp } from "../../source/files.ts";
import { addMigration, NEXT_START_MIGRATES, valueForOlderRows } from "../migration.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { ranksIn } from "../ranks.ts";
import { wiringOf } from "../wiring/choose.ts";
import {
  type AppModel,
  ensureDisplay,
  type FieldSet,
  fieldSetOf,
  findModel,
  imports,
  withEntry,
} from "./app-models.ts";
import { type Holder, importsFor, type MadeField, makeField, numberingOf, valuesOf } from "./field-source.ts";
import { addIndexes, listIndexesOf, outdatedIndexes } from "./list-indexes.ts";
import { bareColumn } from "./make-model.ts";
import { badField, parseFields, type StatedField } from "./parse-fields.ts";
import { type Change, checkTableName, creating, linksModel, modelOf } from "./tables.ts";

/** Adds fields to a model that exists, with the migration. Nothing else in its file is touched. */
export function makeFields(
  plan: Plan,
  project: Project,
  request: { model: string; fields: readonly string[] },
): string {
  const found = findModel(plan, project, request.model);
  const { model, constant, path } = found;
  if (request.fields.length === 0)
    throw new UsageError("BAD_FIELD", "No field was given.", `Write: make:field ${request.model} phone:phone?`);
  const scope = model.tenant
    ? model.display?.single
      ? "single"
      : "tenant"
    : model.columns.user_id
      ? "user"
      : "global";
  const { isDeclared, permissions } = accessOf(model);
  const privatePermission = (isDeclared && permissions?.read.replace(/[^.]*$/, "private")) || undefined;
  const taken = [...Object.keys(model.columns), ...Object.keys(fieldsOf(model))];
  const set = fieldSetOf(plan, found);
  const parsed = parseFields(request.fields, taken);
  const holder: Holder = {
    one: nameOf(constant, "record"),
    table: model.table,
    constant,
    scope,
    privatePermission,
    ...contextOf(project, model, parsed),
  };
  const fields = parsed.map((stated) =>
    makeField(plan, project, holder, stated, { blankAtFirst: true, inLine: Boolean(set) && !model.display }),
  );
  queryOf({ ...fieldsOf(model), ...valuesOf(fields) });

  const folder = path.split("/").slice(0, 3).join("/");
  const isServed = findInApp(plan.root, /\bextends Record(s|Service)\b/g).some((each) =>
    each.path.startsWith(`${folder}/`),
  );
  for (const { target, stated, value } of fields) {
    if (set && !isServed && /^(reference|member|many|sequence|currency|file|image)$/.test(value.spec.type))
      throw badField(
        stated?.typed ?? "",
        `It needs a service that extends Records, and ${folder} saves its rows by hand.`,
      );
    if (target && imports(plan, target.path, path))
      throw badField(
        stated?.typed ?? "",
        `${target.constant} refers to ${constant} already, and two models can't import each other. Make a third feature that refers to both.`,
      );
    if (target && set) ensureDisplay(plan, project, target);
  }
  const { roles } = project.container.make(Workspaces);
  if (
    privatePermission &&
    !(privatePermission in roles.permissions) &&
    fields.some(({ stated }) => stated?.isPrivate)
  ) {
    const [label, from] = [`permissionLabel(${constant}, "private")`, ranksIn(roles.names).admin];
    wiringOf(plan, folder).permit([{ name: privatePermission, label, from }], {
      [constant]: path,
      permissionLabel: "#framework/records",
    });
  }
  const importer = set?.path ?? path;
  plan.import(importer, Object.fromEntries(Object.entries(importsFor(fields)).filter(([, from]) => from !== importer)));
  const changes = fields.flatMap((made) =>
    set ? addToSet(plan, project, found, holder, set, made) : addColumn(plan, found, made),
  );
  if (set) changes.push(...indexesFor(plan, project, found, fields, changes));
  changes.push(...outdatedIndexes(model, changes));
  const currency = fields.find(({ name }) => name === holder.currency);
  if (set && currency)
    plan.change(set.path, (code) => code.replaceAll('places: "currency"', `currency: "${currency.name}"`));
  const { search = [] } = model.schema;
  if (set && /\bsearch: searchOf\(/.test(plan.textOf(path)) && model.schema.search)
    changes.push(...searchChanges(model.table, search, [...search, ...searchOf(valuesOf(fields))]));
  // The limits of a table's size hold for the whole of it.
  const added = changes.flatMap(({ up }) =>
    up.kind === "addColumn" && up.column.length ? [[up.name, column.string(up.column.length)]] : [],
  );
  const strings = Object.entries(model.columns).filter(([, { spec }]) => spec.type === "string");
  modelOf({ table: model.table, columns: Object.fromEntries([...strings, ...added]) });

  const name = nameOf(`add ${fields[0]?.name} to ${model.table}`, "", 130);
  addMigration(plan, project, { name, folder }, (id, constant) =>
    withNumbering(migrationSource(id, constant, changes), model, fields),
  );
  const blank = fields
    .filter(({ source, value }) => value.spec.input && source.includes(".blankAtFirst()"))
    .map(({ name }) => name);
  return [
    !set && `${constant} has no set of fields, so only its column was added. Add it to its schemas and views yourself.`,
    blank.length > 0 && `Rows that exist have no ${blank.join(" or ")}${set ? " until they are next edited" : ""}.`,
    currency && `Rows that exist get APP_CURRENCY. Check that each amount has the option currency: "${currency.name}".`,
    currency && "The amounts of its children stay in APP_CURRENCY until you give them a field.currency({ from }).",
    fields.some(({ value }) => value.spec.numbering?.format) &&
      `To number the rows that exist, migrate and then run: npm run cli -- records:recompute ${model.table}`,
    fields.some(({ value }) => value.spec.numbering?.on) &&
      "Frozen rows need its --fill-frozen, which also fills in their other blank computed fields.",
    NEXT_START_MIGRATES,
  ]
    .filter(Boolean)
    .join("\n");
}

/** What a new field takes from the record's others. The amounts of a model with no `defineAccess` keep their two places. */
function contextOf(
  { models }: Project,
  model: Model,
  added: readonly StatedField[],
): Pick<Holder, "currency" | "numbering"> {
  const record =
    models.find((each) => Object.values(fieldsOf(each)).some(({ spec }) => spec.part?.() === model)) ?? model;
  const specs = Object.entries(fieldsOf(record)).map(([name, { spec }]) => ({ ...spec, name }));
  const all = [...specs, ...added];
  return {
    currency: all.find(({ type }) => type === "currency")?.name ?? (accessOf(record).isDeclared ? null : undefined),
    numbering: numberingOf(all, specs.find(({ frozen }) => frozen)?.frozen),
  };
}

/** The list's indexes for the new fields. One that starts with a reference takes the place of its key's own, among `changes`. */
function indexesFor(plan: Plan, project: Project, found: AppModel, fields: MadeField[], changes: Change[]): Change[] {
  const isNew = (names: string[]): boolean => fields.some(({ name }) => names.includes(name));
  const { indexes, indexesAcrossTenants } = listIndexesOf(project, found.model, valuesOf(fields));
  const wanted = { indexes: indexes.filter(isNew), indexesAcrossTenants: indexesAcrossTenants.filter(isNew) };
  for (const [key] of wanted.indexesAcrossTenants) {
    const own = changes.findIndex(({ up }) => up.kind === "addIndex" && up.index.columns.join() === key);
    if (own >= 0) changes.splice(own, 1);
  }
  return addIndexes(plan, found, wanted);
}

function addToSet(
  plan: Plan,
  project: Project,
  found: AppModel,
  holder: Holder,
  set: FieldSet,
  made: MadeField,
): Change[] {
  const { type, column, unique, upload } = made.value.spec;
  if (!found.model.display && (!column || unique || upload))
    throw badField(made.stated?.typed ?? "", "Lines take no file, list, sequence or unique field.");
  plan.import(set.path, { field: "#framework/fields", phrase: "#framework/i18n" });
  plan.change(set.path, (code) => {
    const [opening] = spansOf(code, new RegExp(`\\bconst ${set.constant}\\b[^=]*=\\s*\\{`, "g"));
    if (opening)
      return withItem(code, opening.end - 1, `${made.name}: ${made.source}`, (other) => /\bfield\.lines\(/.test(other));
    throw new UsageError(
      "NO_PLACE",
      `${set.path} has no object ${set.constant}, so nothing was written.`,
      "Add the field by hand, and run make:migration.",
    );
  });
  const atFirst = type === "sequence" && !column?.spec.nullable ? 0 : valueForOlderRows(project, made.value.spec);
  if (column)
    return columnChanges(found.model, made.name, atFirst === undefined ? column : column.default(atFirst), unique);
  if (set.path !== found.path)
    throw badField(
      made.stated?.typed ?? "",
      `Its model goes beside ${found.constant}, so move ${set.constant} there too.`,
    );
  const links = linksModel(holder, found.model, made);
  checkTableName(project, links.model.table);
  if (!importsOf(plan.textOf(found.path)).some(({ names }) => names.includes("Model")))
    plan.change(found.path, (code) => withImport(code, "type Model", "#framework/orm"));
  plan.change(found.path, (code) => code + links.source);
  wiringOf(plan, found.path).add("models", links.constant, { [links.constant]: found.path });
  return [creating(links.model)];
}

function addColumn(plan: Plan, found: AppModel, made: MadeField): Change[] {
  const { model, path } = found;
  const { type, unique } = made.value.spec;
  const { source, column } = bareColumn(made, model.table);
  if (type === "member") plan.import(path, { User: "#framework/accounts" });
  plan.change(path, (code) => withEntry(code, found, "columns", "{}", `${made.name}: ${source}`));
  if (unique)
    plan.change(path, (code) =>
      withEntry(
        code,
        found,
        "unique",
        "[]",
        JSON.stringify(keyOf(model, made.name).filter((name) => name !== "tenant_id")),
      ),
    );
  return columnChanges(model, made.name, column, unique);
}

const keyOf = (model: Model, name: string): string[] => [
  ...(model.tenant ? ["tenant_id"] : model.columns.user_id ? ["user_id"] : []),
  name,
];

function columnChanges(model: Model, name: string, { spec }: Column<unknown, boolean>, unique = false): Change[] {
  const { table } = model;
  const isIndexed = unique && keyOf(model, name).length === 1;
  const indexes = [
    unique && indexSpec(table, keyOf(model, name), true),
    spec.references && !isIndexed && indexSpec(table, [name], false),
  ];
  return [
    {
      description: "",
      up: { kind: "addColumn", table, name, column: spec },
      down: { kind: "dropColumn", table, name },
    },
    ...indexes.flatMap((index): Change[] =>
      index
        ? [
            {
              description: "",
              up: { kind: "addIndex", table, index },
              down: { kind: "dropIndex", table, name: index.name },
            },
          ]
        : [],
    ),
  ];
}

// The rows that exist are numbered before the column is made unique.
function withNumbering(source: string, { table }: Model, fields: readonly MadeField[]): string {
  return fields
    .filter(({ value }) => value.spec.type === "sequence" && !value.spec.numbering?.format)
    .reduce((code, { name }, index) => {
      const step = `schema.run("number the rows", (db) => numberRows(db, "${table}", "${name}"));`;
      const numbered = code.replace(new RegExp(`addColumn\\("${table}", "${name}".*\n`), `$&${step}\n`);
      return index === 0 ? withImport(numbered, "numberRows", "#framework/records") : numbered;
    }, source);
}
