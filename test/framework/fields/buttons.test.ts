import { expect, test } from "vitest";
import { defineFeature } from "#framework/features";
import { json, page, Router } from "#framework/http";
import { recordButtons } from "#framework/records";
import { form } from "#framework/ui";
import { html } from "#framework/view";
import { startShop } from "./shop.ts";
import { Order } from "./shop-models.ts";

test("a page has no button or link for a route that was taken out", async () => {
  const { app, add, owner, base } = await startShop();
  await add("/customers", { name: "Ada" });
  await add("/orders", { customer_id: 1 });
  const client = await app.signInAs(owner.user);
  const buttons = async () => {
    const pages = await Promise.all(["/orders", "/orders/1", "/customers/1"].map((path) => client.get(base + path)));
    return pages.flatMap(({ text }) => text.match(/Export|Import|Mark as Sent|Edit|Delete|New order/g) ?? []).sort();
  };
  expect(await buttons()).toEqual([
    "Delete",
    "Delete",
    "Edit",
    "Edit",
    "Export",
    "Export",
    "Import",
    "Mark as Sent",
    "New order",
  ]);
  app.make(Router).hasRoute = (name) => !name.startsWith("shop_orders.");
  expect(await buttons()).toEqual(["Delete", "Edit"]);
  expect((await client.get(`${base}/orders`)).body).not.toContain("/orders/1");
  app.make(Router).hasRoute = (name) => name !== "shop_customers.show";
  expect((await client.get(`${base}/orders/1`)).body).not.toContain("/customers/1");
});

test("a view can hide Edit and some changes of status", async () => {
  const options = { mayEdit: false, mayMove: (to) => to !== "void" };
  const show = (request) => page(html`${recordButtons(request, Order, { id: 1, status: "sent" }, options)}`);
  const routes = (router, { signedIn, member }) =>
    router.group("/tenant/{tenant_id:int}", [signedIn, member]).get("/own", show);
  const { owner, base } = await startShop({ features: [defineFeature({ name: "own", routes })] });
  expect((await owner.client.get(`${base}/own`)).text).toBe("Mark as Paid");
});

test("a test's client sends the name and value of the button that it presses", async () => {
  const buttons = html`<button name="to" value="1">Up</button><button name="to" value="2">Down</button>`;
  function routes(router, { visitor }) {
    const own = router.group("/own", [visitor]);
    own.get("/", (request) => page(form(request, { action: "/own" }, buttons)));
    own.post("/", async (request) => json((await request.rawBody()).to));
  }
  const { owner } = await startShop({ features: [defineFeature({ name: "own", routes })] });
  expect((await (await owner.client.get("/own")).submit("Down")).json().data).toBe("2");
});
