import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Env } from "#framework/config";
import { Files, readFileSettings } from "#framework/files";
import { TestClock } from "#framework/testing";
import { minioForFile } from "../../support/minio.ts";
import { installed } from "../../support/programs.js";

function diskOf(variables, clock = new TestClock(new Date())) {
  const env = new Env(variables);
  const settings = env.finish(readFileSettings(env, { storageDir: "." }));
  return new Files({ settings, clock, appKey: "k" }).forTenant({ id: 1 });
}

const pathsIn = (disk) => Array.fromAsync(disk.list(), ({ path }) => path);

describe.skipIf(!installed.minio)("on MinIO", () => {
  const { asRoot, newBucket, temporaryKeys } = minioForFile();

  test("temporary keys work with their session token, and only with it", async () => {
    const settings = { ...(await newBucket()), ...(await temporaryKeys()) };
    const [disk, bytes] = [diskOf(settings), randomBytes(9_000_000)];
    await disk.put("big", bytes);
    expect([(await disk.get("big")).equals(bytes), await pathsIn(disk)]).toEqual([true, ["big"]]);
    await disk.delete("big");
    expect(await disk.stat("big")).toBeUndefined();

    await expect(diskOf({ ...settings, S3_SESSION_TOKEN: "" }).put("a", "b")).rejects.toThrow(/40[03] InvalidToken/);
    const { S3_SESSION_TOKEN } = await temporaryKeys();
    await expect(diskOf({ ...settings, S3_SESSION_TOKEN }).put("a", "b")).rejects.toThrow("S3_SESSION_TOKEN");
  });

  test("a wrong secret or bucket is an error, and never a file that isn't there", async () => {
    const settings = await newBucket();
    for (const [wrong, reason] of [
      [{ S3_SECRET_ACCESS_KEY: "wrong" }, "403 SignatureDoesNotMatch"],
      [{ S3_BUCKET: "absent" }, "404 NoSuchBucket"],
    ]) {
      const disk = diskOf({ ...settings, ...wrong });
      for (const call of [
        () => disk.put("a", "b"),
        () => disk.get("a"),
        () => disk.delete("a"),
        () => pathsIn(disk),
        () => disk.stat("a"),
      ])
        await expect(call()).rejects.toThrow(reason);
    }
  });

  test("an app whose clock is wrong still reaches its files", async () => {
    const [settings, clock] = [await newBucket(), new TestClock(new Date("2001-01-01T00:00Z"))];
    const disk = diskOf(settings, clock);
    await disk.put("a", "b");
    clock.advance({ hours: 1 });
    expect(await disk.stat("a")).toMatchObject({ size: 1 });
  });

  test("a listing goes on past its first page", async () => {
    const disk = diskOf(await newBucket());
    const paths = Array.from({ length: 1050 }, (_, n) => `${n % 3}/a & b+${n}`);
    for (let at = 0; at < paths.length; at += 50)
      await Promise.all(paths.slice(at, at + 50).map((path) => disk.put(path, "")));
    expect((await pathsIn(disk)).sort()).toEqual(paths.sort());
  });

  test("deleting a folder also removes the files below a file of the same name", async () => {
    const disk = diskOf(await newBucket());
    const paths = ["in/a/b/c", "in/a/b", "in/a", "in/d", "in/d/e"];
    for (const path of paths) await disk.put(path, "x");
    await disk.deleteFolder("in");
    for (const path of paths) expect([path, await disk.stat(path)]).toEqual([path, undefined]);
  });

  test("a large upload that fails leaves no parts behind", async () => {
    const settings = await newBucket();
    const unfinished = async () =>
      (await asRoot("s3", "GET", `/${settings.S3_BUCKET}?uploads&prefix=tenants/1/big`)).xml.match(/<UploadId>/g) ?? [];
    async function* source() {
      yield Buffer.alloc(9_000_000);
      throw new Error(`Broken with ${(await unfinished()).length} under way`);
    }
    await expect(diskOf(settings).put("big", source())).rejects.toThrow("Broken with 1 under way");
    expect(await unfinished()).toEqual([]);
  });
});
