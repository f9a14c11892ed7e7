import { posix } from "node:path";
import { Workspaces } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import { Router } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Project } from "../../project.ts";
import { importsOf, itemsOf, replaced, type Span, spansOf, withItem } from "../../source/edits.ts";
import { findInApp } from "../../source/files.ts";
import { nameOf, pluralOf } from "../names.ts";
import type { Plan } from "../plan.ts";

/** A model of the app's, with where its source is. */
export interface AppModel {
  model: Model;
  constant: string;
  path: string;
}

/** The app's own models that have a numeric key. */
export const appModels = (plan: Plan, project: Project): AppModel[] =>
  findInApp(plan.root, /export const (\w+) = defineModel\(\{[^;]*?\btable: ["'](\w+)["']/g).flatMap(
    ({ path, match: [, constant = "", table] }) => {
      const model = project.models.find((each) => each.table === table);
      return model?.columns.id.spec.type === "id" ? [{ model, constant, path }] : [];
    },
  );

/** The model that is called `typed`, in the singular or the plural. */
export function findModel(plan: Plan, project: Project, typed: string): AppModel {
  const name = nameOf(typed);
  const all = appModels(plan, project);
  const tables = [name.snake, pluralOf(name, /[^siu]s$/.test(name.words) ? typed : undefined).snake];
  const found =
    all.find(({ constant }) => constant === name.Pascal) ??
    all.find(({ constant, model }) => constant === `${name.Pascal}Record` || tables.includes(model.table));
  if (found) return found;
  const hint = /^(user|member)s?$/.test(name.snake) ? "For a person, use the type member. " : "";
  const fix = `${hint}Those with a numeric key are: ${all.map(({ constant }) => constant).join(", ")}.`;
  throw new UsageError("BAD_FIELD", `src/app has no model ${name.Pascal}.`, fix);
}

/** Where the object that defines a model opens. */
export function definitionOf(code: string, { constant, path }: AppModel): Span {
  const [call] = spansOf(code, new RegExp(`\\bconst ${constant} = defineModel\\(\\{`, "g"));
  if (call) return call;
  throw new UsageError(
    "NO_PLACE",
    `${path} doesn't define ${constant}, so nothing was written.`,
    "Make the change by hand.",
  );
}

/** The code with one more entry in one of a model's options, which is a list or an object by its brackets. */
export function withEntry(code: string, found: AppModel, key: string, [open, close]: string, entry: string): string {
  const definition = definitionOf(code, found).end - 1;
  const old = itemsOf(code, definition).find(({ text }) => new RegExp(`^${key}\\b`).test(text));
  if (!old) return withItem(code, definition, `${key}: ${open}${entry}${close}`);
  const value = old.text.replace(/^[^:]*:\s*/, "");
  if (value[0] === open && value.at(-1) === close) return withItem(code, old.end - value.length, entry);
  return replaced(code, old, `${key}: ${open}...${value}, ${entry}${close}`);
}

export interface FieldSet {
  constant: string;
  path: string;
}

/** The object of fields that a model's columns come from, in its own file or in one that it imports. */
export function fieldSetOf(plan: Plan, found: AppModel): FieldSet | undefined {
  const code = plan.textOf(found.path);
  const columns = itemsOf(code, definitionOf(code, found).end - 1).find(({ text }) => text.startsWith("columns"));
  const constant = /\bcolumnsOf\((\w+)\)/.exec(columns?.text ?? "")?.[1];
  if (!constant) return undefined;
  const from = importsOf(code).find(({ names }) => names.includes(constant))?.from;
  return { constant, path: from ? posix.join(posix.dirname(found.path), from) : found.path };
}

/** Gives a display to a model that has pages and permissions without one, so that what refers to it respects those. */
export function ensureDisplay(plan: Plan, { container }: Project, target: AppModel): void {
  const { model, constant, path } = target;
  const { table } = model;
  if (model.display || !(`${table}.read` in container.make(Workspaces).roles.permissions)) return;
  const shown = container
    .make(Router)
    .describe()
    .find(({ name }) => name === `${table}.show`);
  const [title] =
    Object.entries(model.columns).find(
      ([, { spec, behaviour }]) => spec.type === "string" && !behaviour.allowed && !behaviour.hidden,
    ) ?? [];
  const display = [
    `name: "${table}", one: phrase("${nameOf(constant, "record").words}"), many: phrase("${nameOf(table).Words}")`,
    title && `title: "${title}"`,
    !/^[^{]*\{tenant_id:int\}[^{]*\{id(:int)?\}$/.test(shown?.pattern ?? "") && "pages: false",
  ];
  const line = `display: { ${display.filter(Boolean).join(", ")} }`;
  if (plan.textOf(path).includes(line)) return;
  plan.import(path, { phrase: "#framework/i18n" });
  plan.change(path, (code) => withItem(code, definitionOf(code, target).end - 1, line));
}

/** Whether one of the app's files imports another, directly or not. */
export function imports(plan: Plan, from: string, to: string): boolean {
  const reached = new Set([from]);
  for (const path of reached) {
    for (const each of importsOf(plan.textOf(path))) {
      if (/^\..*\.ts$/.test(each.from)) reached.add(posix.join(posix.dirname(path), each.from));
    }
  }
  return from !== to && reached.has(to);
}
