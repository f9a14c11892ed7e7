import { filesOf } from "../manifest.js";
import { joinImports, splitImports, usesOf } from "../merge/imports.js";
import { statementsOf } from "../merge/statements.js";

const featuresIn = (version) =>
  [...version.keys()].flatMap((path) => /^src\/app\/([^/]+)\/feature\.ts$/.exec(path)?.[1] ?? []);
const camelOf = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
const binderOf = (name) => camelOf(`bind-${name}`);

/** The shipped features that an app has `removed`, and the newly shipped ones whose names it has `taken`. */
export function featuresLeftOut(app, bootstrap, base, fresh) {
  const paths = filesOf(app, "src/app");
  const hasMigration = (title) => paths.some((path) => new RegExp(`/migrations/\\d+-${title}\\.ts$`).test(path));
  // After `remove:feature notes`, a folder of that name is a feature of the app's own.
  const isRemoved = (name) => !paths.includes(`src/app/${name}/feature.ts`) || hasMigration(`remove-${name}`);
  // A table of that name counts even if it has been dropped, since its migrations still run on a new database.
  const isTaken = (name) =>
    paths.some((path) => path.split("/")[2].toLowerCase() === name) ||
    hasMigration(`(create|remove)-${name}`) ||
    [camelOf(name), binderOf(name)].some((word) => usesOf(bootstrap, word) > 0);
  const old = featuresIn(base);
  return {
    removed: old.filter(isRemoved),
    taken: featuresIn(fresh).filter((name) => !old.includes(name) && isTaken(name)),
  };
}

/**
 * A version of the template as if it had never had these features. A shipped feature is its two folders, its entry
 * and its function in bootstrap.ts, the property of its name in config.ts, and the section of its name in .env.example.
 */
export function withoutFeatures(version, names) {
  const rest = new Map(version);
  for (const name of names) {
    const [camel, binder] = [camelOf(name), binderOf(name)];
    const edit = (path, change) => rest.set(path, change(rest.get(path)));
    for (const path of rest.keys()) if (new RegExp(`^(src|test)/app/${name}/`).test(path)) rest.delete(path);
    edit("bootstrap.ts", (code) =>
      withUsedImports(code, (body) => {
        const others = statementsOf(body).filter((statement) => statement.name !== binder);
        return others
          .map(({ text }) => text)
          .join("")
          .replace(new RegExp(`^ {2}(${camel},|${binder}\\(.*\\);)\\n`, "gm"), "");
      }),
    );
    edit("config.ts", (code) =>
      withUsedImports(code, (body) => body.replace(new RegExp(`^ +(readonly )?${camel}: .*[,;]\\n`, "gm"), "")),
    );
    const isOwnSection = (section) => section.toLowerCase().startsWith(`# --- ${name.replaceAll("-", " ")} ---`);
    edit(".env.example", (text) =>
      text
        .split(/^(?=# --- )/m)
        .filter((section) => !isOwnSection(section))
        .join(""),
    );
  }
  return rest;
}

/** Changes the code around its imports, and drops those that are no longer used. */
function withUsedImports(code, change) {
  const parts = splitImports(code);
  const body = change(parts.body);
  const names = [...parts.names.values()].filter(
    ({ name }) => usesOf(body, name) > 0 || usesOf(parts.body, name) === 0,
  );
  return joinImports(body, names, parts);
}
