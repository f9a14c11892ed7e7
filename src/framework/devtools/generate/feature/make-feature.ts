import { posix } from "node:path";
import { Workspaces } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import { Router } from "#framework/http";
import { Languages } from "#framework/i18n";
import type { Project } from "../../project.ts";
import { findInApp } from "../../source/files.ts";
import { NEXT_START_MIGRATES } from "../migration.ts";
import { ensureDisplay } from "../models/app-models.ts";
import { type Holder, importLines, importsFor, linesOf } from "../models/field-source.ts";
import { namesFor } from "../models/make-model.ts";
import { addTables } from "../models/tables.ts";
import { type Name, nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { ranksIn } from "../ranks.ts";
import { render, stub, type Values } from "../stubs.ts";
import { listsFeatures } from "../wiring/bootstrap.ts";
import { wiringOf } from "../wiring/choose.ts";
import { BOOTSTRAP } from "../wiring/wiring.ts";
import { accessSource, rightsOf } from "./access-source.ts";
import { documentSource } from "./document-source.ts";
import { identifiersFor } from "./identifiers.ts";
import { type FeatureRequest, type Shape, shapeOf, titleAmong } from "./shape.ts";
import { testValues } from "./test-values.ts";

const STUBS = ["model", "service", "routes", "test"];
const FIELDS = "#framework/fields";
const RECORDS = "#framework/records";

/** A model with its pages, API, permissions and tests. */
export function makeFeature(plan: Plan, project: Project, request: FeatureRequest): string {
  const { one, many } = namesFor(project, request);
  const [folder, table] = [`src/app/${many.kebab}`, many.snake];
  const stubs = new Map(
    [...STUBS, ...(request.pdf ? ["document"] : [])].map((name) => [name, stub(`feature/${name}`)]),
  );
  const names = identifiersFor(plan, one, [...stubs.values()].join("\n"));
  // The command offers only these.
  const scope = (request.scope ?? "tenant") as Holder["scope"];
  const privatePermission = scope === "user" ? undefined : `${table}.private`;
  const shape = shapeOf(plan, project, { one, table, constant: names.Model, scope, privatePermission }, request, names);
  const all = [...shape.fields, ...shape.lineFields];
  for (const { target } of all) if (target) ensureDisplay(plan, project, target);

  const file = [...STUBS, "feature"].includes(one.kebab) ? `${one.kebab}-model` : one.kebab;
  const path = `${folder}/${file}.ts`;
  const imports = importsFor(all);
  const clash = [names.Model, ...shape.parts.map(({ constant }) => constant)].find((name) => name in imports);
  if (clash) throw nameTaken(`There is a model ${clash}`);
  const { roles } = project.container.make(Workspaces);
  const ranks = ranksIn(roles.names);
  const values: Values = {
    ...names,
    ...optionValues(shape, request, { one, many }),
    ...layoutValues(plan, shape, request),
    ...ranks,
    ...testValues(shape, request, (permission) => roles.of(ranks.member).includes(permission)),
    file,
    access: accessSource(request, shape, table),
    pdf: Boolean(request.pdf),
    blocks: documentSource(shape, { ofUser: scope === "user" }),
    imports: importLines(path, imports),
    fields: linesOf(shape.fields),
    lineFields: linesOf(shape.lineFields),
    parts: shape.parts.map(({ source }) => source).join(""),
  };
  refuseTaken(project, String(values.prefix), table);

  const paths: Record<string, string> = {
    model: path,
    service: `${folder}/${one.kebab}-service.ts`,
    document: `${folder}/${one.kebab}-document.ts`,
    test: `test/app/${many.kebab}/${many.kebab}.test.ts`,
  };
  for (const [name, text] of stubs) plan.create(paths[name] ?? `${folder}/${name}.ts`, render(text, values));
  const wiring = wiringOf(plan, folder);
  for (const constant of [names.Model, ...shape.parts.map(({ constant }) => constant)])
    wiring.add("models", constant, { [constant]: path });
  addTables(plan, project, folder, [shape.model, ...shape.parts.map(({ model }) => model)]);
  wire(plan, project, folder, values, { access: request.access, rights: rightsOf(request, shape) });

  const served = [values.pages && values.prefix, values.api && `/api/v1${values.prefix}`].filter(Boolean).join(" and ");
  return [
    `It is served at ${served.replaceAll(":int", "")}.`,
    shape.own &&
      values.tenant &&
      values.states &&
      `A member can make every move of their own ${many.words}. To keep an approval for others, change \`move\` in ${path}.`,
    values.offParent && `Its parent's page doesn't call related(), so link to the route ${table}.index from there.`,
    NEXT_START_MIGRATES,
  ]
    .filter(Boolean)
    .join("\n");
}

const nameTaken = (what: string): Error =>
  new UsageError("NAME_TAKEN", `${what}, so nothing was written.`, "Choose another name.");

function refuseTaken({ container }: Project, prefix: string, table: string): void {
  const plain = (pattern: string): string => `${pattern.replace(/\{.*?\}/g, "{}")}/`;
  const isOurs = (pattern: string): boolean =>
    [prefix, `/api/v1${prefix}`].some((own) => plain(pattern).startsWith(plain(own)));
  const routes = container.make(Router).describe();
  const taken = routes.find(
    ({ pattern, name }) => isOurs(pattern) || new RegExp(`^(api\\.)?${table}\\.`).test(name ?? ""),
  );
  if (taken || /^\/(assets|api)$/.test(prefix)) throw nameTaken(`The route ${taken?.pattern ?? prefix} exists`);
  const permission = Object.keys(container.make(Workspaces).roles.permissions).find((name) =>
    name.startsWith(`${table}.`),
  );
  if (permission) throw nameTaken(`The permission ${permission} exists`);
}

function optionValues(
  shape: Shape,
  { scope, only, edit }: FeatureRequest,
  { one, many }: { one: Name; many: Name },
): Values {
  const { parent, people, firstMove } = shape;
  const [single, ofUser] = [scope === "single", scope === "user"];
  const under = parent ? `/${nameOf(parent.target.model.table).kebab}/{${parent.key}:int}` : "";
  const ownPath = `${under}/${single ? one.kebab : many.kebab}`;
  const prefix = `${ofUser ? "" : "/tenant/{tenant_id:int}"}${ownPath}`;
  const title = titleAmong(shape.fields);
  const display = [title && `title: "${title}"`, single && "single: true", only === "api" && "pages: false"];
  return {
    table: many.snake,
    path: many.kebab,
    kebab: one.kebab,
    snake: one.snake,
    words: one.words,
    Words: one.Words,
    manyWords: many.words,
    Heading: single ? one.Words : many.Words,
    single,
    ofUser,
    tenant: !ofUser,
    authored: !single && !ofUser,
    pages: only !== "api",
    api: only !== "pages",
    resource: only !== "pages" || !ofUser,
    editor: people.editor ?? false,
    deleter: people.deleter ?? false,
    deletable: !single && edit !== "never",
    never: edit === "never",
    ownPath,
    prefix,
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source for the test
    testPath: `\`${prefix.replace("/tenant/{tenant_id:int}", "${team.base}").replace(/\{\w+:int\}/, "${samples.parentId}")}\``,
    parent: parent?.key ?? false,
    states: firstMove !== undefined,
    firstState: firstMove?.[0] ?? "",
    secondState: firstMove?.[1] ?? "",
    indexes: JSON.stringify(shape.indexes),
    display: display.map((each) => (each ? `${each}, ` : "")).join(""),
    Asking: ofUser ? "UserRequest" : "TenantRequest",
  };
}

// What an older app's layout and features lack, the new feature does without, or brings itself.
function layoutValues(plan: Plan, { parent }: Shape, { scope, only }: FeatureRequest): Values {
  const has = (folder: string, pattern: RegExp): boolean =>
    findInApp(plan.root, pattern).some(({ path }) => path.startsWith(`${folder}/`));
  const LAYOUT = "src/app/layout";
  const isChild = only !== "api" && parent !== undefined;
  const onParent = isChild && has(posix.dirname(parent.target.path), /\brelated\(|\bextends RecordPages\b/g);
  return {
    styles: !has(LAYOUT, /\buiStyles\(/g),
    layout:
      scope !== "user" ? "workspaceLayout" : has(LAYOUT, /\baccountLayout\b/g) ? "accountLayout" : "visitorLayout",
    onParent,
    offParent: isChild && !onParent,
    section: scope === "user" && !parent && only !== "api" && listsFeatures(plan.textOf(BOOTSTRAP)),
  };
}

function wire(
  plan: Plan,
  { container }: Project,
  folder: string,
  values: Values,
  { access, rights }: { access: string | undefined; rights: string[] },
): void {
  const { Model, One, camel, table, kebab } = values;
  const wiring = wiringOf(plan, folder);
  const phrase = "#framework/i18n";
  const model = { [String(Model)]: `${folder}/${values.file}.ts` };
  const [service, routes] = [{ [`${One}Service`]: `${folder}/${kebab}-service.ts` }, `${folder}/routes.ts`];
  wiring.addTexts(container.make(Languages).default);
  if (values.tenant) {
    wiring.permit(
      rights.map((right) => ({
        name: `${table}.${right}`,
        label: `permissionLabel(${Model}, "${right}")`,
        from: String(
          values[
            /^(moderate|private)$/.test(right) || access === "admin" ? "admin" : right === "read" ? "viewer" : "member"
          ],
        ),
      })),
      { ...model, permissionLabel: RECORDS },
    );
    const link = `{ label: phrase("${values.Heading}"), route: "${table}.${values.single ? "show" : "index"}", permission: "${table}.read" }`;
    if (values.pages && !values.parent) wiring.add("links", link, { phrase });
    if (!values.single && !values.parent) wiring.add("counted", `[phrase("${values.Heading}"), ${Model}]`, { phrase });
    const audited = `audited(${Model}, phrase("${values.words}"), (row) => titleOf(${Model}, row))`;
    wiring.add("audited", audited, { audited: "#framework/accounts", phrase, titleOf: FIELDS });
    const quota = `counts("${table}", phrase("${values.Heading}"), ${Model})`;
    if (!values.single) wiring.add("quotas", quota, { counts: "#framework/quotas" });
    const published = `${Model}, ${camel}Resource, [${One}Service, "findAny"]`;
    wiring.add("published", published, { [`${camel}Resource`]: routes, ...service });
  }
  wiring.addRecords({
    routes: `${camel}Routes`,
    model: values.single ? undefined : String(Model),
    service: `${One}Service`,
    paths: { ...model, ...service, [`${camel}Routes`]: routes },
  });
  if (values.section) wiring.add("sections", `{ account: [${camel}Section] }`, { [`${camel}Section`]: routes });
  wiring.bind(render(stub("feature/bindings"), values).trim(), {
    ...service,
    ...(values.pages && { [`${One}Pages`]: routes }),
    ...(values.api && { [`${One}Api`]: routes }),
    recordParts: "#framework/features",
  });
}
