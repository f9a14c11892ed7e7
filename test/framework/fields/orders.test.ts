import { expect, test } from "vitest";
import { atOnce } from "#framework/testing";
import { startShop } from "./shop.ts";
import { Order } from "./shop-models.ts";

async function start(options) {
  const shop = await startShop(options);
  await shop.add("/customers", { name: "Ada" });
  for (const name of ["Saw", "Nail"]) await shop.add("/products", { name });
  return shop;
}

test("numbers count from 1 in each workspace, with no gap for a refusal and no repeat after a purge", async () => {
  const { api, add, service, actor, stranger } = await start();
  const { results } = await atOnce(8, () => service(Order).create(actor, { customer_id: 1 }));
  expect(results.map(({ number }) => number).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  await service(Order).purge(actor, results.find(({ number }) => number === 8).id);
  expect((await api("POST", "/orders", { customer_id: 99 })).status).toBe(422);
  expect((await add("/orders", { customer_id: 1, number: 50 })).number).toBe(9);
  const other = await stranger();
  const { id } = await other.add("/customers", { name: "X" });
  expect((await other.add("/orders", { customer_id: id })).number).toBe(1);
});

test("of several changes of status at once one wins, with one effect and one line of activity", async () => {
  const { app, api, add, owner, base, as, join } = await start();
  await add("/orders", { customer_id: 1, status: "paid" });
  const move = async (status, call = api) => (await call("POST", "/orders/1/status", { status })).status;
  expect([await move("paid"), await move("sent")]).toEqual([409, 200]);
  expect((await api("PATCH", "/orders/1", { lines: [] })).message).toBe("It can no longer be changed.");
  expect(await move("void", (await as(await join("member"))).api)).toBe(403);

  const statuses = await Promise.all(Array.from({ length: 6 }, () => move("paid")));
  expect(statuses.sort()).toEqual([200, 409, 409, 409, 409, 409]);
  expect((await app.mails()).map(({ subject }) => subject)).toEqual(["Order 1 is paid"]);
  expect((await owner.client.get(`${base}/activity`)).text.match(/status: \w+/g)).toEqual([
    "status: Paid",
    "status: Sent",
  ]);
});

test("lines are added and removed on the form, come back after a refusal, and add up exactly", async () => {
  const { api, owner, base } = await start();
  const line = (index, product_id, quantity, price) =>
    Object.fromEntries(Object.entries({ product_id, quantity, price }).map(([k, v]) => [`lines[${index}][${k}]`, v]));
  const form = await owner.client.get(`${base}/orders/new`);
  const refused = await form.submit("Save", {
    customer_id: "1",
    ...line(0, "1", "3", "0.10"),
    ...line(2, "2", "7", "-1"),
  });
  expect([refused.status, refused.text]).toEqual([422, expect.stringContaining("Enter 0 or more.")]);
  expect((await refused.submit("Save", { "lines[2][price]": "1,000.07" })).text).toContain("Total $7,000.79");

  const edit = await owner.client.get(`${base}/orders/1/edit`);
  await edit.submit("Save", { "lines[0][_remove]": "1", ...line(3, "1", "2", "5") });
  const lines = [
    { product_id: 2, quantity: 7, price: "1000.07", total: "7000.49" },
    { product_id: 1, quantity: 2, price: "5.00", total: "10.00" },
  ];
  expect((await api("PATCH", "/orders/1", { seller_id: null })).data).toMatchObject({ lines, total: "7010.49" });
  expect((await api("PATCH", "/orders/1", { lines: Array(101).fill(lines[0]) })).status).toBe(422);
});

test("a form that was opened before a colleague changed the lines doesn't overwrite them", async () => {
  const { api, add, owner, base } = await start();
  await add("/orders", { customer_id: 1 });
  const form = await owner.client.get(`${base}/orders/1/edit`);
  await api("PATCH", "/orders/1", { lines: [{ product_id: 1, quantity: 1, price: "1" }] });
  expect((await form.submit("Save")).status).toBe(409);
  expect((await api("GET", "/orders/1")).data.lines).toHaveLength(1);
});

test("a child is added on its parent's page, and is found under no other", async () => {
  const { api, add, owner, base } = await start();
  for (const _ of [1, 2]) await add("/orders", { customer_id: 1 });
  await (await owner.client.get(`${base}/orders/1`)).submit("Add", { body: "Ship <soon>" });
  expect((await owner.client.get(`${base}/orders/1`)).text).toContain("Ship <soon>");
  expect((await api("PATCH", "/orders/1/comments/1", { order_id: 2 })).data.order_id).toBe(1);
  for (const path of ["/orders/2/comments/1", "/orders/9/comments"]) expect((await api("GET", path)).status).toBe(404);
});

test("a total that isn't stored is rounded to the places of APP_CURRENCY, and keeps its shape", async () => {
  const { add, owner, base } = await start({ env: { APP_CURRENCY: "JPY" } });
  const order = await add("/orders", { customer_id: 1, lines: [{ product_id: 1, quantity: 3, price: "500.50" }] });
  expect(order).toMatchObject({ lines: [{ price: "500.50", total: "1502.00" }], total: "1502.00" });
  for (const path of ["", "/1"]) expect((await owner.client.get(`${base}/orders${path}`)).text).toContain("¥1,502");
  expect((await owner.client.get(`${base}/orders/export`)).body).toContain(",1502.00,");
});
