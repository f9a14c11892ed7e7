import { existsSync } from "node:fs";
import { join } from "node:path";
import { openApp, planFramework, staleTestsIn } from "./framework.js";
import { isInGit, uncommittedIn } from "./git.js";
import { Refusal, readJson, source } from "./manifest.js";
import { linesOf, unifiedDiff } from "./merge/diff.js";
import { replaceFiles } from "./replace.js";
import { TemplatePlan } from "./template/plan.js";
import { LOCK } from "./template/versions.js";

const DONE = { add: "Added", replace: "Replaced", merge: "Merged", remove: "Removed", mark: "Marked" };
const LINES_SHOWN = 4;
const UNCOMMITTED_SHOWN = 10;

/** Upgrades an app's framework, and merges this package's template into the app's own files. Gives the exit code. */
export function upgradeAll(app, { force, dryRun, conflicts: marksConflicts }) {
  const known = openApp(app);
  const { version } = readJson(join(source, "package.json"));
  const template = new TemplatePlan(app, known);
  const framework = planFramework(app, known, { force, template: version });
  if (framework.isCurrent && template.isCurrent) {
    console.log(`The framework and the template are those of ${version} already.`);
    const unsettled = template.unsettled();
    for (const path of unsettled) console.log(`${path} still has the markers of a conflict.`);
    return Number(unsettled.length > 0);
  }
  const { files, conflicts, notices } = template;
  if (dryRun) {
    printDryRun(template, framework.isCurrent);
    return Number(conflicts.length > 0);
  }
  refuseUncommitted(app);
  // Marking can't settle a file that can't be read, and its part of the new template would be lost.
  const hasUnreadable = conflicts.some(({ isUnreadable }) => isUnreadable);
  if (hasUnreadable || (conflicts.length > 0 && !marksConflicts)) {
    const fix = hasUnreadable
      ? "Correct the files that can't be merged, commit, and run this again."
      : "Run this with --conflicts to upgrade the rest and mark these places, for you or a coding agent to settle.";
    throw new Refusal(`${listOf(conflicts)}\nNothing was changed. ${fix}`);
  }

  const changes = new Map([...framework.changes, ...template.changes()]);
  const replaced = [...changes.keys()].filter((path) => existsSync(join(app, path)));
  const backup = replaceFiles(app, changes, { keepsOld: framework.edited.length > 0 || !isInGit(app, replaced) });
  const lines = [
    `Replaced src/framework and CODEBASE.md with those of ${version}.`,
    ...[...files].sort().map(([path, { verb }]) => `${DONE[verb]} ${path}`),
    ...notices,
    ...staleTestsIn(app),
    backup && `The files as they were are in ${backup}.`,
    conflicts.length > 0 && listOf(conflicts.map((conflict) => ({ ...conflict, ...conflict.marked }))),
    conflicts.length > 0 ? "Settle each of those, and then run:" : "Now run:",
    (files.has("package.json") || files.has(LOCK)) && "  npm install",
    "  npm run cli -- lang:sync && npm run cli -- docs:sync",
    "  npx biome check --write && npm run verify",
    "  npm run cli -- migrate",
  ];
  console.log(lines.filter(Boolean).join("\n"));
  return Number(conflicts.length > 0);
}

function refuseUncommitted(app) {
  const paths = uncommittedIn(app);
  if (paths.length === 0) return;
  const more = paths.length > UNCOMMITTED_SHOWN ? [`and ${paths.length - UNCOMMITTED_SHOWN} more`] : [];
  const list = [...paths.slice(0, UNCOMMITTED_SHOWN), ...more].map((path) => `  ${path}\n`).join("");
  const fix = "Commit or stash them, so that git can show and undo the upgrade.";
  throw new Refusal(`These have uncommitted changes:\n${list}Nothing was changed. ${fix}`);
}

function printDryRun({ files, conflicts, notices }, isFrameworkCurrent) {
  for (const [path, { before, after }] of [...files].sort()) process.stdout.write(unifiedDiff(path, before, after));
  const lines = [
    !isFrameworkCurrent && "src/framework, CODEBASE.md and the unedited pages of the manual would be replaced too.",
    ...notices,
    conflicts.length > 0 && listOf(conflicts),
    "This was a dry run, so nothing was changed.",
  ];
  console.log(`\n${lines.filter(Boolean).join("\n")}`);
}

function listOf(conflicts) {
  function excerpt(label, text) {
    if (text === undefined) return [];
    const lines = linesOf(text).filter((line) => line.trim() !== "");
    const shown = lines.slice(0, LINES_SHOWN).map((line) => line.trim());
    if (lines.length > LINES_SHOWN) shown.push("...");
    return (shown.length > 0 ? shown : ["(nothing)"]).map(
      (line, index) => `    ${(index === 0 ? label : "").padEnd(11)}${line}`,
    );
  }
  const places = conflicts.flatMap(({ path, line, problem, ours, theirs }) => [
    `  ${path}:${line} ${problem}`,
    ...excerpt("yours:", ours),
    ...excerpt("Plainwire:", theirs),
  ]);
  return [conflicts.length === 1 ? "There is 1 conflict:" : `There are ${conflicts.length} conflicts:`, ...places].join(
    "\n",
  );
}
