import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { TestClient } from "#framework/testing";
import { ROOT, runCommand, serveProcess } from "../../support/process.ts";
import { startS3 } from "../../support/s3.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { shippedTest } from "../as-shipped.ts";

// The smaller file is still too large to be held within the limit.
const SIZE = process.env.TEST_SLOW ? 2 ** 30 : 2 ** 28;

shippedTest.skipIf(process.platform !== "linux").each(process.env.TEST_SLOW ? ["local", "s3"] : ["local"])(
  `${SIZE / 2 ** 20} MB go up and down on the %s disk in little extra memory`,
  { timeout: 300_000 },
  async (driver) => {
    const env = { STORAGE_DIR: scratchFolder(), LOG_LEVEL: "warn", ...(driver === "s3" && (await startS3())) };
    await runCommand(ROOT, ["migrate"], env);
    const [, email, password] = /Email: +(\S+)\n +Password: (\S+)/.exec(
      (await runCommand(ROOT, ["db:seed"], env)).output,
    );
    const { url, child } = await serveProcess(ROOT, env);
    const client = new TestClient(url);
    await (await client.get("/login")).submit("Sign in", { email, password });
    const headers = { "x-csrf-token": (await client.get("/tenant/1/notes/1")).forms[0].fields._csrf };
    const megabytes = (name) =>
      new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024;
    const before = megabytes("VmRSS");

    const base = "/tenant/1/notes/1";
    const { id, missing, chunk_bytes } = (
      await client.send("POST", `${base}/uploads`, { headers, json: { name: "big", size: SIZE } })
    ).json().data;
    for (const index of missing.toReversed())
      await client.send("PUT", `${base}/uploads/${id}/${index}`, { headers, body: Buffer.alloc(chunk_bytes, index) });
    expect((await client.send("POST", `${base}/uploads/${id}`, { headers })).status).toBe(204);
    let received = 0;
    for await (const piece of (await fetch(url + (await client.send("GET", `${base}/files/1`)).headers.get("location")))
      .body) {
      if (piece[0] !== Math.floor(received / chunk_bytes)) throw new Error(`Wrong bytes at ${received}`);
      received += piece.length;
    }
    expect(received).toBe(SIZE);
    // On S3 it is near 100 MB, more or less by when V8 happens to collect.
    expect(megabytes("VmHWM") - before).toBeLessThan(driver === "s3" ? 140 : 100);
  },
);
