import { mkdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/**
 * An empty folder for a copy of the app, removed when the test ends. Node's compile cache knows a file by its path
 * and contents, so the same few paths are used again, and only the files that a test changes are compiled anew.
 */
export function appFolder() {
  for (let number = 1; ; number++) {
    const path = join(tmpdir(), `plainwire-app-${number}`);
    try {
      mkdirSync(path, { mode: 0o700 });
    } catch (error) {
      if (error.code === "EEXIST") continue;
      throw error;
    }
    onTestFinished(() => rmSync(path, { recursive: true, force: true }));
    return path;
  }
}
