import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { z } from "zod";
import { empty, Router } from "#framework/http";
import { defineResource, openApiDocument } from "#framework/openapi";
import { lastLink } from "../support/app.ts";
import { installed } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.ts";
import { bearer, PASSWORD, startTeam } from "../support/team.ts";
import { shippedTest } from "./as-shipped.ts";
import { startApp } from "./small-app/start.ts";

test("the document is valid OpenAPI 3.1, and the command exports the same", async () => {
  const app = await startApp();
  const document = (await app.client().get("/openapi.json")).json();
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const file = join(scratchFolder(), "api.json");
  await app.run("openapi:export", file);
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(document);
  expect(document.paths["/api/v1/tenant/{tenant_id}/memos"].post).toMatchObject({
    summary: "Create a memo",
    tags: ["Memos"],
    security: [{ bearer: [] }],
    requestBody: {
      content: {
        "application/json": {
          schema: { required: ["title"], properties: { title: { maxLength: 200 }, tags: { type: "array" } } },
        },
      },
    },
  });
});

test("an optional parameter and deprecation are described, and a route with no docs is not", async () => {
  const router = new Router("https://app.test");
  router.get("/old/{page?:int}", () => empty(), { name: "old", docs: { deprecated: true } });
  router.get("/hidden", () => empty());
  const document = openApiDocument(router, { title: "A", version: "1" });
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(Object.entries(document.paths).map(([path, { get }]) => [path, get.deprecated])).toEqual([
    ["/old/{page}", true],
    ["/old", true],
  ]);
});

shippedTest("every operation's real answers, errors included, are as the document says", async () => {
  const credentials = { email: "ada@example.test", password: PASSWORD };
  const { app, base } = await startTeam({}, credentials);
  const { paths, components } = (await app.client().get("/openapi.json")).json();
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const untried = new Set(Object.values(paths).flatMap(Object.values));
  let authorisation = {};
  async function call(method, path, json = undefined, { body, type } = {}) {
    const headers = { ...authorisation, ...(type && { "content-type": type }) };
    const response = await app.client().send(method, `/api/v1${path}`, { headers, json, body });
    const { status } = response;
    const answer = response.headers.get("content-type")?.includes("json") ? response.json() : {};
    const template = `/api/v1${path}`
      .replace(/tenant\/\d+/, "tenant/{tenant_id}")
      .replace(/(notes|bulk|webhooks)\/\d+/, "$1/{id}")
      .split("?")[0];
    const operation = paths[template][method.toLowerCase()];
    const schema = operation.responses[status].content?.["application/json"].schema ?? { maxProperties: 0 };
    expect(ajv.validate({ ...schema, components }, answer), `${method} ${path}: ${ajv.errorsText()}`).toBe(true);
    if (status < 300) untried.delete(operation);
    return answer.data;
  }
  await call("GET", "/me");
  const { tokens } = await call("POST", "/auth/login", credentials);
  authorisation = bearer((await call("POST", "/auth/refresh", tokens)).tokens.access_token);
  await call("GET", "/me");
  for (const body of [{ title: "a", tags: ["b"] }, {}]) await call("POST", `${base}/notes`, body);
  for (const end of ["", "?format=jsonapi", "?page=x", "/1", "/1?format=jsonapi", "/2"])
    await call("GET", `${base}/notes${end}`);
  await call("PATCH", `${base}/notes/1`, { body: "c" });
  for (const end of ["/1/history", "/export", "/summary?by=created_at:month", "/summary/export"])
    await call("GET", `${base}/notes${end}`);
  await call("DELETE", `${base}/notes/1`);
  await call("POST", `${base}/notes/1/restore`);
  await call("POST", `${base}/notes/bulk`, { action: "delete", ids: [1, 2] });
  await call("POST", `${base}/notes/1/purge`);
  await call("POST", `${base}/notes/import`, undefined, { body: "title,body\nd,e\n,f", type: "text/csv" });
  const ids = Array.from({ length: 1000 }, (_, index) => index + 1);
  const run = await call("POST", `${base}/notes/bulk`, { action: "delete", ids });
  await call("GET", `${base}/notes/bulk/${run.id}`);
  for (const url of ["https://example.test/", "no"]) await call("POST", `${base}/webhooks`, { url });
  await call("GET", `${base}/webhooks`);
  await call("DELETE", `${base}/webhooks/1`);
  await call("POST", "/auth/signup", { name: "Bob", company: "B", email: "bob@example.test" });
  const token = new URL(await lastLink(app)).searchParams.get("token");
  await call("POST", "/auth/signup/verify", { token, password: PASSWORD });
  await call("POST", "/auth/logout");
  expect([...untried]).toEqual([]);
});

test.skipIf(!installed.chromium)(
  "Swagger UI calls the API under the content security policy, with no other host",
  async () => {
    const app = await startApp();
    await using browser = await chromium.launch({
      executablePath: installed.chromium,
      args: ["--disable-gpu", "--disable-quic"],
    });
    const page = await browser.newPage();
    const complaints = [];
    page.on("console", (message) => /Content Security/.test(message.text()) && complaints.push(message.text()));
    page.on("request", (request) => request.url().startsWith(app.url) || complaints.push(request.url()));
    await page.goto(`${app.url}/api/docs`);
    await page.getByText("The signed-in user and their workspaces").click();
    for (const name of ["Try it out", "Execute"]) await page.getByRole("button", { name }).click();
    await page.getByText("token_missing").waitFor();
    expect(complaints).toEqual([]);
  },
);

test("named schemas, and those that contain themselves, keep the document valid", async () => {
  const Tree = z.object({
    tag: z.string().meta({ id: "Tag" }),
    get children() {
      return z.array(Tree);
    },
  });
  const router = new Router("http://a.test");
  router.post("/trees", () => {}, {
    body: Tree,
    query: z.object({ depth: z.int() }).meta({ id: "Depth" }),
    docs: { returns: Tree },
  });
  const document = openApiDocument(router, { title: "A", version: "1" });
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  expect([document.paths["/trees"].post.parameters[0].name, JSON.stringify(document).includes('"#"')]).toEqual([
    "depth",
    false,
  ]);
});

test("a resource leaves out undeclared fields at every depth", () => {
  const resource = defineResource(
    "order",
    { id: z.int(), lines: z.array(z.object({ text: z.string() })).nullable() },
    (row) => row,
  );
  expect(resource.fieldsOf({ id: 1, secret: 1, lines: [{ text: "a", tenant_id: 1 }] })).toEqual({
    id: 1,
    lines: [{ text: "a" }],
  });
});
