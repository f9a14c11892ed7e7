import { join } from "node:path";
import { openApp, planFramework, staleTestsIn } from "./framework.js";
import { hashesOf, readJson, SCRIPTS, source } from "./manifest.js";
import { replaceFiles } from "./replace.js";
import { TemplatePlan } from "./template/plan.js";

/** Replaces an app's framework with this package's. With `force`, edited files are set aside and not refused. */
export function upgrade(app, { force }) {
  const known = openApp(app);
  const { changes, edited } = planFramework(app, known, { force, template: known.template });
  const fresh = readJson(join(source, "package.json"));
  const dependencies = dependencyChanges(readJson(join(app, "package.json")), fresh, known.packages);
  const scripts = Object.entries(hashesOf(source, SCRIPTS)).filter(([path, hash]) => known.scripts[path] !== hash);
  changes.get("src/framework").keptAs = "framework";
  const aside = replaceFiles(app, changes, { keepsOld: edited.length > 0 });

  console.log(`Replaced src/framework and CODEBASE.md with those of ${fresh.version}.`);
  if (aside) console.log(`The old ones are in ${aside}.`);
  console.log(
    dependencies.length > 0
      ? `Dependencies differ. To follow:\n${dependencies.join("\n")}`
      : "No dependency has changed.",
  );
  for (const [path] of scripts) console.log(`${path} has changed too. To have it, copy ${join(source, path)}`);
  for (const line of staleTestsIn(app)) console.log(line);
  console.log("Then run: npm run cli -- docs:sync && npm run verify");
  console.log(`\n${whatAllWouldBring(app, known)}`);
}

function whatAllWouldBring(app, known) {
  let plan;
  try {
    plan = new TemplatePlan(app, known);
  } catch (error) {
    // The framework has been upgraded, whatever is wrong with the rest.
    return `"plainwire upgrade --all" would bring the template's own files up to date too, but not yet:\n${error.message}`;
  }
  const { files, conflicts } = plan;
  if (files.size + conflicts.length === 0) return `"plainwire upgrade --all" has nothing more to bring.`;
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const places = new Set([...files.keys()].sort().map((path) => /^src\/app\/[^/]+\/|^test\/|.*/.exec(path)[0]));
  return [
    `"plainwire upgrade --all" would also change ${counted(files.size, "file")} of the template, with ${counted(conflicts.length, "conflict")}:`,
    `  ${[...places].join(", ")}`,
    "To see how, run: plainwire upgrade --all --dry-run",
  ].join("\n");
}

function dependencyChanges(own, theirs, earlier) {
  const flags = { dependencies: "--save-prod", optionalDependencies: "--save-optional", devDependencies: "--save-dev" };
  const had = { ...own.devDependencies, ...own.optionalDependencies, ...own.dependencies };
  const dropped = earlier.filter((name) => had[name] && Object.keys(flags).every((kind) => !theirs[kind]?.[name]));
  const changed = Object.entries(flags).flatMap(([kind, flag]) =>
    Object.entries(theirs[kind] ?? {})
      .filter(([name, range]) => had[name] !== range)
      .map(([name, range]) => `  npm install ${flag} "${name}@${range}"  # ${had[name] ? `was ${had[name]}` : "new"}`),
  );
  return [...changed, ...dropped.map((name) => `  npm uninstall ${name}  # unless your own code uses it`)];
}
