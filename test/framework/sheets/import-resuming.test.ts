import { expect, test, vi } from "vitest";
import { Database } from "#framework/database";
import { Files } from "#framework/files";
import { Repository } from "#framework/orm";
import { RecordsImported } from "#framework/records";
import { PendingImport } from "#framework/records/tables";
import { Customer } from "../fields/shop-models.ts";
import { startSheets } from "./shop-sheets.ts";

const long = ["name,credit", ...Array.from({ length: 2100 }, (_, n) => `Firm ${n},${n % 1000 === 5 ? "lots" : n}`)];

async function start() {
  const sheets = await startSheets();
  const { app, service } = sheets;
  const crash = vi.spyOn(service(Customer), "check");
  const crashAt = (name) =>
    crash.mockImplementation((_actor, values) => {
      if (values.name === name) throw new Error("A crash");
    });
  /** Runs an import's job until it has no attempts left. */
  async function giveUp() {
    for (let attempt = 0; attempt < 5; attempt++) {
      await app.drainQueue();
      app.clock.advance({ minutes: 30 });
    }
  }
  return { ...sheets, crashAt, giveUp, events: app.record(RecordsImported) };
}

test("an API import that is sent again with its Idempotency-Key goes on from where it stopped", async () => {
  const { send, owner, rows, crashAt, events } = await start();
  const again = (file, key = "k1") => send("/customers/import", file, owner, { "idempotency-key": key });
  crashAt("Firm 2050");
  expect([(await again(long)).status, await rows(Customer).count()]).toEqual([500, 1998]);
  crashAt(undefined);
  expect((await again(long.slice(0, 5))).error.type).toBe("IDEMPOTENCY_KEY_REUSED");
  const { data, meta } = await again(long);
  expect([data.errors.map(({ row }) => row), meta.created, await rows(Customer).count()]).toEqual([
    [7, 1007, 2007],
    2097,
    2097,
  ]);
  expect(events.map(({ data }) => data.created)).toEqual([1998, 99]);
  expect([(await again(long)).data, (await again(long.slice(0, 2), "k2")).meta.created]).toEqual([data, 1]);
});

test("retrying a failed import's job resumes it, and each row is announced once", async () => {
  const { app, upload, owner, rows, crashAt, giveUp, events } = await start();
  const { url } = await upload("/customers", long);
  await app.drainQueue();
  await owner.client.post(url);
  crashAt("Firm 1500");
  await giveUp();
  expect((await owner.client.get(url)).text).toContain("The import stopped after 1,000 of 2,100 rows.");
  crashAt(undefined);
  expect((await app.run("queue:retry", "all")).exitCode).toBe(0);
  await app.drainQueue();
  expect((await owner.client.get(url)).text).toContain("Imported 2,097 of 2,100 rows.");
  expect([await rows(Customer).count(), events.map(({ data }) => data.created)]).toEqual([2097, [999, 1098]]);
});

test("its sender can go on with a failed check too, and a retry whose file has gone says so", async () => {
  const { app, upload, owner, crashAt, giveUp } = await start();
  crashAt("Firm 1500");
  const { url } = await upload("/customers", long);
  await giveUp();
  crashAt(undefined);
  await (await owner.client.get(url)).submit("Go on");
  await app.drainQueue();
  const preview = await owner.client.get(url);
  expect(preview.text).toContain("New records 2,097");

  await preview.submit("Import");
  crashAt("Firm 1");
  await giveUp();
  for await (const { path } of app.make(Files).unfinished.list()) await app.make(Files).unfinished.delete(path);
  await app.run("queue:retry", "all");
  await giveUp();
  expect((await app.run("queue:failed")).output).toContain("is no longer kept");
});

test("an import that an earlier release had checked is shown and imported as it was", async () => {
  const { app, add, upload, owner, rows } = await startSheets();
  await add("/customers", { name: "Ada" });
  const { url } = await upload("/customers", ["id,name", "1,Adele", "2,"]);
  const pending = new Repository(app.make(Database), PendingImport).query().everyRow();
  const { name, folder, path, fixed, reader, formats, preview } = (await pending.first()).details;
  const { headings: _headings, isOwnExport: _isOwn, ...earlier } = preview;
  const counts = { created: 0, updated: 1, unchanged: 0, refused: 1 };
  await pending.update({
    details: { name, folder, path, fixed, reader, formats, questions: [], preview: earlier, counts },
  });
  await app
    .make(Files)
    .unfinished.put(`${folder}/checking-0`, JSON.stringify([{ row: 3, message: "Name: Enter a name." }]));
  const shown = await owner.client.get(url);
  expect(shown.text).toMatch(/Changed records 1 .* 3 Name: Enter a name/);
  await shown.submit("Import");
  expect(await rows(Customer).pluck("name")).toEqual(["Adele"]);
});
