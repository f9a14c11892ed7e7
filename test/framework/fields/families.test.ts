import { expect, test } from "vitest";
import { atOnce } from "#framework/testing";
import { Contact, crm, Deal, Firm, Visit } from "./crm-models.ts";
import { startShop } from "./shop.ts";

async function start() {
  const shop = await startShop(crm);
  const { add, api } = shop;
  await add("/firms", { name: "Acme", country: "UK" });
  await add("/items", { name: "Saw" });
  await add("/firms/1/contacts", { name: "Ada", item_id: 1 });
  await add("/firms/1/contacts", { name: "Bob", boss_id: 1 });
  await add("/firms/1/visits", { name: "Lunch", contact_id: 2 });
  const outcome = async (method, path) => {
    const { status, message } = await api(method, path);
    return status < 400 ? status : `${status} ${message}`;
  };
  return { ...shop, outcome };
}

test("a record can't be deleted while a live row refers to one of its children", async () => {
  const { add, outcome } = await start();
  await add("/deals", { name: "Big", contact_id: 1 });
  expect(await outcome("DELETE", "/firms/1")).toBe("409 This can't be deleted while it is used by: Deals (Big).");
  // What its children have to do with each other doesn't stop it.
  expect([await outcome("DELETE", "/deals/1"), await outcome("DELETE", "/firms/1")]).toEqual([204, 204]);
  expect(await outcome("POST", "/deals/1/restore")).toContain("409 This refers to something that is deleted (Contact)");
});

test("a record can't be restored while one of its children refers to a deleted row", async () => {
  const { outcome, rows } = await start();
  expect([await outcome("DELETE", "/firms/1"), await outcome("DELETE", "/items/1")]).toEqual([204, 204]);
  expect(await outcome("POST", "/firms/1/restore")).toContain(
    "409 This refers to something that is deleted (Contacts: Item)",
  );
  expect(await rows(Firm).count()).toBe(0);
  expect([await outcome("POST", "/items/1/restore"), await outcome("POST", "/firms/1/restore")]).toEqual([200, 200]);
});

test("purging takes a record's children, and waits for the deleted rows that refer to them", async () => {
  const { add, outcome, rows } = await start();
  await add("/deals", { name: "Big", contact_id: 2 });
  for (const path of ["/deals/1", "/firms/1"]) await outcome("DELETE", path);
  expect(await outcome("POST", "/firms/1/purge")).toBe(
    "409 This can't be purged while deleted records refer to it: Deals (Big). Purge those first.",
  );
  expect([await outcome("POST", "/deals/1/purge"), await outcome("POST", "/firms/1/purge")]).toEqual([204, 204]);
  expect(await Array.fromAsync([Firm, Contact, Visit, Deal], (model) => rows(model).withTrashed().count())).toEqual([
    0, 0, 0, 0,
  ]);
});

test("a parent's delete and a new use of its child at once never both succeed", async () => {
  const { service, actor } = await startShop(crm);
  for (let round = 0; round < 8; round++) {
    const firm = await service(Firm).create(actor, { name: "Acme", country: "UK" });
    const { id } = await service(Contact).create(actor, { name: "Ada", firm_id: firm.id });
    const { results } = await atOnce(2, (index) =>
      (index + round) % 2
        ? service(Firm).delete(actor, firm.id)
        : service(Deal).create(actor, { name: "Big", contact_id: id }),
    );
    expect(results).toHaveLength(1);
  }
});
