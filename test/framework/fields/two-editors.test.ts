import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ValidationError } from "#framework/errors";
import { crm, Deal } from "./crm-models.ts";
import { startShop } from "./shop.ts";

const NAMES = ["Widget", "Gadget", "Bolt", "Nut"];
const typedLine = (key, item, quantity, id = "item_id") => ({
  [`lines[${key}][${id}]`]: item,
  [`lines[${key}][quantity]`]: quantity,
  [`lines[${key}][price]`]: "1",
});
const threeLines = (id) => [3, 2, 7].map((quantity, n) => ({ [id]: n + 1, quantity, price: "1.00" }));

async function start(values = {}) {
  const shop = await startShop(crm);
  const { add, api, owner, base } = shop;
  for (const name of NAMES) await add("/items", { name });
  await add("/deals", { name: "Big", lines: threeLines("item_id"), ...values });
  const colleague = await shop.join("member");
  const stored = async () => (await api("GET", "/deals/1")).data;
  return {
    ...shop,
    stored,
    open: () => Promise.all([owner, colleague].map(({ client }) => client.get(`${base}/deals/1/edit`))),
    lines: async () => (await stored()).lines.map(({ item_id, quantity }) => `${NAMES[item_id - 1]} ${quantity}`),
  };
}

test("one removes a line and adds another while the other changes a third, and all three edits are kept", async () => {
  const { open, lines, stored } = await start();
  const [first, second] = await open();
  await first.submit("Save", { "lines[0][_remove]": "1", ...typedLine(3, 4, 1) });
  expect((await second.submit("Save", { "lines[2][quantity]": 70 })).status).toBe(200);
  expect([await lines(), (await stored()).lines.map(({ id }) => id)]).toEqual([
    ["Gadget 2", "Bolt 70", "Nut 1"],
    [2, 3, 4],
  ]);
});

test("changes to different fields are merged, and a change of status is no conflict", async () => {
  const { open, api, stored } = await start({ budget: "5", terms: "One\r\nTwo", extras: [1, 2] });
  const [first, second] = await open();
  await first.submit("Save", { name: "Bigger", budget: "7", "extras[]": ["3"], terms: "New", "lines[0][price]": "2" });
  await api("POST", "/deals/1/status", { status: "won" });
  expect(
    (await second.submit("Save", { budget: "7.0", "lines[0][quantity]": 4, "lines[1][discount]": "1" })).status,
  ).toBe(200);
  expect(await stored()).toMatchObject({
    name: "Bigger",
    budget: "7.00",
    terms: "New",
    extras: [3],
    status: "won",
    lines: [{ quantity: 4, price: "2.00" }, { discount: "1.00" }, { quantity: 7 }],
  });
});

test("only what both changed is asked about, and the answer keeps every other change", async () => {
  const { open, stored, lines } = await start();
  const [first, second] = await open();
  await first.submit("Save", {
    name: "Theirs",
    budget: "9",
    "extras[]": ["1"],
    "lines[0][_remove]": "1",
    "lines[2][quantity]": 8,
    ...typedLine(3, 4, 1),
  });
  const asked = await second.submit("Save", {
    name: "Mine",
    terms: "Net 30",
    "lines[2][quantity]": 70,
    ...typedLine(3, 1, 5),
  });
  expect([asked.status, asked.text.match(/The newer version \w+/g)]).toEqual([
    409,
    ["The newer version Theirs", "The newer version 8"],
  ]);
  expect((await stored()).terms).toBe(null);
  await asked.submit("Save", { "_use.name": "Theirs" });
  expect(await stored()).toMatchObject({ name: "Theirs", budget: "9.00", terms: "Net 30", extras: [1] });
  expect(await lines()).toEqual(["Gadget 2", "Bolt 70", "Nut 1", "Widget 5"]);
});

test("a new quantity doesn't land on a line whose product the other person has changed", async () => {
  const { open, lines } = await start();
  const [first, second] = await open();
  await first.submit("Save", { "lines[2][item_id]": 4 });
  const asked = await second.submit("Save", { "lines[2][quantity]": 70 });
  expect(asked.text.match(/The newer version \w+/g)).toEqual(["The newer version Nut", "The newer version 7"]);
  await asked.submit("Save");
  expect(await lines()).toEqual(["Widget 3", "Gadget 2", "Bolt 70"]);
});

test("a line that one removed and the other changed is asked about, either way round", async () => {
  const { open, lines } = await start();
  const [first, second] = await open();
  await first.submit("Save", { "lines[0][_remove]": "1", "lines[1][quantity]": 20 });
  const asked = await second.submit("Save", { "lines[0][quantity]": 30, "lines[1][_remove]": "1" });
  expect(asked.text).toMatch(
    /You removed this line, and someone else has changed it.*You changed this line, and someone else has removed it/,
  );
  await asked.submit("Save");
  expect(await lines()).toEqual(["Bolt 7", "Widget 30"]);
});

