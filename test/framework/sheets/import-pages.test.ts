import { expect, test, vi } from "vitest";
import { Team } from "#framework/accounts";
import { Files } from "#framework/files";
import { RecordsImported } from "#framework/records";
import { Customer } from "../fields/shop-models.ts";
import { startSheets } from "./shop-sheets.ts";

const long = ["name,credit", ...Array.from({ length: 2100 }, (_, n) => `Firm ${n},${n % 1000 === 5 ? "lots" : n}`)];

test("the page asks what is ambiguous, shows what will happen, and imports once", async () => {
  const { app, add, upload, rows, owner, join } = await startSheets();
  await add("/customers", { name: "Old", email: "a@x.test" });
  const asked = await upload("/customers", [
    "Name,Email,Since,Hair",
    "Ada,a@x.test,03/04/2030,",
    "<b>Bob,,,",
    ",b@x.test,,",
  ]);
  expect(asked.text).toContain('what does "03/04/2030" (row 2) mean?');
  const preview = await asked.submit("Check the file", { "formats[since]": "dmy" });
  expect(preview.text).toMatch(
    /New records 1 Changed records 1 Unchanged records 0 Refused rows 1 Ignored columns Hair.*4 Name: .*Apr.* 3, 2030.*<b>Bob/s,
  );
  expect(await rows(Customer).pluck("name")).toEqual(["Old"]);
  expect((await (await join("admin")).client.get(preview.url)).status).toBe(404);

  await Promise.all([1, 2].map(() => owner.client.post(preview.url)));
  expect((await owner.client.get(preview.url)).text).toContain("Imported 2 of 3 rows.");
  expect(await rows(Customer).orderBy("id").pluck("name")).toEqual(["Ada", "<b>Bob"]);
  const kept = await Array.fromAsync(app.make(Files).unfinished.list());
  expect(kept.map(({ path }) => path.split("/").at(-1)).sort()).toEqual(["checking-0", "importing-0"]);
});

test("the dashboard counts imported rows at once", async () => {
  const { send, owner, base } = await startSheets();
  const count = async () => /Customers (\d+)/.exec((await owner.client.get(`${base}/dashboard`)).text)[1];
  expect(await count()).toBe("0");
  await send("/customers/import", ["name", "Ada", "Bob"]);
  expect(await count()).toBe("2");
});

test("a file that can't be imported comes back to the form with its cause, and is not kept", async () => {
  const { app, upload } = await startSheets();
  const refused = await upload("/customers", ["a,b", "1,2"]);
  expect([refused.status, refused.text]).toEqual([422, expect.stringMatching(/Check the file/)]);
  expect(refused.text).toContain("No row near the top names the columns.");
  expect(await Array.fromAsync(app.make(Files).unfinished.list())).toEqual([]);
});

test("a long import is a job with its progress, and after a crash goes on with no row twice", async () => {
  const { app, upload, rows, owner, service } = await startSheets();
  const events = app.record(RecordsImported);
  const { url, text, headers } = await upload("/customers", long);
  expect([text, headers.get("refresh")]).toEqual([expect.stringContaining("Checked 0 of 2,100 rows."), "2"]);
  await app.drainQueue();
  await (await owner.client.get(url)).submit("Import");

  const check = vi.spyOn(service(Customer), "check").mockImplementation((_actor, { name }) => {
    if (name === "Firm 1500") throw new Error("A crash");
  });
  await app.drainQueue();
  expect([(await owner.client.get(url)).text, events]).toEqual([
    expect.stringContaining("Imported 1,000 of 2,100 rows."),
    [],
  ]);
  check.mockRestore();
  app.clock.set(app.clock.after(60));
  await app.drainQueue();
  expect((await owner.client.get(url)).text).toContain("Imported 2,097 of 2,100 rows.");
  expect([await rows(Customer).count(), events.length]).toEqual([2097, 1]);
  expect((await owner.client.get(`${url}/errors`)).body.match(/^\d+/gm)).toEqual(["7", "1007", "2007"]);
});

test("an import doesn't run for someone who has lost the right to write in the meantime", async () => {
  const { app, tenant, upload, rows, owner, join } = await startSheets();
  const member = await join("member");
  const { url } = await upload("/customers", long, member);
  await app.drainQueue();
  await member.client.post(url);
  await app.make(Team).setPermissions(tenant, owner.user, { member: ["shop_customers.read"] });
  await app.drainQueue();
  await app.make(Team).setPermissions(tenant, owner.user, { member: ["shop_customers.read", "shop_customers.write"] });
  expect((await member.client.get(url)).text).toContain("stopped after 0 of 2,100 rows. You are not allowed");
  expect(await rows(Customer).count()).toBe(0);
});
