import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";

/**
 * Makes all of these changes to an app, or none. For each path, a change is the new `bytes`, a file or folder to be a
 * `copyOf`, or neither, which removes it. With `keepsOld`, it gives the folder under storage/ that has what was there,
 * each under its path or its change's `keptAs`.
 */
export function replaceFiles(app, changes, { keepsOld }) {
  mkdirSync(join(app, "storage"), { recursive: true });
  const aside = mkdtempSync(join(app, "storage/before-upgrade-"));
  const staged = join(aside, ".new");
  const moves = [];
  try {
    // All is written before anything is moved, so that a full disk leaves the app as it was.
    mkdirSync(staged);
    const steps = [...changes].flatMap(([path, { bytes, copyOf, keptAs = path }], index) => {
      const [target, fresh] = [join(app, path), join(staged, String(index))];
      if (copyOf) cpSync(copyOf, fresh, { recursive: true });
      if (bytes) writeFileSync(fresh, bytes);
      if (bytes && existsSync(target)) chmodSync(fresh, statSync(target).mode);
      return [existsSync(target) && [target, join(aside, keptAs)], existsSync(fresh) && [fresh, target]].filter(
        Boolean,
      );
    });
    for (const [from, to] of steps) {
      move(from, to);
      moves.unshift([to, from]);
    }
  } catch (error) {
    for (const [from, to] of moves) move(from, to);
    rmSync(aside, { recursive: true });
    throw error;
  } finally {
    for (const path of changes.keys()) removeEmptyFolders(app, dirname(path));
  }
  rmSync(keepsOld ? staged : aside, { recursive: true });
  return keepsOld ? relative(app, aside) : undefined;
}

function move(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  try {
    renameSync(from, to);
  } catch (error) {
    // storage/ may be on another disk.
    if (error.code !== "EXDEV") throw error;
    cpSync(from, to, { recursive: true });
    rmSync(from, { recursive: true });
  }
}

function removeEmptyFolders(app, folder) {
  const path = join(app, folder);
  if (folder === "." || !existsSync(path) || !statSync(path).isDirectory() || readdirSync(path).length > 0) return;
  rmdirSync(path);
  removeEmptyFolders(app, dirname(folder));
}
