import { runInNewContext } from "node:vm";
import { User } from "#framework/accounts";
import { type Column, column } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Project } from "../../project.ts";
import { type Name, nameOf, pluralOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { render, stub } from "../stubs.ts";
import { wiringOf } from "../wiring/choose.ts";
import { BOOTSTRAP } from "../wiring/wiring.ts";
import { type Holder, importLines, importsFor, type MadeField, makeField } from "./field-source.ts";
import { badField, parseFields } from "./parse-fields.ts";
import { addTables, checkTableName, modelOf } from "./tables.ts";

export interface ModelRequest {
  name: string;
  fields: readonly string[];
  plural?: string;
  scope?: string;
  folder?: string;
}

const SHARED_FOLDERS = /^(lang|layout|migrations|public)$/;

/** A new model's names. There is only one of a `single`, so its name may be any word. */
export function namesFor(project: Project, { name, plural, scope, folder }: ModelRequest): { one: Name; many: Name } {
  const one = nameOf(name);
  const many = pluralOf(one, plural ?? (scope === "single" && /[^siu]s$/.test(one.words) ? name : undefined));
  checkTableName(project, many.snake);
  if (!folder && SHARED_FOLDERS.test(many.kebab))
    throw new UsageError(
      "NAME_TAKEN",
      `All features share src/app/${many.kebab}, so nothing was written.`,
      "Choose another name.",
    );
  return { one, many };
}

/** Whether a constant of this name would clash with the language's or with one in `bootstrap.ts`. */
export const isInUse = (plan: Plan, name: string): boolean =>
  runInNewContext(`"${name}" in globalThis`) || plan.uses(BOOTSTRAP, name);

export const ownedByUser = (): { user_id: Column<number> } => ({
  user_id: column.references(User, { onDelete: "cascade" }),
});

/** A field as a bare column, for a model with no form. There a reference cascades. */
export function bareColumn(
  { value, target, stated }: MadeField,
  table: string,
): { source: string; column: Column<unknown, boolean> } {
  const { type, column: own, choices } = value.spec;
  if (!own || /^(sequence|file|image)$/.test(type))
    throw badField(
      stated?.typed ?? "",
      `A ${type} needs a service to look after it. Use make:feature, with --only api if it has no pages.`,
    );
  const { spec } = own;
  const ending = spec.nullable ? ".nullable()" : spec.default === false ? ".default(false)" : "";
  if (type === "reference") {
    const cascading = target
      ? column.references(target.model, { onDelete: "cascade" })
      : column.references(table, { onDelete: "cascade" });
    return {
      source: `column.references(${target?.constant ?? `"${table}"`}, { onDelete: "cascade" })${ending}`,
      column: spec.nullable ? cascading.nullable() : cascading,
    };
  }
  const size = spec.type === "decimal" ? `${spec.precision}, ${spec.scale}` : (spec.length ?? "");
  const call =
    type === "member"
      ? 'references(User, { onDelete: "set null" })'
      : choices && type !== "currency"
        ? `enum(${JSON.stringify(Object.keys(choices))})`
        : `${spec.type}(${size})`;
  return { source: `column.${call}${ending}`, column: own };
}

/** A model of bare columns, with its migration. */
export function makeModel(plan: Plan, project: Project, request: ModelRequest): string {
  const { one, many } = namesFor(project, request);
  // The command offers only these.
  const scope = (request.scope ?? "tenant") as Holder["scope"];
  const Model = isInUse(plan, one.Pascal) || /^(User|RowOf)$/.test(one.Pascal) ? `${one.Pascal}Record` : one.Pascal;
  const [table, folder, tenant] = [
    many.snake,
    request.folder ?? `src/app/${many.kebab}`,
    /^(tenant|single)$/.test(scope),
  ];
  const path = `${folder}/${one.kebab === "feature" ? "feature-model" : one.kebab}.ts`;
  const fields = parseFields(
    request.fields.length > 0 ? request.fields : ["name"],
    scope === "user" ? ["user_id"] : [],
  ).map((stated) => makeField(plan, project, { one, table, constant: Model, scope }, stated));
  const bare = fields.map((each) => ({ name: each.name, ...bareColumn(each, table) }));
  const unique = [
    ...(scope === "single" ? [["tenant_id"]] : []),
    ...fields.flatMap(({ name, value }) => (value.spec.unique ? [scope === "user" ? ["user_id", name] : [name]] : [])),
  ];
  const columns = {
    ...(scope === "user" && ownedByUser()),
    ...Object.fromEntries(bare.map(({ name, column }) => [name, column])),
  };
  const values = {
    Model,
    One: one.Pascal,
    table,
    tenant,
    ofUser: scope === "user",
    imports: importLines(path, importsFor(fields)),
    columns: bare.map(({ name, source }) => `${name}: ${source},`).join("\n"),
    unique: unique.length > 0 && JSON.stringify(unique),
  };
  plan.create(path, render(stub("model"), values));
  wiringOf(plan, folder).add("models", Model, { [Model]: path });
  addTables(plan, project, folder, [modelOf({ table, tenant, timestamps: true, columns, unique })]);
  const rows = tenant ? `new TenantRepository(db, ${Model}).forTenant(tenant)` : `new Repository(db, ${Model})`;
  return `Reach its rows with: ${rows}${scope === "user" ? '.query().where("user_id", user.id)' : ""}`;
}
