import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, globSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Database, sql } from "#framework/database";
import { Sessions } from "#framework/session";
import { TestClient } from "#framework/testing";
import { preparedTeam, savedTitles, writeNotes } from "../../support/load.ts";
import { ROOT, runCommand, serveProcess } from "../../support/process.ts";
import { installed } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.ts";
import { startServer } from "../../support/servers.js";
import { startTeam } from "../../support/team.ts";
import { multipart } from "../../support/upload.ts";
import { shippedTest } from "../as-shipped.ts";

test("a port in use is named, and its owner goes on", async () => {
  const { address } = await serveProcess(ROOT, { STORAGE_DIR: scratchFolder() });
  expect(await runCommand(ROOT, [], { STORAGE_DIR: scratchFolder(), PORT: new URL(address).port })).toEqual({
    exitCode: 1,
    output: expect.stringMatching(
      /the port is already in use.\nStop the program that has it, or set PORT to another.\n$/,
    ),
  });
  expect((await fetch(`${address}/health`)).status).toBe(200);
});

shippedTest.skipIf(!installed.mariadb)(
  "an exhausted pool is a 503 that names the setting, until a connection is free",
  { timeout: 120_000 },
  async () => {
    await using server = await startServer("mariadb");
    const { app, owner, base } = await startTeam({
      databaseServer: server.url,
      env: { DB_POOL_SIZE: "2", DB_ACQUIRE_TIMEOUT_MS: "1500" },
    });
    const held = [await app.make(Database).begin(), await app.make(Database).begin()];
    expect([(await owner.client.get(`${base}/notes`)).status, app.output()]).toEqual([
      503,
      expect.stringMatching(/2 in use.*DB_POOL_SIZE/s),
    ]);
    for (const transaction of held) await transaction.rollback();
    expect((await owner.client.get(`${base}/notes`)).status).toBe(200);
    await app[Symbol.asyncDispose]();
  },
);

describe.skipIf(process.platform !== "linux")("a storage folder", () => {
  test.for(["empty", "in use"])("that is %s and read-only stops the start with its path and a fix", async (state) => {
    const STORAGE_DIR = scratchFolder();
    if (state === "in use") await runCommand(ROOT, ["migrate"], { STORAGE_DIR });
    for (const path of globSync("*.*", { cwd: STORAGE_DIR })) chmodSync(join(STORAGE_DIR, path), 0o400);
    chmodSync(STORAGE_DIR, 0o500);
    onTestFinished(() => chmodSync(STORAGE_DIR, 0o700));
    // Root writes anywhere, unless it gives that right up.
    const command = [
      ...(process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] : []),
      process.execPath,
      "bootstrap.ts",
    ];
    const { status, stderr } = spawnSync(command[0], command.slice(1), {
      cwd: ROOT,
      env: { PATH: process.env.PATH, PORT: "0", STORAGE_DIR },
      encoding: "utf8",
      timeout: 25_000,
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`^Cannot .*${STORAGE_DIR}.*\n.*may write.*\n$`)),
    ]);
  });

  test("that is full fails /ready before any request has failed", async () => {
    const STORAGE_DIR = scratchFolder();
    const { child, address, output } = await serveProcess(ROOT, { STORAGE_DIR });
    execFileSync("prlimit", ["--pid", String(child.pid), "--fsize=100000:"]);
    expect([(await fetch(`${address}/ready`)).status, globSync(".ready*", { cwd: STORAGE_DIR })]).toEqual([503, []]);
    await vi.waitFor(() => expect(output()).toContain("The disk is full"));
  });

  shippedTest(
    "that fills up gives 503s, corrupts nothing, and is used again once it has room",
    {
      timeout: 120_000,
    },
    async () => {
      const { app, env, key, owner, base } = await preparedTeam();
      const server = await serveProcess(ROOT, env);
      // A limit on the size of files makes writes fail part-way, as a full disk does.
      const allow = (bytes) => execFileSync("prlimit", ["--pid", String(server.child.pid), `--fsize=${bytes}:`]);
      const load = writeNotes(server.address, key, "x".repeat(20_000));
      await load.see(201);
      allow(100_000);
      await load.see(503);
      const ready = async () => (await fetch(`${server.address}/ready`)).json();
      expect((await ready()).data).toMatchObject({ ready: false, problem: "disk_full" });

      const client = new TestClient(server.address);
      client.cookies.set("session", owner.client.cookies.get(app.make(Sessions).cookieName));
      const upload = await multipart(
        ["_csrf", await owner.client.csrfToken()],
        ["files", "x".repeat(200_000), "a.txt"],
      );
      expect([
        (await client.send("POST", `${base}/notes/1/files`, upload)).status,
        globSync(["files/.drafts/*", "files/tenants"], { cwd: env.STORAGE_DIR }),
      ]).toEqual([503, []]);

      allow("unlimited");
      await load.see(201);
      const { kinds, acknowledged } = await load.stop();
      await vi.waitFor(async () => expect((await ready()).data.ready).toBe(true), { timeout: 30_000, interval: 500 });
      expect([kinds, (await savedTitles(app)).sort()]).toEqual([[201, 503], acknowledged.sort()]);
      expect(await app.make(Database).query(sql`pragma integrity_check`)).toEqual([{ integrity_check: "ok" }]);
      expect(server.output().slice(0, 2000)).toMatch(/sqlite database.*has room/);
    },
  );
});
