import { posix } from "node:path";
import { Clock } from "#framework/clock";
import { migrationSource } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import { type Feature, Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Project } from "../../project.ts";
import { importsOf, spansOf, specifier, usesName, withImport, without } from "../../source/edits.ts";
import { codeOf, findIn, findInApp } from "../../source/files.ts";
import { deletingCounters } from "../fields/field-migration.ts";
import { addMigration, changesFor, listAsShared, SHARED_LIST } from "../migration.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { listsFeatures, withoutBindings, withoutFeature } from "../wiring/bootstrap.ts";
import { binderOf } from "../wiring/folders.ts";
import { BOOTSTRAP, SHARED_MIGRATIONS } from "../wiring/wiring.ts";
import { filesNamedBy, usesOf } from "./feature-uses.ts";
import { removeSettings } from "./settings.ts";

/** Those that come with a feature's `includes`. Each is a file that imports nothing beside it. */
const INCLUDED_MIGRATIONS = "src/framework/*/migrations/[0-9]*.ts";

/** Takes a feature's folder, tests and wiring out. Its migrations stay, followed by one that drops its tables. */
export async function removeFeature(plan: Plan, project: Project, typed: string): Promise<string> {
  const feature = findFeature(plan, project, typed);
  const folder = `src/app/${feature.name}`;
  const folders = [folder, `test/app/${feature.name}`].filter((path) => plan.exists(path));
  const inWiring = [...unwire(plan, feature, folder), ...removeSettings(plan, folder)];
  const uses = [...usesOf(plan, feature, folders, project), ...inWiring];
  if (uses.length > 0) {
    const problem = `Other code uses the feature "${feature.name}", so nothing was changed:\n  ${uses.join("\n  ")}`;
    throw new UsageError("FEATURE_IN_USE", problem, "Take those uses out, and run this again.");
  }

  keepMigrations(plan, feature, folder);
  const tables = (feature.models ?? []).map(({ table }) => table);
  const remaining = project.models.filter((model) => !feature.models?.includes(model));
  const drops = (await changesFor(project, remaining)).filter(
    ({ up }) => /^(drop|search)/.test(up.kind) && "table" in up && tables.includes(up.table),
  );
  if (drops.length > 0) {
    const name = nameOf(`remove ${feature.name.replace(/[_-]+/g, " ")}`.slice(0, 50).trim());
    const last = { up: forgettingSteps(feature) };
    addMigration(plan, project, { name }, (id, constant) => migrationSource(id, constant, drops, last));
  }
  // Set aside and not deleted, since some of it may not be in version control.
  const aside = `storage/removed-${feature.name}-${project.container.make(Clock).now().toISOString().replace(/\D/g, "").slice(0, 14)}`;
  for (const path of folders) plan.move(path, `${aside}/${path}`);

  const jobs = (feature.jobs ?? []).map(({ job }) => job.name);
  return [
    drops.length > 0 &&
      `Run \`npm run cli -- migrate\`, which DROPS these tables and their rows: ${tables.join(", ")}.\nUntil then, a development server applies neither that migration nor any later one.`,
    jobs.length > 0 && `Any of these jobs that still waits will fail: ${jobs.join(", ")}.`,
    "Files that it stored stay on the disk. Take its rules out of MYAPP.md, then run: npm run verify",
  ]
    .filter(Boolean)
    .join("\n");
}

/** Deletes the history and the counters of a feature's records, which a later feature of the same name would inherit. */
function forgettingSteps({ models = [] }: Feature): string[] {
  const owned = models.filter(({ tenant }) => tenant);
  const counters = owned.flatMap((model) =>
    Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) =>
      spec.type === "sequence" ? [`${model.table}.${name}`] : [],
    ),
  );
  const deleting = (table: string, column: string, values: readonly string[]): string[] =>
    values.length > 0 ? [`schema.sql("delete from ${table} where ${column} in ('${values.join("', '")}')");`] : [];
  const tables = owned.map(({ table }) => table);
  const freezing = owned.filter((model) => Object.values(fieldsOf(model)).some(({ spec }) => spec.frozen));
  return [
    ...deleting("plainwire_history", "target", tables),
    ...deleting(
      "plainwire_frozen_copies",
      "target",
      freezing.map(({ table }) => table),
    ),
    ...counters.map((name) => `schema.sql("${deletingCounters(name)}");`),
  ];
}

