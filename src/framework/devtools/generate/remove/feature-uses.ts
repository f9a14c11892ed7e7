import { posix } from "node:path";
import { type Feature, Features } from "#framework/features";
import { Router } from "#framework/http";
import type { Project } from "../../project.ts";
import { APP_CODE, filesOf, withoutCommentLines } from "../../source/files.ts";
import type { Plan } from "../plan.ts";

// The framework's tests and benchmarks skip what needs the example once it is gone.
const NOT_THE_APPS = /^test\/(framework|bench)\//;

/** The project's files that a file imports, or names with `new URL`, by a relative path. */
export const filesNamedBy = (code: string, path: string): string[] =>
  Array.from(code.matchAll(/\b(?:from|import|URL)\s*\(?\s*["'](\.\.?\/[^"']*)["']/g), ([, target = ""]) =>
    posix.join(posix.dirname(path), target),
  );

/** What outside a feature's own `folders` would break without it, as lines that each name a file. Its wiring has left `plan`. */
export function usesOf(
  plan: Plan,
  feature: Feature,
  folders: readonly string[],
  { config: { root }, container }: Project,
): string[] {
  const isOwn = (path: string): boolean => folders.some((folder) => `${path}/`.startsWith(`${folder}/`));
  const tables = (feature.models ?? []).map(({ table }) => table);
  const routes = container
    .make(Router)
    .describe()
    .filter((route) => route.feature === feature.name);
  const permissions = Object.keys(feature.permissions ?? {});
  const others = Object.keys(container.make(Features).permissions).filter((name) => !permissions.includes(name));
  const wildcards = permissions
    .map((name) => name.replace(/[^.]*$/, ""))
    .filter((prefix) => !others.some((name) => name.startsWith(prefix)))
    .map((prefix) => `${prefix}*`);
  const marks = [
    ...routes.flatMap(({ name }) => (name ? [{ what: `the route "${name}"`, pattern: literal(name) }] : [])),
    ...[...new Set([...permissions, ...wildcards])].map((name) => ({
      what: `the permission "${name}"`,
      pattern: literal(name),
    })),
  ];
  const ofTables = tables.map((table) => ({
    what: `the table "${table}"`,
    pattern: new RegExp(
      `references\\(\\s*["']${table}["']|\\bsql\`[^\`]*\\b(from|join|into|update)\\s+"?${table}\\b`,
      "i",
    ),
  }));

  const paths = filesOf(root, [...APP_CODE, "{src/app,test,scripts}/**/*.{js,mjs}", "{test,scripts}/**/*.ts"]);
  return paths
    .filter((path) => !isOwn(path) && !NOT_THE_APPS.test(path))
    .flatMap((path) => {
      const code = withoutCommentLines(plan.textOf(path));
      // These two files' imports go with the feature. An older migration may name a table, since it runs before the drop.
      const imported = path === "bootstrap.ts" || path === "config.ts" ? [] : filesNamedBy(code, path).filter(isOwn);
      const named = [...marks, ...(code.includes("defineMigration(") ? [] : ofTables)].filter(({ pattern }) =>
        pattern.test(code),
      );
      return [
        ...imported.map((file) => `${path} imports ${file}`),
        ...named.map(({ what }) => `${path} names ${what}`),
      ];
    });
}

// A name with no dot is an everyday word, so it counts only where a route or a permission is asked for.
const literal = (name: string): RegExp =>
  new RegExp(
    `${name.includes(".") ? "" : String.raw`(?:[uU]rl\((?:\w+, )?|\b(?:can|has)\(|\b(?:route|permission): )`}["'\`]${RegExp.escape(name)}["'\`]`,
  );
