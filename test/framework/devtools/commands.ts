import { execFileSync } from "node:child_process";
import { globSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ONE_WORKER, runCommand, runNode } from "../../support/process.ts";

export const SLOW = { timeout: 300_000 };

/** Runs a command line in a copy of the app, which must succeed, and gives its output. */
export async function succeed(root, line, env = {}) {
  const result = await runCommand(root, line.split(" "), env);
  expect(result.exitCode, result.output).toBe(0);
  return result.output;
}

/** `without` names tests in test/app that have run already, and that the change can't touch. */
export async function expectToVerify(root, { without = [] } = {}) {
  for (const name of without) rmSync(join(root, "test/app", name), { recursive: true });
  const { exitCode, output } = await runNode(root, ["scripts/run.js", "verify"], ONE_WORKER).ended;
  expect([exitCode, output.match(/^ok +\w+/gm)?.length], output).toEqual([0, 4]);
}

export const read = (root, path) => readFileSync(join(root, path), "utf8");

/** The app's own files, by path. */
export const contents = (root) =>
  Object.fromEntries(
    globSync(["src/app/**/*.*", "test/**/*.ts", "*.{ts,md}"], { cwd: root }).map((path) => [path, read(root, path)]),
  );

export const git = (root, ...args) =>
  execFileSync(
    "git",
    ["-c", "user.name=Test", "-c", "user.email=test@example.test", "-c", "commit.gpgsign=false", ...args],
    {
      cwd: root,
      encoding: "utf8",
      stdio: "pipe",
    },
  );
