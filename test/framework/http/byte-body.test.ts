import { hash, randomBytes } from "node:crypto";
import { globSync } from "node:fs";
import { tmpdir } from "node:os";
import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, test, vi } from "vitest";
import { z } from "zod";
import { Guards } from "#framework/auth";
import { empty, json, Router } from "#framework/http";
import { openApiDocument } from "#framework/openapi";
import { rawRequest, serve } from "../../support/http.ts";
import { startApp } from "../small-app/start.ts";

const bytes = { types: ["text/csv", "application/json"], limitBytes: 8 };
const echo = (request) => json(request.body.toString("hex"));
const start = (options) => serve((router) => router.post("/", echo, { bytes }), options);
const as = (type, body, headers) => ({ body, headers: { "content-type": type, ...headers } });

test.each([
  ["text/csv", "fffe610000e90d0a"],
  ["Text/CSV ; charset=utf-16", "61"],
  ["application/json", "7b20"],
  ["text/csv", ""],
])("a body of %s arrives byte for byte, whatever the usual limit: %j", async (type, hex) => {
  const { data } = await start({ env: { HTTP_BODY_LIMIT_BYTES: "1" } });
  expect(await data("POST", "/", as(type, Buffer.from(hex, "hex")))).toBe(hex);
});

test.each([
  ["Content-Type: text/csv\r\nContent-Length: 9", "", /^HTTP\/1.1 413.*The limit is 8 bytes/s],
  ["Content-Type: text/csv\r\nTransfer-Encoding: chunked", "9\r\n123456789\r\n", /^HTTP\/1.1 413/],
  ["Content-Type: text/plain\r\nContent-Length: 1", "", /^HTTP\/1.1 415.*as text\/csv, application\/json/s],
  ["Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 1", "", /^HTTP\/1.1 415.*as text\/csv/s],
  ["Content-Length: 1", "", /^HTTP\/1.1 415/],
  ["Content-Type: text/csv\r\nContent-Encoding: gzip\r\nContent-Length: 1", "", /^HTTP\/1.1 415/],
])("%j is refused while the body is still to come", async (headers, sent, expected) => {
  const { port } = await start();
  const { answer } = await rawRequest(
    port,
    `POST / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n${headers}\r\n\r\n${sent}`,
  );
  expect(await answer).toMatch(expected);
});

test.each([
  [{ bytes, body: z.object({}) }, "takes its body as bytes"],
  [{ bytes, bodyLimitBytes: 9 }, "takes its body as bytes"],
  [{ bytes: { ...bytes, limitBytes: 2 ** 26 + 1 } }, "limitBytes of 67108865"],
  [{ bytes: { types: ["text/csv"] } }, "limitBytes of undefined"],
  [{ bytes: { ...bytes, types: [] } }, "can't take bytes"],
  [{ bytes: { ...bytes, types: ["text/*"] } }, "can't take bytes"],
  [{ bytes: { ...bytes, types: ["multipart/form-data"] } }, "can't take bytes"],
])("options that can't work stop the boot: %#", async (options, message) => {
  await expect(serve((router) => router.post("/", echo, options))).rejects.toThrow(message);
});

test("the guards leave the body whole, and an Idempotency-Key is held to it", async () => {
  const app = await startApp({
    swap(container) {
      const [router, guards] = [container.make(Router), container.make(Guards)];
      router.post("/api/raw", echo, { bytes, middleware: [guards.token] });
      router.post("/raw", echo, { bytes, middleware: [guards.signedIn] });
    },
  });
  const { user } = await app.createWorkspace();
  const keyed = { ...(await app.bearerFor(user)), "idempotency-key": "a" };
  const send = (body) => app.client().send("POST", "/api/raw", as("application/json", body, keyed));
  expect((await send("{ }")).json().data).toBe("7b207d");
  expect((await send("{ }")).headers.get("idempotent-replayed")).toBe("true");
  expect((await send("{}")).json().error.type).toBe("IDEMPOTENCY_KEY_REUSED");

  const client = await app.signInAs(user);
  expect((await client.send("POST", "/raw", as("text/csv", "a"))).status).toBe(403);
  const withToken = as("text/csv", "a", { "x-csrf-token": await client.csrfToken() });
  expect((await client.send("POST", "/raw", withToken)).json().data).toBe("61");
});

test("the OpenAPI document has the types, the limit and the refusals", async () => {
  const router = new Router("https://app.test");
  router.post("/", () => empty(), { bytes, docs: {} });
  const document = openApiDocument(router, { title: "A", version: "1" });
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const { requestBody, responses } = document.paths["/"].post;
  expect(Object.keys(requestBody.content)).toEqual(bytes.types);
  expect(requestBody.description).toContain("8 bytes");
  expect(Object.keys(responses)).toEqual(expect.arrayContaining(["413", "415"]));
});

test("past twenty large bodies at once, the next gets 503 until they are done", async () => {
  const { promise: released, resolve: release } = Promise.withResolvers();
  const { api } = await serve((router) =>
    router.post("/", () => released.then(() => empty()), { bytes: { ...bytes, limitBytes: 5_000_000 } }),
  );
  const send = async () => (await api("POST", "/", as("text/csv", Buffer.alloc(1_048_577)))).status;
  const all = Array.from({ length: 21 }, send);
  expect(await Promise.race(all)).toBe(503);
  release();
  expect([(await Promise.all(all)).filter((status) => status === 204).length, await send()]).toEqual([20, 204]);
});

test("large bodies wait on disk and arrive whole, one at a time, while a small one goes ahead", async () => {
  const { promise: released, resolve: release } = Promise.withResolvers();
  const counts = { running: 0, most: 0 };
  async function digest({ body }) {
    if (body.length < 10) return json("small");
    counts.most = Math.max(counts.most, ++counts.running);
    await released;
    counts.running--;
    return json(hash("sha256", body));
  }
  const { data } = await serve((router) => router.post("/", digest, { bytes: { ...bytes, limitBytes: 5_000_000 } }));
  const bodies = [1, 2, 3].map((n) => randomBytes(1_048_576 + n * 700_001));
  const answers = Promise.all(bodies.map((body) => data("POST", "/", as("text/csv", body))));
  await vi.waitFor(() => expect(counts.running).toBe(1), 10_000);
  expect(await data("POST", "/", as("text/csv", "a"))).toBe("small");
  release();
  expect([await answers, counts.most]).toEqual([bodies.map((body) => hash("sha256", body)), 1]);
  expect(globSync("plainwire-body-*", { cwd: tmpdir() })).toEqual([]);
});