function findFeature(plan: Plan, { container }: Project, typed: string): Feature {
  if (!container.has(Features) || !listsFeatures(plan.textOf(BOOTSTRAP))) {
    const fix = "docs/upgrading.md shows how to move an app to feature folders.";
    throw new UsageError("NO_FEATURES", "bootstrap.ts has no list of features, so none can be removed.", fix);
  }
  const plain = (name: string): string => name.replace(/^(\.\/)?src\/app\/|[-_ /]/g, "").toLowerCase();
  const { list } = container.make(Features);
  const names = list.map(({ name }) => name);
  const feature = list.find(({ name }) => name === typed) ?? list.find(({ name }) => plain(name) === plain(typed));
  if (!feature)
    throw new UsageError(
      "UNKNOWN_FEATURE",
      `There is no feature "${typed}".`,
      `${didYouMean(typed, names)}There are: ${names.join(", ")}.`,
    );
  if (plan.exists(`src/app/${feature.name}/feature.ts`)) return feature;
  throw new UsageError(
    "BAD_FEATURE",
    `There is no src/app/${feature.name}/feature.ts.`,
    "Give the feature the name of its folder.",
  );
}

/** Takes the feature's entry, function and imports out of bootstrap.ts. Gives what that file still uses of it. */
function unwire(plan: Plan, feature: Feature, folder: string): string[] {
  let code = plan.textOf(BOOTSTRAP);
  const own = importsOf(code).filter(({ from }) => from.startsWith(`./${folder}/`));
  const names = own.flatMap((each) => each.names);
  for (const span of own.toReversed()) code = without(code, span);
  for (const name of names) code = withoutFeature(code, name);
  const binder = binderOf(feature.name);
  const rest = withoutBindings(code, binder);
  plan.change(BOOTSTRAP, () => rest);
  const binds = (text: string, name: string): boolean =>
    spansOf(text, new RegExp(`container\\.\\w+\\(\\s*${name}\\b`, "g")).length > 0;
  const othersKeys = importsOf(code).flatMap(({ from, names }) => (from.startsWith("./src/app/") ? names : []));
  return [
    ...names.filter((name) => usesName(rest, name)).map((name) => `${BOOTSTRAP} uses ${name} outside ${binder}`),
    ...othersKeys
      .filter((name) => binds(code, name) && !binds(rest, name))
      .map((name) => `${BOOTSTRAP} binds another folder's ${name} in ${binder}`),
  ];
}

function keepMigrations(plan: Plan, { migrations = [] }: Feature, folder: string): void {
  const pattern = /export const (\w+)[^=]*= defineMigration\(\s*["']([\w.-]+)["']/g;
  const defined = [...findInApp(plan.root, pattern), ...findIn(plan.root, [INCLUDED_MIGRATIONS], pattern)];
  const moved = new Set<string>();
  for (const { name } of migrations) {
    const found = defined.find(({ match }) => match[2] === name);
    if (!found)
      throw unmovable(
        `No file exports the migration ${name}`,
        `Write it as: export const name = defineMigration("${name}", ...)`,
      );
    const {
      path,
      match: [, constant = ""],
    } = found;
    const isOwn = path.startsWith(`${folder}/`);
    const isIncluded = path.startsWith("src/framework/");
    const kept = isOwn || isIncluded ? `${SHARED_MIGRATIONS}/${posix.basename(path)}` : path;
    const [needed] = isOwn ? filesNamedBy(codeOf(plan.root, path), path) : [];
    if (needed) {
      const fix =
        "Copy what it needs into it, so that it can move. Code inside schema.run is not part of its checksum.";
      throw unmovable(`The migration ${path} imports ${needed}`, fix);
    }
    if (isOwn && !moved.has(path)) plan.move(path, kept);
    // A copy, since the framework's list may grow with migrations for tables that this app has dropped.
    if (isIncluded) plan.create(kept, plan.textOf(path));
    moved.add(path);
    // A feature of the same name may have been removed before.
    const local = plan.uses(SHARED_LIST, constant) ? `${constant}_${name.replace(/\W/g, "_").slice(0, 14)}` : constant;
    const clause = local === constant ? local : `${constant} as ${local}`;
    plan.change(SHARED_LIST, (code) => withImport(code, clause, specifier(SHARED_LIST, kept)));
    listAsShared(plan, local);
  }
}

const unmovable = (problem: string, fix: string): Error =>
  new UsageError("BAD_MIGRATION", `${problem}, so nothing was changed.`, fix);