test("a form that was refused for something else is still merged, and a rule's error stays with its line", async () => {
  const { open, lines, service } = await start();
  const [first, second] = await open();
  await first.submit("Save", { "lines[0][_remove]": "1" });
  const invalid = await second.submit("Save", { name: "", "lines[2][quantity]": 70 });
  vi.spyOn(service(Deal), "check").mockImplementationOnce((_actor, { lines }) => {
    throw new ValidationError({
      [`lines.${lines.findIndex(({ quantity }) => quantity === 70)}.quantity`]: ["Too many."],
    });
  });
  const refused = await invalid.submit("Save", { name: "Big" });
  expect(refused.body).toMatch(/id="field-lines\[2\]\[quantity\]-note" class="field-error">Too many/);
  await refused.submit("Save");
  expect(await lines()).toEqual(["Gadget 2", "Bolt 70"]);
});

test("the differences in a long text are marked, and what the two share is cut short", async () => {
  const paragraphs = Array.from({ length: 1000 }, (_, n) => `Clause ${n} says little.`);
  const { open } = await start({ terms: paragraphs.join("\n") });
  const [first, second] = await open();
  await first.submit("Save", { terms: paragraphs.with(300, "Clause 300 says <much>.").join("\n") });
  const { body } = await second.submit("Save", { terms: paragraphs.with(700, "Clause 700 says nothing.").join("\n") });
  const shown = body.match(/<p class="prose" tabindex="0">.*?<\/p>/gs);
  expect(shown.map((each) => each.match(/<mark>.*?<\/mark>/g).join(""))).toEqual([
    "<mark>&lt;much&gt;</mark><mark>little</mark>",
    "<mark>little</mark><mark>nothing</mark>",
  ]);
  expect(shown.join("").length).toBeLessThan(1500);
});

test("lines keep their ids and the order that they are sent in, and those without ids are found by content", async () => {
  const { api, add, stored } = await start();
  const other = await add("/deals", { name: "Other", lines: [{ item_id: 4, quantity: 1, price: "1" }] });
  const [widget, gadget, bolt] = (await stored()).lines;
  const bare = ({ id: _id, ...line }) => line;
  const lines = [
    { ...bare(bolt), quantity: 70 },
    { ...other.lines[0], quantity: 9 },
    { ...widget, item_id: 2 },
    bare(gadget),
  ];
  expect((await api("PATCH", "/deals/1", { lines })).data.lines.map(({ id, quantity }) => [id, quantity])).toEqual([
    [3, 70],
    [5, 9],
    [1, 3],
    [2, 2],
  ]);
  expect((await api("GET", "/deals/2")).data).toEqual(other);
});

test("a line's total is its quantity times its price, whatever other amount comes first", async () => {
  const { stored } = await start({ lines: [{ item_id: 1, quantity: 2, discount: "5", price: "100" }] });
  expect(await stored()).toMatchObject({ total: "200.00", lines: [{ total: "200.00" }] });
});

test("edits to different lines are all kept, whatever they are", async () => {
  const { open, api, lines } = await start();
  const edit = fc.record({ who: fc.integer({ min: 0, max: 1 }), quantity: fc.option(fc.integer({ min: 1, max: 9 })) });
  const runs = await fc.sample(fc.tuple(fc.tuple(edit, edit, edit), fc.tuple(fc.boolean(), fc.boolean())), {
    seed: 25,
    numRuns: 12,
  });
  for (const [edits, adds] of runs) {
    await api("PATCH", "/deals/1", { lines: threeLines("item_id") });
    for (const [who, form] of (await open()).entries()) {
      const own = edits.flatMap(({ quantity, ...each }, n) =>
        each.who === who ? [[`lines[${n}][${quantity ? "quantity" : "_remove"}]`, quantity ?? 1]] : [],
      );
      expect(
        (await form.submit("Save", { ...Object.fromEntries(own), ...(adds[who] && typedLine(3, 4, 10 + who)) })).status,
      ).toBe(200);
    }
    expect(await lines()).toEqual([
      ...edits.flatMap(({ quantity }, n) => (quantity ? `${NAMES[n]} ${quantity}` : [])),
      ...adds.flatMap((isAdded, who) => (isAdded ? `Nut ${10 + who}` : [])),
    ]);
  }
});

test("without merging, lines keep their JSON, and the 409 compares each with the line for the same product", async () => {
  const { add, api, owner, base } = await startShop();
  await add("/customers", { name: "Ada" });
  for (const name of NAMES) await add("/products", { name });
  const { lines } = await add("/orders", { customer_id: 1, lines: threeLines("product_id") });
  expect(lines[0]).toEqual({ product_id: 1, quantity: 3, price: "1.00", total: "3.00" });
  const [first, second] = await Promise.all([1, 2].map(() => owner.client.get(`${base}/orders/1/edit`)));
  await first.submit("Save", { "lines[0][_remove]": "1", ...typedLine(3, 4, 1, "product_id") });
  const asked = await second.submit("Save", { "lines[2][quantity]": 70 });
  expect([asked.status, asked.text.match(/The newer version \w+/g)]).toEqual([409, ["The newer version 7"]]);
  await asked.submit("Save", { "lines[0][_remove]": "1" });
  expect((await api("GET", "/orders/1")).data.lines.map(({ product_id, quantity }) => [product_id, quantity])).toEqual([
    [2, 2],
    [3, 70],
    [4, 1],
  ]);
});
