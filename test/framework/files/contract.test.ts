import { randomBytes } from "node:crypto";
import { globSync, utimesSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import * as fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Env } from "#framework/config";
import { BadRequestError, NotFoundError } from "#framework/errors";
import { Files, readFileSettings, Uploads } from "#framework/files";
import { TestClock } from "#framework/testing";
import { serve } from "../../support/http.ts";
import { minioForFile } from "../../support/minio.ts";
import { installed } from "../../support/programs.js";
import { startS3 } from "../../support/s3.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { picture } from "../../support/upload.ts";

const pathsIn = async (disk, folder) => (await Array.fromAsync(disk.list(folder), ({ path }) => path)).sort();
const [tenant, user] = [{ id: 1 }, { id: 7 }];

const DISKS = { local: () => ({}), s3: startS3, ...(installed.minio && { minio: minioForFile().newBucket }) };

describe.each(Object.keys(DISKS))("the %s disk", (driver) => {
  async function open() {
    const env = new Env(await DISKS[driver]());
    const settings = env.finish(readFileSettings(env, { storageDir: scratchFolder() }));
    const clock = new TestClock(new Date());
    const start = () => new Files({ settings, clock, appKey: "k" });
    const files = start();
    return {
      clock,
      settings,
      files,
      disk: files.forTenant(tenant),
      restarted: () => new Uploads({ files: start(), clock, chunkBytes: 4 }),
    };
  }

  test("stores, reads, replaces, lists and deletes", async () => {
    const { disk } = await open();
    // The stand-in for S3 escapes "&" twice in a listing.
    const odd = `a/résumé (1) + 50% #2${driver === "s3" ? "" : " &amp; Ada's 😀;=~[!]"}.pdf`;
    for (const [path, content] of [
      [odd, "old"],
      [odd, "0123456789"],
      ["a/b/c", ""],
      ["ab", Buffer.from([0])],
    ])
      await disk.put(path, content);
    expect([String(await disk.get(odd)), String(await buffer(disk.stream(odd, { start: 2, end: 4 })))]).toEqual([
      "0123456789",
      "234",
    ]);
    expect([await disk.stat(odd), await disk.stat("a"), await disk.typeOf("a/b/c")]).toEqual([
      { path: odd, size: 10, modifiedAt: expect.any(Date) },
      undefined,
      "text/plain",
    ]);
    expect(await pathsIn(disk, "a")).toEqual(["a/b/c", odd]);
    await disk.deleteFolder("a");
    await disk.delete("none");
    expect(await pathsIn(disk)).toEqual(["ab"]);
    await expect(disk.get(odd)).rejects.toThrow(NotFoundError);
  });

  test("a large stream arrives whole, and one that fails leaves what was there", async () => {
    const { disk } = await open();
    const bytes = randomBytes(17 * 1024 * 1024);
    async function* source(failing) {
      for (let at = 0; at < bytes.length; at += 1_000_003) yield bytes.subarray(at, at + 1_000_003);
      if (failing) throw new Error("broken");
    }
    await disk.put("big", source(false));
    for (const path of ["big", "new"]) await expect(disk.put(path, source(true))).rejects.toThrow("broken");
    expect([(await disk.get("big")).equals(bytes), await pathsIn(disk)]).toEqual([true, ["big"]]);
  });

  test.skipIf(driver === "s3")("writes and deletes in one folder don't disturb each other", async () => {
    const { disk } = await open();
    const churn = async (name) => {
      for (let round = 0; round < 60; round++)
        await disk.put(`a/b/${name}`, "x").then(() => disk.delete(`a/b/${name}`));
    };
    await Promise.all([..."wxyz"].map(churn));
    expect(await pathsIn(disk)).toEqual([]);
  });

  test("no path leads out of a tenant's folder, and deleting a tenant leaves the others", async () => {
    const { files, disk } = await open();
    await files.forTenant({ id: 10 }).put("secret", "theirs");
    const paths = fc.array(
      fc.constantFrom("..", ".", "/", "\\", "10", "secret", "%2e", "%2f", "\0", " ", "tenants", "?"),
      { maxLength: 7 },
    );
    const staysInside = async (parts) => {
      await expect(disk.get(parts.join(""))).rejects.toSatisfy(
        (error) => error instanceof BadRequestError || error instanceof NotFoundError,
      );
    };
    await fc.assert(fc.asyncProperty(paths, staysInside), {
      seed: 1,
      numRuns: 150,
      examples: [[["../10/secret"]], [["%2e%2e/10/secret"]]],
    });
    await disk.put("own", "x");
    await files.deleteTenant({ deletedTenantId: 1 });
    expect([await pathsIn(disk), await pathsIn(files.forTenant({ id: 10 }))]).toEqual([[], ["secret"]]);
  });

  test("a signed URL gives ranges until it expires, and can't be altered", async () => {
    const { files, disk, clock } = await open();
    const { client } = await serve((router) => router.get(files.pattern, (request) => files.serve(request)));
    await disk.put("a/50% é", "0123456789");
    const url = disk.signedUrl("a/50% é", { ttlSeconds: 60, name: "résumé.pdf" });
    const part = await client.send("GET", url, { headers: { range: "bytes=-3" } });
    expect([part.status, part.body, part.headers.get("content-disposition")]).toEqual([
      206,
      "789",
      expect.stringContaining("r%C3%A9sum%C3%A9.pdf"),
    ]);
    const altered = [
      url.replace("tenants/1", "tenants/2"),
      url.replace("expires=", "expires=9"),
      url.replace(".pdf", ".exe"),
      url.split("?")[0],
      "/files/a?signature[toString]=1",
    ];
    for (const each of altered) expect((await client.get(each)).status).toBe(403);
    expect((await client.get(disk.signedUrl("none", { ttlSeconds: 60 }))).status).toBe(404);
    clock.advance({ seconds: 61 });
    expect((await client.get(url)).status).toBe(410);
  });

  test("only a picture is shown in place, whatever a file is called", async () => {
    const { files, disk } = await open();
    const { client } = await serve((router) => router.get(files.pattern, (request) => files.serve(request)));
    const served = async (content) => {
      await disk.put("a.png", content);
      const { headers } = await client.get(disk.signedUrl("a.png", { ttlSeconds: 60 }));
      expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'.*sandbox/);
      return `${headers.get("content-type")} ${headers.get("content-disposition").split(";")[0]}`;
    };
    for (const text of ["<script>1</script>", '<svg onload="1"/>'])
      expect(await served(text)).toBe("application/octet-stream attachment");
    expect(await served(await picture().png().toBuffer())).toBe("image/png inline");
  });

  const rules = { folder: "in", maxBytes: 10, types: ["text/plain"] };
  const chunk = (text) => () => [Buffer.from(text)];

  test("chunks come in any order, across restarts, and only whole ones count", async () => {
    const { disk, files, restarted } = await open();
    const upload = {
      tenant,
      user,
      ...(await restarted().start({ tenant, user }, { name: "../a.txt", size: 10 }, rules)),
    };
    for (const [index, text] of [
      [2, "89"],
      [0, "xxxx"],
      [0, "0123"],
    ])
      await restarted().putChunk(upload, index, chunk(text));
    for (const [index, text] of [
      [1, "45"],
      [1, "45678"],
      [3, ""],
    ])
      await expect(restarted().putChunk(upload, index, chunk(text))).rejects.toThrow(BadRequestError);
    expect(await restarted().progress(upload)).toMatchObject({ received_bytes: 6, missing: [1] });
    await expect(restarted().complete(upload, async () => {})).rejects.toThrow("Chunk 1 has not arrived");
    for (const other of [{ user: { id: 8 } }, { tenant: { id: 2 } }])
      await expect(restarted().progress({ ...upload, ...other })).rejects.toThrow(NotFoundError);

    await restarted().putChunk(upload, 1, chunk("4567"));
    await expect(restarted().complete(upload, () => Promise.reject(new Error("no row")))).rejects.toThrow("no row");
    const [uploads, keep] = [restarted(), vi.fn(async () => {})];
    await Promise.all([uploads, uploads, restarted(), restarted()].map((each) => each.complete(upload, keep)));
    await restarted().complete(upload, keep);
    expect(keep).toHaveBeenCalledOnce();
    const [file] = keep.mock.calls[0];
    expect([file, String(await disk.get(file.path))]).toEqual([
      { name: "a.txt", size: 10, type: "text/plain", path: expect.any(String) },
      "0123456789",
    ]);
    expect([await pathsIn(disk), await pathsIn(files.unfinished)]).toEqual([[file.path], [`1/done-7/${upload.id}`]]);
  });

  async function sent(uploads, target) {
    const sender = { tenant, user, target };
    const upload = { ...sender, ...(await uploads.start(sender, { name: "a.txt", size: 4 }, rules)) };
    await uploads.putChunk(upload, 0, chunk("abcd"));
    return upload;
  }

  test("an upload doesn't exist for another target, before or after it is complete", async () => {
    const [uploads, keep] = [(await open()).restarted(), vi.fn(async () => {})];
    const upload = await sent(uploads, "note 1");
    for (const _ of ["before", "after"]) {
      for (const target of ["note 2", undefined]) {
        await expect(uploads.complete({ ...upload, target }, keep)).rejects.toThrow(NotFoundError);
        await expect(uploads.abort({ ...upload, target })).rejects.toThrow(NotFoundError);
      }
      await uploads.complete(upload, keep);
    }
    // One that was under way when the app began to name targets.
    await uploads.complete({ ...(await sent(uploads)), target: "note 1" }, keep);
    expect(keep).toHaveBeenCalledTimes(2);
  });

  test.runIf(driver === "local")("a process that dies as it hands a file over leaves no second copy", async () => {
    const { restarted, settings } = await open();
    const [upload, reached, keep] = [await sent(restarted()), Promise.withResolvers(), vi.fn(async () => {})];
    const death = Promise.withResolvers();
    onTestFinished(() => {
      death.resolve();
      return first;
    });
    const first = restarted().complete(upload, () => reached.resolve() ?? death.promise);
    await reached.promise;
    for (const claim of globSync(`${settings.directory}/unfinished/1/claims/*/*`)) utimesSync(claim, 1, 1);
    await expect(restarted().complete(upload, keep)).rejects.toThrow("was interrupted");
    await expect(restarted().progress(upload)).rejects.toThrow(NotFoundError);
    expect(keep).not.toHaveBeenCalled();
  });

  test("a refused upload leaves nothing, and an abandoned one is pruned after a day", async () => {
    const { disk, files, clock, restarted } = await open();
    const uploads = restarted();
    const begin = async (size, text) => {
      const upload = { tenant, user, ...(await uploads.start({ tenant, user }, { name: "a.txt", size }, rules)) };
      await uploads.putChunk(upload, 0, chunk(text));
      return upload;
    };
    await expect(begin(11, "abcd")).rejects.toThrow("a.txt is too large");
    await expect(begin(4, "<a/>")).rejects.toThrow("of the type text/html");
    expect([await pathsIn(disk), await pathsIn(files.unfinished)]).toEqual([[], []]);
    await begin(8, "abcd");
    for (const [hours, left] of [
      [23, 2],
      [2, 0],
    ]) {
      clock.advance({ hours });
      await uploads.prune();
      expect(await pathsIn(files.unfinished)).toHaveLength(left);
    }
  });
});
