import { expect, test } from "vitest";
import { field } from "#framework/fields";
import { nameColumns } from "../../../src/framework/records/service/names.ts";
import { startShop } from "./shop.ts";
import { Customer } from "./shop-models.ts";

const NAMES = ["Álvaro", "alvin", "Ängel", "Łukasz", "Ñu", "Øre", "Zeno"];

async function idsFound(api, path, searches) {
  const found = {};
  for (const q of searches)
    found[q] = (await api("GET", `${path}?q=${encodeURIComponent(q)}`)).data.map(({ id }) => id);
  return found;
}

test("a list finds every word in any field, without accents, and a phone number by its digits", async () => {
  const { api, add } = await startShop();
  await add("/customers", { name: "Inés", about: "Of the Marlow family", phone: "(202) 555-0147" });
  await add("/customers", { name: "Ines Ortiz", phone: "2025550199" });
  const expected = {
    Ines: [2, 1],
    Inés: [2, 1],
    "marlow INES": [1],
    "marlow ortiz": [],
    "2025550147": [1],
    "202-555-0147": [1],
    "(202) 555 0147": [1],
    "ines (202) 555-0199": [2],
  };
  expect(await idsFound(api, "/customers", Object.keys(expected))).toEqual(expected);
});

test("a record with no text is found word by word, by its number and by the names that it refers to", async () => {
  const { api, add, owner } = await startShop();
  for (const name of ["Inés Marlow", "Studio 3"]) await add("/customers", { name });
  await add("/orders", { customer_id: 1, seller_id: owner.user.id });
  for (const customer_id of [2, 1]) await add("/orders", { customer_id });
  const expected = {
    "marlow ines": [3, 1],
    [`ines ${owner.user.name}`]: [1],
    "ines #3": [3],
    "3": [3, 2],
    "ines studio": [],
  };
  expect(await idsFound(api, "/orders", Object.keys(expected))).toEqual(expected);
});

test("a list and its export sort text and references as a dictionary does, and ties by id", async () => {
  const { api, add, owner, base } = await startShop();
  for (const name of [...NAMES.toReversed(), "ZENO"]) {
    const { id } = await add("/customers", { name });
    await add("/orders", { customer_id: id });
  }
  const inOrder = [...NAMES, "ZENO"];
  const list = async (path, key) => (await api("GET", path)).data.map((row) => row[key]);
  expect(await list("/customers?sort=name", "name")).toEqual(inOrder);
  expect(await list("/customers?sort=-name", "name")).toEqual(inOrder.toReversed());
  expect(await list("/orders?sort=customer_id", "id")).toEqual([7, 6, 5, 4, 3, 2, 1, 8]);
  expect((await owner.client.get(`${base}/customers/export?sort=name`)).body).toMatch(
    new RegExp(inOrder.join(".*"), "s"),
  );
});

test("a picker suggests the exact name, and then those with every word in dictionary order", async () => {
  const { owner, base, rows } = await startShop();
  const names = ["Zoë Marlow", "Marlow", "Álvaro Marlów", "bea marlow", "Other"];
  await rows(Customer).insertMany(names.map((name) => ({ name, tier: "basic" })));
  const suggested = async (q) =>
    (await owner.client.get(`${base}/orders/choices?field=customer_id&q=${q}`))
      .json()
      .data.map((name) => name.replace(/ #\d+$/, ""));
  expect(await suggested("marlow")).toEqual(["Marlow", "Álvaro Marlów", "bea marlow", "Zoë Marlow"]);
  expect(await suggested("marlow+zoe")).toEqual(["Zoë Marlow"]);
});

test("a record is known by its title and its other short texts", () => {
  const fields = { ...Customer.display.fields, last_name: field.string(50, { label: "Last name" }) };
  const columns = { ...Customer.columns, last_name: fields.last_name.spec.column };
  expect(nameColumns({ columns, display: { title: "name", fields } })).toEqual(["name", "last_name"]);
});
