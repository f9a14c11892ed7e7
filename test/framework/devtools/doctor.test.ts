import { once } from "node:events";
import { createServer, request } from "node:http";
import { createConnection } from "mysql2/promise";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../../support/free-port.js";
import { ROOT, runCommand, runNode } from "../../support/process.ts";
import { installed } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.ts";
import { startServer } from "../../support/servers.js";
import { startSmtp } from "../../support/smtp.ts";

test("doctor names what a deployment lacks, and passes one process that serves, works and schedules", {
  timeout: 120_000,
}, async () => {
  const [PORT, closed, smtp] = [await freePort(), await freePort(), await startSmtp()];
  let forwarded = {};
  const proxy = createServer((asked, answer) => {
    const onward = request({ host: "127.0.0.1", port: PORT, path: asked.url, headers: forwarded }, (got) =>
      got.pipe(answer),
    );
    onward.on("error", () => answer.destroy()).end();
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => proxy.close().closeAllConnections());
  const APP_URL = `http://127.0.0.1:${proxy.address().port}`;
  const env = {
    ...smtp.env,
    APP_ENV: "production",
    APP_KEY: "k".repeat(32),
    APP_URL,
    PORT,
    STORAGE_DIR: scratchFolder(),
    TRUSTED_PROXIES: "127.0.0.1",
  };
  async function failed(more = {}) {
    const { exitCode, output } = await runCommand(ROOT, ["doctor"], { ...env, ...more });
    return [exitCode, ...Array.from(output.matchAll(/^FAILED +(\w+): .*\n +\S/gm), ([, name]) => name)].join(" ");
  }
  expect(await failed({ MAIL_PORT: closed, CACHE_DRIVER: "redis", REDIS_URL: `redis://127.0.0.1:${closed}` })).toBe(
    "1 migrations cache mail scheduler workers",
  );

  await runCommand(ROOT, ["migrate"], env);
  const start = async (args, text) => {
    const { output } = runNode(ROOT, ["bootstrap.ts", ...args], env);
    await vi.waitFor(() => expect(output()).toContain(text), 20_000);
  };
  await start(["queue:work", "--queue", "default"], "Working on");
  expect(await failed()).toBe("1 scheduler workers");
  await start(["serve", "--all"], "is running at");
  expect(await failed()).toBe("1 proxy");
  forwarded = { "x-forwarded-for": "203.0.113.9" };
  expect([await failed(), smtp.received]).toEqual(["0", []]);
});

const NO_WARNING = /^ok +database$/m;
const HANG_WARNING =
  /^warning database: MariaDB [\d.]+ seems to have one core, and its redo log is 96 MB\..*10\.11\.19.*\n +Set innodb_log_file_size to 1G/m;

test.skipIf(!installed.mariadb).for([
  { verdict: "warns of", cores: 1, log: "96M", line: HANG_WARNING },
  { verdict: "passes", cores: 1, log: "1G", line: NO_WARNING },
  { verdict: "passes", cores: 2, log: "96M", line: NO_WARNING },
])(
  "doctor $verdict MariaDB on $cores core(s) with a redo log of $log",
  { timeout: 120_000 },
  async ({ cores, log, line }) => {
    await using server = await startServer("mariadb", {
      flags: [`--thread-pool-size=${cores}`, `--innodb-log-file-size=${log}`],
    });
    // The app's user has no rights beyond its own database.
    const admin = await createConnection(server.url);
    await admin.query("create database app");
    await admin.query("grant all on app.* to app@'127.0.0.1' identified by 'secret'");
    await admin.end();
    const closed = await freePort();
    const { output } = await runCommand(ROOT, ["doctor"], {
      APP_URL: `http://127.0.0.1:${closed}`,
      MAIL_HOST: "127.0.0.1",
      MAIL_PORT: closed,
      STORAGE_DIR: scratchFolder(),
      DATABASE_URL: `mysql://app:secret@${new URL(server.url).host}/app`,
    });
    expect(output).toMatch(line);
  },
);
