import { globSync } from "node:fs";
import sharp from "sharp";
import { expect, onTestFinished, test, vi } from "vitest";
import { UnavailableError } from "#framework/errors";
import { images } from "#framework/files";
import { markdownToHtml } from "../../../src/framework/fields/kinds/markdown.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { apiOf } from "../../support/team.ts";
import { startShop } from "./shop.ts";
import { Order, Product } from "./shop-models.ts";

test("each type refuses what it can't hold, and a form saved untouched changes nothing", async () => {
  const { api, add, owner, base } = await startShop();
  const bad = {
    credit: ["-0.01", "1.005", "1e3", "1".repeat(13)],
    site: ["javascript:alert(1)", "example.com", "https:///x"],
    phone: ["call me", "12"],
    since: ["2030-02-30"],
    tier: ["silver", "constructor"],
    name: ["", "a".repeat(201)],
  };
  for (const [name, values] of Object.entries(bad)) {
    for (const value of values) {
      const { error } = await api("POST", "/customers", { name: "Ada", [name]: value });
      expect(Object.keys(error?.details ?? {}), value).toEqual([name]);
    }
  }
  const saved = await add("/customers", {
    name: 'A "<&>" 😀',
    email: "ada@example.test",
    since: "2030-01-31",
    seen_at: "2030-01-31T10:20:30.456Z",
    credit: "999999999999.99",
    active: true,
    site: "https://example.test/?a=1&b=2",
    phone: "+44 (0)20 7946 0000",
    about: "one\n\n  two",
  });
  const page = await (await owner.client.get(`${base}/customers/1/edit`)).submit("Save");
  expect([page.url, (await api("GET", "/customers/1")).data]).toEqual([`${base}/customers/1`, saved]);
  expect(page.body).toContain('href="tel:+442079460000"');
});

test("a duplicate is refused at its field, and one that is deleted is explained", async () => {
  const { api, add } = await startShop();
  await add("/customers", { name: "Ada", email: "ada@example.test" });
  const again = () => api("POST", "/customers", { name: "Bea", email: "ADA@example.test" });
  expect(await again()).toMatchObject({ status: 409, error: { details: { email: [expect.any(String)] } } });
  await api("DELETE", "/customers/1");
  expect((await again()).error.details.email[0]).toContain("A deleted record has this");
});

test("files go when they are replaced, refused or purged, and stay while their row can be restored", async () => {
  const folder = scratchFolder();
  const { api, add, service, actor, owner } = await startShop({ env: { STORAGE_DIR: folder } });
  const stored = (table) =>
    globSync(`**/${table}/**/*`, { cwd: folder, withFileTypes: true }).filter((f) => f.isFile());
  const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const photo = new File([png], "red.png");
  const refused = await api("POST", "/products", { name: "Saw", photo: new File(["<svg/>"], "a.png") });
  expect([refused.status, Object.keys(refused.error.details)]).toEqual([422, ["photo"]]);
  expect((await api("POST", "/products", { name: "", photo })).status).toBe(422);
  expect((await api("POST", "/products", { name: "Saw", photo: { path: "other", name: "a" } })).status).toBe(422);
  const failing = vi.spyOn(images, "thumbnail").mockRejectedValueOnce(new UnavailableError("Its process was killed."));
  onTestFinished(() => failing.mockRestore());
  expect((await api("POST", "/products", { name: "Saw", photo })).status).toBe(503);
  expect(stored("shop_products")).toEqual([]);

  await add("/products", { name: "Saw", photo });
  const count = stored("shop_products").length;
  const { data } = await api("PATCH", "/products/1", { photo: new File([png], "new.png") });
  expect([data.photo.name, stored("shop_products").length]).toEqual(["new.png", count]);
  expect((await owner.client.get(data.photo.url)).headers.get("content-type")).toBe("image/png");
  await api("PATCH", "/products/1", { photo: null });
  expect(stored("shop_products")).toEqual([]);

  await add("/orders", { customer_id: (await add("/customers", { name: "Ada" })).id });
  const comment = (size) =>
    api("POST", "/orders/1/comments", { body: "See", scan: new File(["a".repeat(size)], "a.txt") });
  expect([(await comment(1001)).status, (await comment(1000)).status]).toEqual([422, 201]);
  await api("DELETE", "/orders/1");
  expect(stored("shop_comments")).not.toEqual([]);
  await service(Order).purge(actor, 1);
  expect(stored("shop_comments")).toEqual([]);
});

test("Markdown adds no markup of the writer's, and text that would be slow to parse stays plain", () => {
  const shown = (source) => String(markdownToHtml(source));
  expect(shown("**a** [b](https://example.test)")).toMatch(/<strong>a<\/strong> <a href="https:\/\/example.test"/);
  for (const source of [
    "<script>alert(1)</script>",
    "a <img src=x onerror=alert(1)>",
    "[a](javascript:alert(1))",
    "[a](JAVASCRIPT&colon;alert(1))",
    "![a](https://example.test/track.png)",
    '[a](https://example.test/"onclick="alert(1))',
  ])
    expect(shown(source)).not.toMatch(/<script|<img|href="j|"onclick/i);
  for (const source of ["*a ".repeat(10_000), "[".repeat(40_000), "> ".repeat(20_000)])
    expect(shown(source)).not.toContain("<div");
});

test("a record's ETag gives 304 only while its file's link is the same, and goes on working as If-Match", async () => {
  const { app, base, owner, rows } = await startShop();
  await rows(Product).insert({ name: "Saw", photo: { name: "a.png", type: "image/png", size: 1, path: "photos/a" } });
  const call = async (method, headers, json) =>
    apiOf(app, { ...(await app.bearerFor(owner.user)), ...headers })(method, `${base}/products/1`, json);
  const tag = (await call("GET", {})).headers.get("etag");
  expect((await call("GET", { "if-none-match": tag })).status).toBe(304);
  app.clock.advance({ hours: 3 });
  expect((await call("GET", { "if-none-match": tag })).status).toBe(200);
  expect((await call("PATCH", { "if-match": tag }, { name: "Axe" })).status).toBe(200);
  expect((await call("PATCH", { "if-match": tag }, { name: "Adze" })).status).toBe(412);
});
