import { Field, field as makers } from "#framework/fields";
import type { Project } from "../../project.ts";
import { spansOf, without } from "../../source/edits.ts";
import { closingOf, outlineOf } from "../../source/outline.ts";
import { titleAmong } from "../feature/shape.ts";
import { type AppModel, definitionOf } from "../models/app-models.ts";
import { type Change, creating } from "../models/tables.ts";
import type { Outcome, Plan } from "../plan.ts";
import { refuseIfNeeded } from "./dependants.ts";
import { changeDocuments } from "./document-edits.ts";
import { addFieldMigration, deletingCounters, droppingColumn, helperStep } from "./field-migration.ts";
import { appFiles, remainingUses } from "./field-uses.ts";
import { cannotChange, type FoundField, findField } from "./find-field.ts";
import { changeGeneratedTests } from "./generated-tests.ts";
import { changeColumnLists, changeEntry, changeTitle, changeTotal, withoutCommented } from "./model-edits.ts";

/** Takes a field out of the code, with the migration that drops its values and their history. */
export async function removeField(
  plan: Plan,
  project: Project,
  request: { model: string; field: string },
): Promise<Outcome> {
  const field = await findField(plan, project, request);
  const { name, spec, holder, links, stored, folder } = field;
  const { [name]: _removed, ...others } = field.fields;
  if (spec && Object.values(others).every((other) => other.spec.type === "parent"))
    throw cannotChange(`${name} is ${holder.constant}'s only field`, "Add another first, or use rename:field.");

  refuseIfNeeded(project, field);

  changeEntry(plan, field, () => undefined);
  changeDocuments(plan, project, field);
  changeColumnLists(plan, field);
  changeGeneratedTests(plan, field);
  const notes = [
    holder.model.display?.title === name && replaceTitle(plan, holder, others),
    Object.values(field.lines?.spec.total ?? {}).includes(name) && removeTotal(plan, field, others),
    ...sharedKeys(field).map((columns) => `The unique key on (${columns.join(", ")}) goes with it.`),
    spec?.upload && "Files that it stored stay on the disk.",
  ].filter((note) => typeof note === "string");

  const changes = links ? [removeLinks(plan, links)] : droppingColumn(field);
  addFieldMigration(
    plan,
    project,
    { folder, title: `remove ${name} from ${holder.model.table}` },
    changes,
    dataSteps(field),
  );
  const lost = links ? `the table ${stored.name}` : `${stored.name}.${name}`;
  return {
    warnings: (files) => [...remainingUses(files, project, field), ...notes],
    advice: [
      `Run \`npm run cli -- migrate\`, which DROPS ${lost} with its values and their history.`,
      "Until then, a development server applies neither that migration nor any later one. Then run: npm run verify",
    ].join("\n"),
  };
}

function replaceTitle(plan: Plan, holder: AppModel, others: FoundField["fields"]): string {
  // A title is shown to everyone who may see the record.
  const open = Object.entries(others).filter(([, { spec }]) => !spec.restricted?.read);
  const title = titleAmong(open.map(([name, { spec }]) => ({ name, source: "", value: new Field(spec) })));
  changeTitle(plan, holder, title);
  return `It was the title, so a record now goes by its ${title ?? "id"}.`;
}

function removeTotal(plan: Plan, field: FoundField, others: FoundField["fields"]): string {
  changeTotal(plan, field);
  const { total } = makers.lines(others, { model: () => field.holder.model }).spec;
  return total
    ? `The lines' total was made from it, and is now ${total.quantity} times ${total.price}. Check that this is right.`
    : "The lines' total was made from it, so they no longer have one.";
}

/** The unique keys that other fields are in too. */
const sharedKeys = ({ name, stored, links }: FoundField): string[][] =>
  stored.indexes
    .filter(({ unique, columns }) => !links && unique && columns.includes(name))
    .map(({ columns }) => columns.filter((column) => !/^(tenant|user)_id$/.test(column)))
    .filter((columns) => columns.length > 1);

/** Takes out the model of a `many`, and its entry in the list of models. */
function removeLinks(plan: Plan, links: AppModel): Change {
  const { constant, path, model } = links;
  plan.change(path, (code) => {
    const { start, end } = definitionOf(code, links);
    const close = closingOf(outlineOf(code), end - 2);
    const statement = { start: code.lastIndexOf("export", start), end: close + (code[close + 1] === ";" ? 2 : 1) };
    return withoutCommented(code, statement);
  });
  for (const each of appFiles(plan).filter((file) => plan.uses(file, constant))) {
    const inList = new RegExp(`(?<=\\bmodels\\b[^;]*[[,]\\s*)${constant}(?=\\s*[,\\]])`, "g");
    const inImport = new RegExp(`(?<=\\bimport \\{[^}]*)\\b${constant}\\b`, "g");
    for (const pattern of [inList, inImport])
      plan.change(each, (code) => spansOf(code, pattern).reduceRight(without, code));
    if (plan.uses(each, constant))
      throw cannotChange(`${each} uses ${constant}, which holds its links`, "Take that use out, and run this again.");
  }
  const { up, down } = creating(model);
  return { description: "", up: down, down: up, loses: `every row of ${model.table}` };
}

function dataSteps({ name, spec, record, lines }: FoundField): { up: string[]; down: string[] } {
  const { table, tenant } = record.model;
  if (!tenant || !spec) return { up: [], down: [] };
  const history = helperStep("delete its history", "removeFromHistory", { table, lines: lines?.name, field: name });
  if (spec.type !== "sequence") return { up: [history], down: [] };
  return {
    up: [history, `schema.sql("${deletingCounters(`${table}.${name}`)}");`],
    down: spec.numbering?.format
      ? []
      : [`schema.run("number the rows", (db) => numberRows(db, "${table}", "${name}"));`],
  };
}
