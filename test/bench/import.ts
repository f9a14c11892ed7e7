// node test/bench/import.ts [ROWS]: imports and exports 100,000 rows through the API of a generated app, on MariaDB.
// The server is started with the same flags of Node's as this script.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { startServer } from "../support/servers.js";
import { environment, ROOT, startListening } from "./harness.ts";

const count = Number(process.argv[2] ?? 100_000);
await using cleanUp = new AsyncDisposableStack();
const database = cleanUp.use(await startServer("mariadb"));
const env = environment(cleanUp, { DATABASE_URL: `${database.url.replace(/\/\w*$/, "")}/imports` });
const root = join(env.STORAGE_DIR, "app");
for (const name of ["bootstrap.ts", "config.ts", "package.json", "biome.json", "MYAPP.md", ".gitignore", "src"])
  cpSync(join(ROOT, name), join(root, name), { recursive: true });
symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));

const run = (line, settings = env) =>
  String(execFileSync(process.execPath, ["bootstrap.ts", ...line.split(" ")], { cwd: root, env: settings }));
const development = { PATH: env.PATH };
run("make:feature region name", development);
run(
  "make:feature customer name email:email:unique region:references since:date? credit:money? note:text?",
  development,
);
for (const line of ["db:create", "migrate"]) run(line);
const [, email, password] = /Email:\s+(\S+)\s+Password: (\S+)/.exec(run("db:seed --force"));

const regions = Array.from({ length: 1000 }, (_, n) => `Region ${n}`);
const row = (n) =>
  `Zoë Müller ${n};p${n}@example.test;${regions[n % 1000]};${(n % 28) + 1}.${(n % 12) + 1}.1990;${n},50;About order ${n}`;
const file = ["Name;Email;Region;Since;Credit;Note", ...Array.from({ length: count }, (_, n) => row(n))].join("\r\n");

/** One request to a server that has just started, so that its peak of memory is that request's. */
async function measure(name, method, path, body) {
  await using server = await startListening([...process.execArgv, join(root, "bootstrap.ts")], env);
  const login = await fetch(`${server.url}/api/v1/auth/login`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ email, password }),
  });
  const headers = {
    authorization: `Bearer ${(await login.json()).data.tokens.access_token}`,
    "content-type": "text/csv",
  };
  const url = `${server.url}/api/v1/tenant/1${path}`;
  await fetch(url.replace(/\/\w+$/, ""), { headers });
  const [idle, start] = [server.megabytes(), performance.now()];
  const response = await fetch(url, { method, headers, body });
  const text = await response.text();
  assert.equal(response.status, 200, text);
  const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, "utf8"))[1] / 1024;
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${name}: ${seconds} s, ${Math.round(peak - idle)} MB over idle`);
  return text;
}

const imported = async (name, path, body) => JSON.parse(await measure(name, "POST", `${path}/import`, body)).meta;
await imported("1,000 regions", "/regions", ["name", ...regions].join("\n"));
assert.equal((await imported(`import of ${Math.round(file.length / 1e6)} MB`, "/customers", file)).created, count);
const exported = await measure("export", "GET", "/customers/export");
assert.equal((await imported("import of that export", "/customers", exported)).unchanged, count);
assert.equal(
  (await imported("import that changes every row", "/customers", file.replaceAll(",50", ",60"))).updated,
  count,
);
