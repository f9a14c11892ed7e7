import { importsOf, usesName, without } from "../../source/edits.ts";
import { APP_CODE, codeOf, filesOf } from "../../source/files.ts";
import type { Plan } from "../plan.ts";

const CONFIG = "config.ts";
const EXAMPLE = ".env.example";

/**
 * Takes out of `config.ts` what it imports from a feature, or from a module that only this feature used, with each
 * one-line property that uses that. Out of `.env.example` goes each section that has only their settings. Gives what
 * `config.ts` still uses of the feature. Call it when `bootstrap.ts` has lost the feature's bindings.
 */
export function removeSettings(plan: Plan, folder: string): string[] {
  let code = plan.textOf(CONFIG);
  const modules = modulesOnlyFor(plan, folder);
  const own = importsOf(code).filter(({ from }) => from.startsWith(`./${folder}/`) || modules.includes(from));
  if (own.length === 0) return [];
  const names = own.flatMap((each) => each.names);
  for (const span of own.toReversed()) code = without(code, span);
  const rest = code.replace(/^ +(?:readonly )?\w+: (\w+)(?:\(.*\))?[,;]\n/gm, (line, name) =>
    names.includes(name) ? "" : line,
  );
  plan.change(CONFIG, () => rest);

  const source = filesOf(
    plan.root,
    [folder, ...modules.map((name) => `src/${name.slice(1)}`)].map((each) => `${each}/**/*.ts`),
  )
    .map((path) => codeOf(plan.root, path))
    .join();
  const isOwn = (section: string): boolean => {
    const variables = Array.from(section.matchAll(/^(?:# )?([A-Z][A-Z\d_]+)=/gm), ([, name]) => name);
    return variables.length > 0 && variables.every((name) => source.includes(`"${name}"`));
  };
  if (plan.exists(EXAMPLE))
    plan.change(EXAMPLE, (text) =>
      text
        .split(/^(?=# --- )/m)
        .filter((section) => !isOwn(section))
        .join(""),
    );
  return names.filter((name) => usesName(rest, name)).map((name) => `${CONFIG} uses ${name}`);
}

/** The framework's modules that `config.ts` and this folder import, and that no other code of the app's uses. */
function modulesOnlyFor(plan: Plan, folder: string): string[] {
  const usedBy = (path: string): string[] => {
    const code = plan.textOf(path);
    const imports = importsOf(code).filter(({ from }) => from.startsWith("#framework/"));
    const body = imports.reduceRight(without, code);
    return imports.filter(({ names }) => names.some((name) => usesName(body, name))).map(({ from }) => from);
  };
  const paths = filesOf(plan.root, APP_CODE).filter((path) => path !== CONFIG);
  const inside = paths.filter((path) => path.startsWith(`${folder}/`)).flatMap(usedBy);
  const outside = paths.filter((path) => !path.startsWith(`${folder}/`)).flatMap(usedBy);
  return usedBy(CONFIG).filter((module) => inside.includes(module) && !outside.includes(module));
}
