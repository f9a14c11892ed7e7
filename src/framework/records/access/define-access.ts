import { User } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import { type FieldSpec, fieldOfType, fieldsOf, parentOf, specsOf } from "#framework/fields/internal";
import type { Model, RowOf } from "#framework/orm";
import { checkFieldOptions } from "../computed/field-options.ts";
import { type Access, type Asker, accessOf, setAccess, type WhichRows, type Who } from "./access.ts";

type Column<M extends Model> = keyof RowOf<M> & string;
type StatusIn<R> = R extends { status: infer Status extends string } ? Status : string;

interface Rules<M extends Model> {
  /** Each is declared in a `feature.ts`. Reading takes `read`, and changing takes `write` or `moderate`. */
  permissions?: { read: string; write: string; moderate?: string };
  /** The columns in which the service notes who created a row, who last changed it, and who deleted it. */
  columns?: { author?: Column<M>; editor?: Column<M>; deleter?: Column<M> };
  /** The column of the user whom a row belongs to, if that isn't its author. */
  owner?: Column<M>;
  /** For a model with no `field.parent`: the column of the row that it is reached through. */
  parent?: Column<M>;
  /** Which rows a person reaches. To them, no others exist. The default is "all". */
  rows?: WhichRows<RowOf<M>>;
  /** From `defineShares`. A member also reaches the rows that are shared with them. */
  shares?: Model;
  /** Which of those who hold `write` may add a row. By default, all of them. */
  create?: (actor: Asker) => boolean;
  /** Which of a row's readers see its history, which has its earlier values. By default, all of them. */
  history?: (actor: Asker) => boolean;
  edit: Who<RowOf<M>>;
  /** Deleting a row, and undoing that. */
  delete: Who<RowOf<M>>;
  /** For each status that a row can be moved to, who may do that. */
  move?: { [Status in StatusIn<RowOf<M>>]?: Who<RowOf<M>> };
}

const PEOPLE = ["anyone", "author", "author or moderator", "moderator", "other moderator", "nobody"];

/** Says who may do what with a model's rows. Every entry point asks this. Call it once, in the model's file. */
export function defineAccess<M extends Model>(model: M, rules: Rules<NoInfer<M>>): Access<M> {
  // The rules are only ever given this model's rows.
  const { columns = {}, owner, parent, rows = "all", move = {}, ...rest } = rules as object as Rules<Loose>;
  const target = model.columns[parent ?? ""]?.behaviour.target;
  const access: Access<M> = {
    ...rest,
    ...columns,
    model,
    isDeclared: true,
    owner: owner ?? (rows === "all" ? undefined : columns.author),
    // A model's references are to models.
    parent: parent && target ? { key: parent, model: target as Model } : parentOf(model),
    rows,
    move,
  };
  const [problem, fix] = mistakeIn(access, parent) ?? mistakeInFields(model) ?? [];
  if (problem && fix) throw new UsageError("BAD_ACCESS", `The access of "${model.table}" ${problem}.`, fix);
  checkFieldOptions(model);
  return setAccess(access);
}

type Loose = Model<string, boolean, { id: number } & Record<string, unknown>>;
type Mistake = [problem: string, fix: string] | undefined;

function mistakeIn(access: Access, parent: string | undefined): Mistake {
  const { model, permissions, author, editor, deleter, owner, rows, shares, move } = access;
  if (accessOf(model).isDeclared) return ["is defined twice", "Keep one defineAccess for each model."];
  if (model.tenant && !(permissions?.read && permissions.write))
    return ["names no permissions", "Give it permissions: { read, write, moderate }."];
  if (!model.tenant && (permissions || shares))
    return ["has permissions or shares, and its rows are in no workspace", 'Use owner: "user_id" and rows: "own".'];
  const unknown = [author, editor, deleter, owner, parent].find((name) => name && !(name in model.columns));
  if (unknown) return [`names the column "${unknown}", which the model lacks`, "Correct it, or add the column."];
  if (parent && access.parent?.key !== parent)
    return [`has the parent "${parent}"`, "Name a column that refers to one."];
  const stranger = [author, owner].find((name) => name && model.columns[name]?.spec.references?.table !== User.table);
  if (stranger) return [`takes "${stranger}" for a user`, "Make that column a reference to User."];
  if (typeof rows !== "function" && rows !== "all" && rows !== "own")
    return [`has rows: "${rows}"`, 'Write "all", "own" or a function.'];
  if (rows === "own" && !owner) return ['has rows: "own" and no author', 'Add columns: { author: "author_id" }.'];
  if (shares && rows === "all") return ["has shares, and everyone reaches every row", 'Add rows: "own".'];

  const [, status] = fieldOfType(fieldsOf(model), "status") ?? [];
  const targets = Object.values(status?.moves ?? {}).flatMap((each) => each ?? []);
  const unsaid = targets.find((to) => !Object.hasOwn(move, to));
  if (unsaid) return [`doesn't say who may move a row to "${unsaid}"`, `Add ${unsaid}: "anyone" to its move.`];
  for (const who of [access.edit, access.delete, ...Object.values(move)]) {
    if (typeof who === "function") continue;
    if (!PEOPLE.includes(String(who))) return [`has the rule "${who}"`, `Write a function, or: ${PEOPLE.join(", ")}.`];
    if (/author|other/.test(String(who)) && !(author ?? owner))
      return [`has the rule "${who}" and no author`, 'Add columns: { author: "author_id" }.'];
    if (/moderator/.test(String(who)) && !permissions?.moderate)
      return [`has the rule "${who}"`, "Add moderate to its permissions."];
  }
  return undefined;
}

const hasBlank = ({ blank, initial, from, column }: FieldSpec): boolean =>
  blank !== undefined || Boolean(initial ?? from ?? column?.spec.nullable);

function mistakeInFields(model: Model): Mistake {
  for (const [name, spec] of specsOf(fieldsOf(model))) {
    const [inLine] = specsOf(spec.fields ?? {}).find(([, { restricted }]) => restricted) ?? [];
    if (inLine) return [`can't restrict "${inLine}", which is in a line`, `Restrict all of "${name}" instead.`];
    if (!spec.input && !/^(status|parent|sequence)$/.test(spec.type) && !hasBlank(spec))
      return [
        `has the read-only field "${name}", which a new row lacks`,
        "Put .optional() or .default() before .readOnly().",
      ];
    if (!spec.restricted) continue;
    if (!model.tenant) return [`can't restrict "${name}" outside a workspace`, "Remove .restricted()."];
    if (
      /^(status|parent|sequence|currency)$/.test(spec.type) ||
      (name === model.display?.title && spec.restricted.read)
    )
      return [
        `can't restrict "${name}"`,
        "A title, a status, a parent, a sequence and a currency are known to every reader.",
      ];
    if (!hasBlank(spec))
      return [`restricts "${name}", which others can't fill in`, "Give it .blankAtFirst(), .optional() or .default()."];
  }
  return undefined;
}

/** Every permission that a model's access and its fields name. @internal */
export function permissionsOf(model: Model): string[] {
  const { isDeclared, permissions } = accessOf(model);
  const ofFields = specsOf(fieldsOf(model)).flatMap(([, { restricted }]) => Object.values(restricted ?? {}));
  return [...Object.values((isDeclared && permissions) || {}), ...ofFields].filter((name) => name !== undefined);
}
