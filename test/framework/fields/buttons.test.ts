import { expect, test } from "vitest";
import { Router } from "#framework/http";
import { startShop } from "./shop.ts";

test("a page has no button for a route that was taken out", async () => {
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
    "Import",
    "Mark as Sent",
    "New order",
  ]);
  app.make(Router).hasRoute = (name) => !name.startsWith("shop_orders.");
  expect(await buttons()).toEqual(["Delete", "Edit"]);
});
