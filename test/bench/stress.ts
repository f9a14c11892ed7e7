// node test/bench/stress.ts [ENGINE] [LOAD]: a small workspace's list while a large one does its worst. See docs/performance.md.
import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { sql } from "#framework/database";
import { startServer } from "../support/servers.js";
import { startListening } from "./harness.ts";
import { LOGIN, migrated, ROOMY_LOG } from "./seed.ts";
import { fillShop, LARGE, NEIGHBOUR, SHOP_SETTINGS, shopApp, visitor } from "./shop.ts";
import { LOADS } from "./stress-loads.ts";

/** One import takes over half a minute. */
const secondsOf = (load) => (load.includes("imports") ? 90 : 20);

/** Asks for the small workspace's list, and now and then for `/health`, until `isOver`. */
async function probe(url, headers, isOver) {
  const [times, failures] = [[], []];
  while (!(await isOver())) {
    for (const path of times.length % 5 === 0 ? ["/health", "/tenant/2/orders"] : ["/tenant/2/orders"]) {
      const startedAt = performance.now();
      const answer = await fetch(url + path, { headers, redirect: "manual" });
      await answer.text();
      if (answer.status !== 200) failures.push(`${path} ${answer.status}`);
      if (path !== "/health") times.push(performance.now() - startedAt);
    }
    await setTimeout(20);
  }
  const p95 = times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.95)];
  return { p95: Number(p95.toFixed(1)), requests: times.length, failures };
}

function megabytesOf(pid, figure) {
  try {
    return Math.round(new RegExp(`${figure}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] / 1024);
  } catch {
    // It has just ended.
    return 0;
  }
}

function after(seconds) {
  const until = performance.now() + seconds * 1000;
  return () => performance.now() > until;
}

/** Each load gets a new server, with its worker, so that the most memory that it has had is this load's. */
async function underLoad(name, root, env, db) {
  const settings = { ...env, ...SHOP_SETTINGS, CACHE_DRIVER: "memory", NODE_OPTIONS: process.env.NODE_OPTIONS };
  const server = await startListening(["bootstrap.ts", "serve", "--all"], settings, { cwd: root, isMute: true });
  const [large, small] = [await visitor(server.url, LOGIN), await visitor(server.url, NEIGHBOUR)];
  // A server in use has checked many passwords.
  for (let count = 0; count < 4; count++) await visitor(server.url, NEIGHBOUR);
  await probe(server.url, small.headers, after(5));
  const quiet = await probe(server.url, small.headers, after(5));

  const args = [join(import.meta.dirname, "stress-loads.ts"), name, server.url, JSON.stringify(large.headers)];
  // It would otherwise keep the database and this process from their core, as a real client doesn't.
  const load = spawn("nice", [process.execPath, ...args], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: load.stdout })[Symbol.asyncIterator]();
  await lines.next();
  let withChildren = 0;
  const watching = setInterval(() => {
    const { pid } = server.child;
    const all = [pid, ...(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [])];
    withChildren = Math.max(
      withChildren,
      all.reduce((sum, each) => sum + megabytesOf(each, "VmRSS"), 0),
    );
  }, 50);
  const [startedAt, isLate] = [performance.now(), after(1200)];
  const isGone = async () => isLate() || (await db.query(sql`select 1 from tenants where id = 1`)).length === 0;
  const busy = await probe(server.url, small.headers, name.startsWith("deleting") ? isGone : after(secondsOf(name)));
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  load.stdin.write("\n");
  const own = JSON.parse((await lines.next()).value);
  clearInterval(watching);
  const megabytes = { server: megabytesOf(server.child.pid, "VmHWM"), withChildren };
  server.child.kill("SIGKILL");
  await server.ended;
  // What the database was still doing for it must not count towards the next load.
  await setTimeout(5000);
  return { quietP95: quiet.p95, ...busy, seconds, megabytes, own };
}

const [engine, only = ""] = process.argv.slice(2);
// The database and the clients share the second core, and the app has the first.
execFileSync("taskset", ["-apc", "1", String(process.pid)]);
for (const each of engine ? [engine] : ["mariadb", "postgres"]) {
  await using cleanUp = new AsyncDisposableStack();
  const root = shopApp(cleanUp);
  const { env, db, run } = await migrated(cleanUp, cleanUp.use(await startServer(each, ROOMY_LOG)), root);
  await run(`${each === "postgres" ? "vacuum analyze" : "analyze table"} ${(await fillShop(db, LARGE)).join(", ")}`);
  for (const name of Object.keys(LOADS).filter((load) => load.includes(only)))
    console.log(`${each}, ${name}: ${JSON.stringify(await underLoad(name, root, env, db))}`);
}
