import { type Field, field } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Project } from "../../project.ts";
import { specifier } from "../../source/edits.ts";
import { type Name, nameOf } from "../names.ts";
import type { Imports, Plan } from "../plan.ts";
import { type AppModel, findModel } from "./app-models.ts";
import { badField, choicesOf, type StatedField } from "./parse-fields.ts";

/** The model that fields are made for. */
export interface Holder {
  one: Name;
  table: string;
  constant: string;
  scope: "tenant" | "single" | "user" | "global";
  /** What its private fields take, if it can have any. */
  privatePermission?: string;
  /** What its amounts are in: the name of its currency field, or with `null`, `APP_CURRENCY`. Without this, they have two places. */
  currency?: string | null;
  /** For a formatted sequence: the statuses that give it, and the date field whose year counts. */
  numbering?: { on?: readonly string[]; year?: string };
}

/** A record that is frozen has its number, by whichever status it got there. A due date's year is not the number's. */
export const numberingOf = (
  fields: readonly { name: string; type: string }[],
  frozen: readonly string[] | undefined,
): Holder["numbering"] => ({
  on: frozen,
  year: fields.find(({ name, type }) => type === "date" && /^dated?$|issue/.test(name))?.name,
});

/** The options of a field that come from the rest of its record. */
function optionsFrom({ currency, numbering }: Holder, { type, argument }: StatedField): Record<string, unknown> {
  if (type === "money") return moneyOptions(currency);
  if (type !== "sequence" || !argument) return {};
  return { format: argument, year: argument.includes("{year}") ? numbering?.year : undefined, on: numbering?.on };
}

export const moneyOptions = (currency: Holder["currency"]): { currency?: string; places?: "currency" } =>
  currency === undefined ? {} : currency === null ? { places: "currency" } : { currency };

/** Options as the source that follows a label. */
export const optionsSource = (options: object): string =>
  Object.entries(options)
    .flatMap(([key, value]) => (value === undefined ? [] : `, ${key}: ${JSON.stringify(value)}`))
    .join("");

/** A field's line of source, and the value that the line makes. */
export interface MadeField {
  name: string;
  source: string;
  value: Field<unknown, unknown, boolean>;
  /** The other model that it refers to. */
  target?: AppModel;
  stated?: StatedField;
}

export const labelled = (label: string, more = ""): string => `{ label: phrase("${label}")${more} }`;

export const choicesSource = (choices: Record<string, string>): string =>
  `{ ${Object.entries(choices)
    .map(([value, label]) => `${value}: phrase("${label}")`)
    .join(", ")} }`;

export const linesOf = (fields: readonly MadeField[]): string =>
  fields.map(({ name, source }) => `${name}: ${source},`).join("\n");

export const importsFor = (fields: readonly MadeField[]): Imports =>
  Object.fromEntries(fields.flatMap(({ target }) => (target ? [[target.constant, target.path]] : [])));

export const importLines = (path: string, imports: Imports): string =>
  Object.entries(imports)
    .map(([name, from]) => `import { ${name} } from "${specifier(path, from)}";\n`)
    .join("");

/** The constant of the model that holds a `many`. */
export const linksConstant = (holder: Holder, name: string): string => `${holder.constant}${nameOf(name).Pascal}Link`;

/** The model that a field refers to, or nothing if that is the holder itself. */
export function targetFor(
  plan: Plan,
  project: Project,
  holder: Holder,
  { typed, argument }: Pick<StatedField, "typed" | "argument">,
): AppModel | undefined {
  if ([holder.one.snake, holder.table].includes(nameOf(argument).snake)) return undefined;
  const target = findModel(plan, project, argument);
  const { tenant, display, columns, table } = target.model;
  if (table === holder.table) return undefined;
  const scope = tenant ? "tenant" : columns.user_id ? "user" : "global";
  if (scope !== "global" && scope !== holder.scope.replace("single", "tenant"))
    throw badField(
      typed,
      `The rows of ${target.constant} belong to a ${tenant ? "workspace" : "user"}, and these don't.`,
    );
  if (display?.single)
    throw badField(typed, `A workspace has only one ${target.constant}, so there is nothing to choose.`);
  return target;
}

/** With `blankAtFirst`, a required field may be missing from a stored row. In a line, a `quantity` must be above zero. */
export function makeField(
  plan: Plan,
  project: Project,
  holder: Holder,
  stated: StatedField,
  { blankAtFirst = false, inLine = false } = {},
): MadeField {
  const { typed, name, label, type, argument, optional, unique, isPrivate } = stated;
  if (isPrivate && (inLine || type === "sequence"))
    throw badField(typed, "A line's field and a sequence can't be private.");
  if (isPrivate && !holder.privatePermission)
    throw badField(typed, "A private field needs a workspace's model that has defineAccess. See docs/access.md.");
  if (/^(user|global)$/.test(holder.scope) && /^(sequence|member|file|image)$/.test(type))
    throw badField(typed, `A ${type} belongs to a workspace, and these rows don't.`);
  if (inLine && type === "currency")
    throw badField(typed, "A line's amounts are in its record's currency, so give the record one.");
  if (holder.scope === "single" && type === "sequence") throw badField(typed, "One row needs no number.");
  const target = /^(references|many)$/.test(type) ? targetFor(plan, project, holder, stated) : undefined;
  if (type === "references" && !target && !optional)
    throw badField(typed, "The first row has none to refer to, so put ? after it.");

  // Each argument as source, and as a value.
  const choices = type === "enum" ? choicesOf(typed, argument.split(",")) : {};
  const leading: Record<string, [source: string, ...values: unknown[]]> = {
    string: ["200", 200],
    decimal: ["12, 2", 12, 2],
    enum: [choicesSource(choices), choices],
    references: [target?.constant ?? `"${holder.table}"`, target?.model ?? holder.table],
  };
  const [first, ...values] = leading[type] ?? [];
  const maker = type === "references" ? "reference" : type;
  const min = inLine && name === "quantity" ? Object({ integer: 1, decimal: "0.01" })[type] : undefined;
  const more = [
    type === "many" && `, through: (): Model => ${linksConstant(holder, name)}`,
    unique && !/^(many|sequence)$/.test(type) && ", unique: true",
    min && `, min: ${JSON.stringify(min)}`,
    optionsSource(optionsFrom(holder, stated)),
  ]
    .filter(Boolean)
    .join("");
  // A link's own model is made apart, and nothing here asks for it.
  const plain: Field = Object(field)[maker](...values, {
    label,
    unique,
    min,
    ...optionsFrom(holder, stated),
    through: (): Model | undefined => undefined,
  });
  const { blank, initial, input, numbering, column } = plain.spec;
  // `records:recompute` gives the older rows their formatted numbers.
  const isRequired = blank === undefined && !initial && (input || numbering?.format) && !column?.spec.nullable;
  const ending = optional ? "optional" : (blankAtFirst || isPrivate) && isRequired ? "blankAtFirst" : undefined;
  const source = `field.${maker}(${first ? `${first}, ` : ""}${labelled(label, more)})${ending ? `.${ending}()` : ""}`;
  const value = ending ? plain[ending]() : plain;
  if (!isPrivate) return { name, source, value, target, stated };
  const permission = holder.privatePermission;
  const restricted = `${source}.restricted({ read: "${permission}", write: "${permission}" })`;
  return { name, source: restricted, value: value.restricted({ read: permission, write: permission }), target, stated };
}

export const valuesOf = (fields: readonly MadeField[]): Record<string, MadeField["value"]> =>
  Object.fromEntries(fields.map(({ name, value }) => [name, value]));
