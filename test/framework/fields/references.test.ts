import { expect, test } from "vitest";
import { Team } from "#framework/accounts";
import { atOnce } from "#framework/testing";
import { startShop } from "./shop.ts";
import { Customer, Group, Order } from "./shop-models.ts";

const line = ({ id }) => ({ product_id: id, quantity: 1, price: "1.00" });

test("another workspace's row, a deleted one and a non-member are refused at their fields", async () => {
  const { api, add, stranger } = await startShop();
  const other = await stranger();
  const [theirs, theirProduct] = [
    await other.add("/customers", { name: "X" }),
    await other.add("/products", { name: "X" }),
  ];
  const [gone, own] = [await add("/products", { name: "Gone" }), await add("/products", { name: "Own" })];
  await api("DELETE", `/products/${gone.id}`);
  const lines = [line(own), line(theirProduct), line(gone)];
  const { status, error } = await api("POST", "/orders", { customer_id: theirs.id, seller_id: other.user.id, lines });
  expect([status, Object.keys(error.details).sort()]).toEqual([
    422,
    ["customer_id", "lines.1.product_id", "lines.2.product_id", "seller_id"],
  ]);
  const theirGroup = await other.add("/groups", { name: "X" });
  expect((await api("PATCH", `/products/${own.id}`, { groups: [theirGroup.id] })).status).toBe(422);
});

test("a row in use can't be deleted, and the refusal names what uses it", async () => {
  const { api, add } = await startShop();
  const [customer, group] = [await add("/customers", { name: "Ada" }), await add("/groups", { name: "Tools" })];
  const product = await add("/products", { name: "Saw", groups: [group.id] });
  await add("/orders", { customer_id: customer.id, lines: [line(product)] });
  await add("/orders/1/comments", { body: "Soon" });
  const refusal = async (path) => {
    const { status, message } = await api("DELETE", path);
    return `${status} ${message.replace(/.*: /, "")}`;
  };
  expect([await refusal("/customers/1"), await refusal("/products/1"), await refusal("/groups/1")]).toEqual([
    "409 Orders (order 1).",
    "409 Orders (order 1).",
    "409 Products (Saw).",
  ]);

  // Its own lines and comments don't stop it, and a deleted row uses nothing.
  for (const path of ["/orders/1", "/customers/1"]) expect((await api("DELETE", path)).status).toBe(204);
  expect((await api("GET", "/orders/1/comments/1")).status).toBe(404);
  expect((await api("POST", "/orders/1/restore")).message).toContain("deleted (Customer)");
  for (const path of ["/customers/1", "/orders/1"]) expect((await api("POST", `${path}/restore`)).status).toBe(200);
  expect((await api("GET", "/orders/1/comments")).data).toMatchObject([{ body: "Soon" }]);
});

test("rows that someone may not read are counted and never named, and can't be chosen", async () => {
  const { add, as, join, base } = await startShop();
  const member = await join("member");
  const { api } = await as(member);
  await add("/customers", { name: "Ada" });
  await add("/expenses", { name: "Secret gift", customer_id: 1 });
  expect((await api("DELETE", "/customers/1")).message).toMatch(/Expenses \(×1\)/);
  expect((await member.client.get(`${base}/customers/1`)).text).not.toContain("Secret gift");
  expect([(await api("GET", "/expenses")).data, (await api("GET", "/expenses/1")).status]).toEqual([[], 404]);
  expect((await api("PATCH", "/expenses/1", { name: "Mine" })).status).toBe(404);
});

test("a delete and a new use at once never leave a live row that refers to a deleted one", async () => {
  const { service, actor, rows } = await startShop();
  for (let round = 0; round < 5; round++) {
    const { id } = await service(Customer).create(actor, { name: "Ada" });
    await atOnce(2, (index) =>
      (index + round) % 2 ? service(Customer).delete(actor, id) : service(Order).create(actor, { customer_id: id }),
    );
    expect(await rows(Order).where("customer_id", id).count()).toBe(await rows(Customer).where("id", id).count());
  }
});

