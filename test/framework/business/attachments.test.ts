import { expect, test } from "vitest";
import { User } from "#framework/accounts";
import { Attachments, attachmentParts, chunkedUploadRoutes, defineAttachments } from "#framework/attachments";
import { token } from "#framework/container";
import { column, Database } from "#framework/database";
import { defineFeature } from "#framework/features";
import { Files, Uploads } from "#framework/files";
import { byId, defineModel } from "#framework/orm";
import { Queue } from "#framework/queue";
import { Quotas } from "#framework/quotas";
import { atOnce } from "#framework/testing";
import { picture } from "../../support/upload.ts";
import { startShop } from "../fields/shop.ts";
import { Product, models as shopModels } from "../fields/shop-models.ts";

const ProductFile = defineModel({
  table: "shop_product_files",
  tenant: true,
  columns: {
    id: column.id(),
    product_id: column.references(Product, { onDelete: "cascade" }),
    author_id: column.references(User, { onDelete: "set null" }).nullable(),
    name: column.string(200),
    type: column.string(100),
    size: column.integer(),
    path: column.string(200),
    has_thumbnail: column.boolean().default(false),
  },
});
const definition = defineAttachments({
  name: "shop_products",
  model: ProductFile,
  parent: Product,
  key: "product_id",
  target: "product",
  limit: { count: 50, message: "A product can have :count files." },
  rules: { folder: "products", maxBytes: 1_000_000 },
});
const service = token("ProductFiles");

async function start() {
  const feature = defineFeature({
    name: "product-files",
    includes: [attachmentParts(service, definition)],
    routes(router, guards) {
      const group = router.group("/tenant/{tenant_id:int}/goods/{id:int}", [guards.signedIn, guards.member]);
      chunkedUploadRoutes(group, { name: "goods.uploads", service, record: byId(Product) });
    },
  });
  const swap = (container) =>
    container.singleton(service, (c) => {
      const stores = { db: c.make(Database), files: c.make(Files), uploads: c.make(Uploads) };
      return new Attachments({ ...stores, queue: c.make(Queue), quotas: c.make(Quotas) }, definition);
    });
  const shop = await startShop({ models: [...shopModels, ProductFile], features: [feature], swap });
  const { app, base, tenant, owner, add } = shop;
  const headers = { "x-csrf-token": await owner.client.csrfToken(), accept: "application/json" };
  const send = (method, path, options) => owner.client.send(method, `${base}/goods/${path}`, { headers, ...options });
  async function upload(product, name, body) {
    const { id } = (await send("POST", `${product.id}/uploads`, { json: { name, size: body.length } })).json().data;
    await send("PUT", `${product.id}/uploads/${id}/0`, { body });
    return (to = product) => send("POST", `${to.id}/uploads/${id}`);
  }
  const stored = async () => (await Array.fromAsync(app.make(Files).forTenant(tenant).list())).length;
  return { ...shop, saw: await add("/products", { name: "Saw" }), attachments: app.make(service), upload, stored };
}

test("a chunked upload is attached once, and only to the record that it was started for", async () => {
  const { saw, add, upload, stored } = await start();
  const other = await add("/products", { name: "Axe" });
  const complete = await upload(saw, "a.txt", Buffer.from("ab"));
  const answers = await Promise.all([other, saw, saw].map((product) => complete(product)));
  expect([answers.map(({ status }) => status), await stored()]).toEqual([[404, 204, 204], 1]);
});

test("an image gets a thumbnail, counts towards the limit of files, and goes with its thumbnail", async () => {
  const { app, tenant, owner, actor, saw, attachments, upload, stored } = await start();
  const png = await picture().png().toBuffer();
  await (await upload(saw, "saw.png", png))();
  await app.drainQueue();
  const [file] = await attachments.list(actor, saw.id);
  expect((await app.client().get(file.thumbnailUrl)).headers.get("content-type")).toBe("image/webp");
  expect(await app.make(Quotas).usage(tenant, ["files"])).toMatchObject([{ used: png.length }]);
  expect([await attachments.find(tenant, saw.id + 1, file.id), await stored()]).toEqual([undefined, 2]);
  await attachments.remove(tenant, owner.user, file);
  await app.drainQueue();
  expect([await attachments.list(actor, saw.id), await stored()]).toEqual([[], 0]);
});

test("uploads at once can't take a record past its limit", async () => {
  const { tenant, owner, actor, saw, attachments } = await start();
  const twenty = (batch) =>
    Array.from({ length: 20 }, (_, index) => ({ name: "a", type: "text/plain", size: 1, path: `${batch}-${index}` }));
  const { refusals } = await atOnce(10, (batch) => attachments.attach(tenant, owner.user, saw.id, twenty(batch)));
  expect(refusals.map(({ message }) => message)).toEqual(Array(8).fill("A product can have 50 files."));
  expect(await attachments.list(actor, saw.id)).toHaveLength(40);
});

test("the upload script is served under the name that a release had, too", async () => {
  const { app } = await start();
  const answers = await Array.fromAsync(["plainwire/upload.js", "upload.js"], (path) =>
    app.client().get(`/assets/${path}`),
  );
  expect(answers.map(({ body }) => body.includes("data-uploads"))).toEqual([true, true]);
});
