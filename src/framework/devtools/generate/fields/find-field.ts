import type { TableSpec } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import { type Fields, fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Project } from "../../project.ts";
import { findInApp } from "../../source/files.ts";
import { migratedTable } from "../migration.ts";
import { type AppModel, type FieldSet, fieldSetOf, findModel } from "../models/app-models.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";

export type Spec = Fields[string]["spec"];

/** A field that exists, or a bare column. */
export interface FoundField {
  name: string;
  /** A bare column has none. */
  spec: Spec | undefined;
  /** The model that it was asked for by, which may be a line's. */
  holder: AppModel;
  /** The object that it is written in, unless that is the model's `columns`. */
  set: FieldSet | undefined;
  /** The fields of that model, with this one. */
  fields: Fields;
  /** The model whose history has its values: the holder, or the one whose lines the holder's rows are. */
  record: AppModel;
  /** For a line's field, the record's `lines` field. */
  lines: { name: string; spec: Spec } | undefined;
  /** For a `many`, the model of its links. */
  links: AppModel | undefined;
  /** The holder's table, or that of the links, as the migrations make it. */
  stored: TableSpec;
  /** Such as `src/app/customers`. */
  folder: string;
}

const BY_HAND = "Change it by hand, and run make:migration.";
const OURS = /^(id|tenant_id|author_id|created_at|updated_at|deleted_at|deleted_by)$/;
const BUILT_AROUND: Partial<Record<Spec["type"], string>> = {
  status: "is the status, which the feature's routes, rules and tests are written for",
  parent: "is the parent, which the feature's addresses and access go by",
  lines: "is the list of lines, which has a model and tests of its own",
};

export const cannotChange = (problem: string, fix = BY_HAND): Error =>
  new UsageError("BAD_FIELD", `${problem}, so nothing was written.`, fix);

/** The field that a command line names, if a generator can change it. A reference's `_id` may be left out. */
export async function findField(
  plan: Plan,
  project: Project,
  request: { model: string; field: string },
): Promise<FoundField> {
  const holder = findModel(plan, project, request.model);
  const { model, constant, path } = holder;
  const owner = ownerOf(project, model);
  if (owner?.spec.type === "many")
    throw cannotChange(`${constant} holds the links of ${owner.model.table}.${owner.name}`, "Name that field instead.");
  const fields = owner?.spec.fields ?? fieldsOf(model);
  const names = [...new Set([...Object.keys(fields), ...Object.keys(model.columns)])];
  const { snake } = nameOf(request.field);
  const name = [request.field, snake, `${snake}_id`].find((each) => names.includes(each));
  if (!name) {
    const own = names.filter((each) => !OURS.test(each));
    throw cannotChange(
      `${constant} has no field "${request.field}"`,
      `${didYouMean(snake, own)}It has: ${own.join(", ")}.`,
    );
  }

  const spec = fields[name]?.spec;
  const reason = spec && BUILT_AROUND[spec.type];
  if (reason) throw cannotChange(`${constant}'s ${name} ${reason}`);
  const ownersKey = owner && !spec && model.columns[name]?.spec.references?.table === owner.model.table;
  const kept = [model.deletedAt, model.display?.own, owner?.spec.position, !model.tenant && "user_id"];
  if (OURS.test(name) || ownersKey || kept.includes(name))
    throw cannotChange(`The framework looks after ${model.table}.${name}`, "Name one of the model's own fields.");
  const set = spec && fieldSetOf(plan, holder);
  if (set && findInApp(plan.root, new RegExp(`\\bcolumnsOf\\(${set.constant}\\)`, "g")).length > 1)
    throw cannotChange(`Several models have the columns of ${set.constant}`);

  const part = spec?.part?.();
  const links = part && findModel(plan, project, part.table);
  const { table } = part ?? model;
  const stored = await migratedTable(project, table);
  if (!stored || (!part && !stored.columns[name]))
    throw cannotChange(`No migration makes ${part ? table : `${table}.${name}`}`, "Run make:migration first.");
  return {
    name,
    spec,
    holder,
    set,
    fields,
    record: owner ? findModel(plan, project, owner.model.table) : holder,
    lines: owner && spec && { name: owner.name, spec: owner.spec },
    links,
    stored,
    folder: path.split("/").slice(0, 3).join("/"),
  };
}

/** The field whose lines or links are this model's rows. */
function ownerOf({ models }: Project, part: Model): { model: Model; name: string; spec: Spec } | undefined {
  return models
    .flatMap((model) => Object.entries(fieldsOf(model)).map(([name, { spec }]) => ({ model, name, spec })))
    .find(({ spec }) => spec.part?.() === part);
}