test("a tree can't be given a cycle, even by two changes at once", async () => {
  const { api, add, service, actor } = await startShop();
  for (const parent_id of [null, 1, 2, null, null]) await add("/groups", { name: "G", parent_id });
  for (const parent_id of [1, 3])
    expect((await api("PATCH", "/groups/1", { parent_id })).error.details.parent_id[0]).toContain("part of itself");
  expect((await api("PATCH", "/groups/3", { parent_id: 1 })).status).toBe(200);
  const { results, refusals } = await atOnce(2, (n) => service(Group).update(actor, 4 + n, { parent_id: 5 - n }));
  expect([results.length, refusals.length]).toEqual([1, 1]);
});

test("a reference is a link, its row lists what refers to it, and a former member keeps their name", async () => {
  const { app, tenant, api, add, owner, base, join } = await startShop();
  const { user } = await join("member");
  await add("/customers", { name: "Ada <b>" });
  await add("/orders", { customer_id: 1, seller_id: user.id });
  await app.make(Team).remove(tenant, owner.user, user.id);
  expect((await api("PATCH", "/orders/1", { seller_id: user.id })).status).toBe(200);
  const order = await owner.client.get(`${base}/orders/1`);
  expect(order.body).toContain(`<a href="${base}/customers/1">Ada &lt;b&gt;</a>`);
  expect(order.text).toContain(user.name);
  expect((await owner.client.get(`${base}/customers/1`)).body).toContain(`href="${base}/orders/1"`);
});

test("with more rows than a list can hold, a name is typed and suggested", async () => {
  const { api, owner, base, rows, stranger } = await startShop();
  const names = [...Array.from({ length: 300 }, (_, index) => `Firm ${index}`), "Twin", "twin", "Room #3"];
  await rows(Customer).insertMany(names.map((name) => ({ name, tier: "basic" })));
  await (await stranger()).add("/customers", { name: "Firm 299 abroad" });
  const form = await owner.client.get(`${base}/orders/new`);
  expect(form.body).not.toContain("Firm 1");
  expect((await owner.client.get(`${base}/orders/choices?field=customer_id&q=firm+299`)).json().data).toEqual([
    "Firm 299 #300",
  ]);
  const saved = [];
  for (const typed of ["FIRM 7", "twin #302", "Room #3"]) {
    const { url } = await (await owner.client.get(`${base}/orders/new`)).submit("Save", { customer_id: typed });
    saved.push((await api("GET", url.replace(base, ""))).data.customer_id);
  }
  expect(saved).toEqual([8, 302, 303]);
  const refused = await form.submit("Save", { customer_id: "Twin" });
  expect([refused.status, refused.body]).toEqual([422, expect.stringContaining('value="Twin"')]);
});

test("a workspace whose rows refer to each other can be deleted", async () => {
  const { app, tenant, add, rows, owner } = await startShop();
  await add("/customers", { name: "Ada" });
  for (const parent_id of [null, 1, 2]) await add("/groups", { name: "G", parent_id });
  await add("/orders", { customer_id: 1, lines: [line(await add("/products", { name: "Saw", groups: [3] }))] });
  await app.make(Team).delete(tenant, owner.user);
  expect([await rows(Order).withTrashed().count(), await rows(Group).withTrashed().count()]).toEqual([0, 0]);
});

test("a form that is opened from another row's page has that row chosen, by its name", async () => {
  const { add, owner, base } = await startShop();
  await add("/customers", { name: "Ada" });
  const form = await owner.client.get(`${base}/expenses/new?customer_id=1`);
  expect(form.body).toMatch(/<option value="1" selected>Ada</);
  expect((await form.submit("Save", { name: "Gift", customer_id: 1 })).text).toMatch(/Gift.*Ada/);
});
