import { spawnSync } from "node:child_process";

/** What git prints, split at its `-z` marks, or `undefined` if it isn't installed or the folder is in no checkout. */
function git(app, ...args) {
  const { status, stdout } = spawnSync("git", args, { cwd: app, encoding: "utf8", maxBuffer: 2 ** 28 });
  return status === 0 ? stdout.split("\0").filter(Boolean) : undefined;
}

/** The app's files that differ from its last commit. Its installed packages, and a package put beside it, don't count. */
export function uncommittedIn(app) {
  const entries = git(app, "status", "--porcelain", "-z", "--no-renames", "--untracked-files=normal", "--", ".") ?? [];
  return entries
    .filter((entry) => !/^\?\? (.*\/)?(node_modules\/?|[^/]*\.tgz)$/.test(entry))
    .map((entry) => entry.slice(3));
}

/** Whether git could bring back each of these files and folders. */
export function isInGit(app, paths) {
  const tracked = git(app, "ls-files", "-z") ?? [];
  return paths.every((path) => tracked.some((each) => `${each}/`.startsWith(`${path}/`)));
}
