import { Features } from "#framework/features";
import { type Fields, fieldsOf } from "#framework/fields";
import { queryOf } from "#framework/records";
import type { Project } from "../../project.ts";
import { findInApp } from "../../source/files.ts";
import { NEXT_START_MIGRATES } from "../migration.ts";
import type { AppModel } from "../models/app-models.ts";
import { parseFields } from "../models/parse-fields.ts";
import { type Change, checkTableName } from "../models/tables.ts";
import { nameOf } from "../names.ts";
import type { Outcome, Plan } from "../plan.ts";
import { renameInOptions } from "./dependants.ts";
import { changeDocuments } from "./document-edits.ts";
import { addFieldMigration, helperStep, renamingColumn, renamingTable } from "./field-migration.ts";
import { appFiles, remainingUses, renameUses, replaceInCode } from "./field-uses.ts";
import { cannotChange, type FoundField, findField } from "./find-field.ts";
import { changeGeneratedTests } from "./generated-tests.ts";
import { changeColumnLists, changeEntry, changeTable, changeTitle, changeTotal } from "./model-edits.ts";

/** Renames a field in the code, with the migration that keeps its values and their history. */
export async function renameField(
  plan: Plan,
  project: Project,
  request: { model: string; field: string; to: string },
): Promise<Outcome> {
  const field = await findField(plan, project, request);
  const { name, spec, holder, lines, links, stored, folder } = field;
  const isKey = name.endsWith("_id") && holder.model.columns[name]?.spec.references !== undefined;
  const to = checkedName(field, isKey ? `${nameOf(request.to, "id").snake}_id` : nameOf(request.to).snake);

  const labelOf = (each: string): string => nameOf(each.replace(/_+/g, " ").trim(), isKey ? "id" : "", 64).Words;
  const usualLabel = new RegExp(`(\\blabel: phrase\\()(["'])${labelOf(name)}\\2`);
  changeEntry(plan, field, (value) => `${to}: ${value.replace(usualLabel, `$1"${labelOf(to)}"`)}`);
  changeColumnLists(plan, field, to);
  renameInOptions(plan, project, field, to);
  changeDocuments(plan, project, field, to);
  if (holder.model.display?.title === name) changeTitle(plan, holder, to);
  const total = lines?.spec.total;
  const renamed = (each: string): string => (each === name ? to : each);
  // A total that isn't stated is guessed from the names, so it is stated before those change.
  if (total) changeTotal(plan, field, { quantity: renamed(total.quantity), price: renamed(total.price) });
  changeGeneratedTests(plan, field, to);
  renameUses(plan, field, to);

  const changes = links ? renameLinks(plan, project, field, links, to) : renamingColumn(stored, name, to);
  const subject = subjectOf(plan, project, field);
  const last = { up: dataSteps(field, name, to, subject), down: dataSteps(field, to, name, subject) };
  addFieldMigration(
    plan,
    project,
    { folder, title: `rename ${name} to ${to} in ${holder.model.table}` },
    changes,
    last,
  );
  return {
    warnings: (files) => [
      ...remainingUses(files, project, field),
      ...(spec ? [`The API, webhooks and exports will say ${to}, so tell whoever relies on ${name}.`] : []),
      ...(spec?.upload ? ["Its stored files stay where they are, and the records keep them."] : []),
    ],
    advice: NEXT_START_MIGRATES,
  };
}

/** Refuses a name that `make:field` would. */
function checkedName({ name, fields, holder, record, lines }: FoundField, to: string): string {
  if (to === name) throw cannotChange(`${holder.constant}'s ${name} has that name already`, "Give its new name last.");
  parseFields([to], [...Object.keys(holder.model.columns), ...Object.keys(fields)]);
  const renamed: Fields = Object.fromEntries(
    Object.entries(fields).map(([key, each]) => [key === name ? to : key, each]),
  );
  const all = lines
    ? { ...fieldsOf(record.model), [lines.name]: { spec: { ...lines.spec, fields: renamed } } }
    : renamed;
  queryOf(all);
  if (to === "total" && Object.values(all).some(({ spec }) => spec.total))
    throw cannotChange(
      `${record.constant}'s lines add up to a total, which that name would hide`,
      "Choose another name.",
    );
  return to;
}

/** Renames the model and the table of a `many`, where they are still named after it. */
function renameLinks(plan: Plan, project: Project, field: FoundField, links: AppModel, to: string): Change[] {
  const { name, holder, stored } = field;
  const prefix = `${nameOf(holder.constant, "record").snake}_`;
  const table = stored.name === prefix + name ? prefix + to : undefined;
  if (table) {
    checkTableName(project, table);
    changeTable(plan, links, table);
  }
  const constantFor = (each: string): string => `${holder.constant}${nameOf(each).Pascal}Link`;
  if (links.constant === constantFor(name)) {
    for (const path of appFiles(plan).filter((each) => plan.uses(each, links.constant))) {
      if (plan.uses(path, constantFor(to)))
        throw cannotChange(`${path} has a ${constantFor(to)}`, "Choose another name.");
      replaceInCode(plan, path, new RegExp(`(?<![\\w$])${links.constant}(?![\\w$])`, "g"), constantFor(to));
    }
  }
  return table ? renamingTable(stored, table) : [];
}

/** What the activity page calls the model's rows, unless its entries can't be told from another model's. */
function subjectOf(plan: Plan, { container }: Project, { name, holder, lines }: FoundField): string | undefined {
  if (lines) return undefined;
  if (!container.has(Features)) {
    const call = new RegExp(`\\baudited\\(\\s*${holder.constant},\\s*(?:phrase\\()?"([^"]+)"`, "g");
    return findInApp(plan.root, call)[0]?.match[1];
  }
  const { audited } = container.make(Features);
  const own = audited.find(({ model }) => model === holder.model);
  const isShared = audited.some(
    (other) => other !== own && other.subject === own?.subject && name in other.model.columns,
  );
  return isShared ? undefined : own?.subject;
}

function dataSteps({ spec, record, lines }: FoundField, field: string, to: string, subject?: string): string[] {
  const { table, tenant } = record.model;
  if (!tenant || (!spec && !subject)) return [];
  return [
    helperStep("rename it in the history", "renameInHistory", { table, lines: lines?.name, field, to, subject }),
    ...(spec?.type === "sequence" ? [helperStep("rename its counters", "renameSequence", { table, field, to })] : []),
  ];
}
