import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, globSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { appFolder } from "./app-folder.ts";

export const ROOT = join(import.meta.dirname, "../..");
// What a process prints must not depend on how busy the machine is.
const NEVER_SLOW = { DB_SLOW_QUERY_MS: "600000", HTTP_SLOW_REQUEST_MS: "600000" };
/** Spares each process from stripping the types of unchanged files again. It is the cache that `npm test` uses. */
export const NODE_COMPILE_CACHE = process.env.NODE_COMPILE_CACHE ?? join(ROOT, "node_modules/.cache/node");

/** For a run of vitest inside a test. The outer run keeps the cores busy, and each worker would load and migrate the app. */
export const ONE_WORKER = { VITEST_MAX_WORKERS: "1" };

/**
 * A copy of the app that a test may change. It has no .env and no storage, whatever the checkout has.
 * Earlier copies have had the default path, so a test that imports from its copy passes a `scratchFolder()`.
 */
export function copyOfApp(root = appFolder()) {
  // An app from `plainwire new` is no package, and lists none.
  const { files = ["src", "bootstrap.ts", "config.ts"] } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const name of [
    ...files.filter((path) => !/^(docs|scripts\/package)/.test(path)),
    "package.json",
    "package-lock.json",
    ".gitignore",
    ...globSync("config", { cwd: ROOT }),
  ]) {
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  }
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  return root;
}

/** Runs Node in a folder, with no settings but those given. */
export function runNode(root, args, env = {}) {
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { PATH: process.env.PATH, NODE_COMPILE_CACHE, PORT: "0", ...NEVER_SLOW, ...env },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([exitCode]) => ({ exitCode, output }));
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await ended;
  });
  return { child, ended, output: () => output };
}

export const runCommand = (root, args, env = {}) => runNode(root, ["bootstrap.ts", ...args], env).ended;

/** `node bootstrap.ts`, once it has printed its URL. */
export async function serveProcess(root, env = {}) {
  const running = runNode(root, ["bootstrap.ts"], env);
  await vi.waitFor(() => expect(running.output()).toContain("is running at"), { timeout: 20_000 });
  const [, url, port] = /is running at (https?:[\w./:]+)(?:.*port\W+(\d+))?/.exec(running.output());
  // With APP_URL set, the two differ.
  return { ...running, url, address: port ? `http://127.0.0.1:${port}` : url };
}

/** Replaces text in one of a copy's files, and fails if it isn't there. */
export function editFile(root, path, from, to) {
  const text = readFileSync(join(root, path), "utf8");
  expect(text).toMatch(from);
  writeFileSync(join(root, path), text.replace(from, to));
}
