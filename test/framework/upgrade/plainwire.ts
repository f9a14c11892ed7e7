import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { appFolder } from "../../support/app-folder.ts";
import { ROOT, runNode } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { git } from "../devtools/commands.ts";

/** Runs a line of the `plainwire` command of the package in `source`. */
export const plainwire = (cwd, line, source = ROOT) =>
  runNode(cwd, [join(source, "scripts/package/plainwire.js"), ...line.split(" ")]).ended;

/** A released commit's files, with none of its history. */
export function filesOfRelease(release, skip) {
  const known = spawnSync("git", ["cat-file", "-e", release], { cwd: ROOT }).status === 0;
  skip(!known && !process.env.TEST_TEMPLATE, `The release ${release} is not in this checkout's history.`);
  const [app, archive] = [appFolder(), join(scratchFolder(), "release.tar")];
  git(ROOT, "archive", "--output", archive, release);
  execFileSync("tar", ["xf", archive], { cwd: app });
  return app;
}

export function commit(app) {
  git(app, "init", "-q");
  git(app, "add", "--all", "--", ".", ":!node_modules");
  git(app, "commit", "-qm", "Work");
}

export function write(root, path, text) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

/** The bytes of every file that an upgrade could touch, by path. */
export function snapshotOf(root, folder = root) {
  const entries = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if ([".git", "node_modules", "storage"].includes(entry.name)) return [];
    return entry.isDirectory()
      ? Object.entries(snapshotOf(root, path))
      : [[relative(root, path), readFileSync(path, "latin1")]];
  });
  return Object.fromEntries(entries);
}
