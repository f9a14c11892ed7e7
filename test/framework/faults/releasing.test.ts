import { execFileSync } from "node:child_process";
import { expect, vi } from "vitest";
import { preparedTeam, savedTitles, writeNotes } from "../../support/load.ts";
import { copyOfApp, editFile, ROOT, runCommand, serveProcess } from "../../support/process.ts";
import { shippedTest } from "../as-shipped.ts";

const PATIENCE = 40_000;
const TOKEN = "t".repeat(32);

shippedTest(
  "servers are replaced under load with no failed request, after a crash, and not by code that can't start",
  { timeout: 150_000 },
  async () => {
    const [root, { app, key, env }] = [copyOfApp(), await preparedTeam()];
    const { address, child, output, ended } = await serveProcess(root, {
      ...env,
      WEB_CONCURRENCY: "2",
      METRICS_TOKEN: TOKEN,
    });
    const servers = () =>
      execFileSync("ps", ["-o", "pid=", "--ppid", String(child.pid)], { encoding: "utf8" }).match(/\d+/g);
    const get = async (path) => (await fetch(address + path, { headers: { authorization: `Bearer ${TOKEN}` } })).text();
    const created = async () =>
      Number(/^http_request_duration_seconds_count\{.*"201".*\} (\d+)/m.exec(await get("/metrics"))[1]);
    const [first, load] = [servers(), writeNotes(address, key)];
    await load.see(201);
    const before = await created();

    editFile(root, "src/app/home/home-controller.ts", 'status: "ok"', 'status: "new"');
    child.kill("SIGUSR2");
    await vi.waitFor(
      () => expect([output().includes("has been replaced"), servers().length]).toEqual([true, 2]),
      PATIENCE,
    );
    const second = servers();
    expect([first.filter((pid) => second.includes(pid)), await get("/health")]).toEqual([
      [],
      expect.stringContaining("new"),
    ]);

    editFile(root, "config.ts", /^/, 'throw new Error("Broken");\n');
    child.kill("SIGUSR2");
    await vi.waitFor(() => expect(output()).toContain("the old goes on serving"), PATIENCE);
    await load.see(201);
    const { kinds, acknowledged } = await load.stop();
    expect([kinds, servers(), (await savedTitles(app)).length]).toEqual([[201], second, acknowledged.length]);
    const counted = await created();
    expect([
      counted >= before + 20,
      (await get("/metrics")).match(/^process_resident_memory_bytes\{process="\d"\}/gm).length,
    ]).toEqual([true, 2]);

    editFile(root, "config.ts", /^.*\n/, "");
    process.kill(Number(second[0]), "SIGKILL");
    await vi.waitFor(
      async () => expect((await get("/metrics")).match(/^process_resident/gm)).toHaveLength(2),
      PATIENCE,
    );
    expect([servers().includes(second[0]), await created()]).toEqual([false, counted]);
    child.kill("SIGTERM");
    expect((await ended).exitCode).toBe(0);
  },
);

shippedTest(
  "several servers refuse a cache in memory, and /ready fails for a set time before a server stops",
  async () => {
    const { env } = await preparedTeam();
    expect(await runCommand(ROOT, [], { ...env, WEB_CONCURRENCY: "2", CACHE_DRIVER: "memory" })).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining("CACHE_DRIVER=memory"),
    });
    const { address, child } = await serveProcess(ROOT, { ...env, HTTP_DRAIN_MS: "60000" });
    const statuses = () => Array.fromAsync(["/ready", "/login"], async (path) => (await fetch(address + path)).status);
    expect(await statuses()).toEqual([200, 200]);
    child.kill("SIGTERM");
    await vi.waitFor(async () => expect(await statuses()).toEqual([503, 200]), 20_000);
  },
);

shippedTest(
  "a replaced server sends a long download to its end, past the shutdown limit",
  { timeout: 90_000 },
  async () => {
    const [root, { env }] = [copyOfApp(), await preparedTeam()];
    // It goes on for longer than a replaced server lingers and then takes to shut down.
    const route = `router.get("/long", async () => (await import("#framework/http")).stream(async function* () {
    for (let n = 0; n < 10; n++) {
      yield Buffer.from(String(n));
      await new Promise((resolve) => (n === 0 ? process.once("message", resolve) : setTimeout(resolve, 500)));
    }
  }, { type: "text/plain" }));`;
    editFile(root, "bootstrap.ts", 'router.get("/ready"', `${route}\nrouter.get("/ready"`);
    const { address, child } = await serveProcess(root, {
      ...env,
      WEB_CONCURRENCY: "2",
      HTTP_SHUTDOWN_TIMEOUT_MS: "100",
    });
    const download = await fetch(`${address}/long`);
    child.kill("SIGUSR2");
    expect(await download.text()).toBe("0123456789");
  },
);
