import { argon2Sync } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import {
  hashPassword,
  PasswordResetService,
  SignupService,
  Tenant,
  verifyPassword,
  Workspaces,
} from "#framework/accounts";
import { Database, QueryExecuted } from "#framework/database";
import { Events } from "#framework/events";
import { EntityCreated, Repository } from "#framework/orm";
import { AccountToken } from "../../../src/framework/accounts/account-tokens.ts";
import { lastLink } from "../../support/app.ts";
import { startApp } from "../small-app/start.ts";

const ADA = { name: "Ada", company: "Acme", email: " Ada@Example.test" };
const lastToken = async (app) => new URL(await lastLink(app)).searchParams.get("token");
// Keeps a transaction open until those that were started with it have caught up.
const linger = () => setTimeout(150);
// A deadlock shows here even when a retry has got past it.
const failedAmong = (queries) => queries.flatMap(({ data }) => (data.failed ? data.sql : []));

test("a password is salted Argon2id, and the same however its accents were composed", async () => {
  const hash = await hashPassword("caf\u00e9 au lait");
  expect(hash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  expect(await hashPassword("caf\u00e9 au lait")).not.toBe(hash);
  const tries = [
    ["cafe\u0301 au lait", hash],
    ["cafe au lait", hash],
    ["", undefined],
    ["", ""],
  ];
  expect(await Promise.all(tries.map((args) => verifyPassword(...args)))).toEqual([true, false, false, false]);
});

test("a stored hash with a cost that Argon2 refuses fails alone, and one from Node's own function still matches", async () => {
  const [nonce, cost] = [Buffer.from("sixteen bytes..."), { memory: 64, passes: 1, parallelism: 2 }];
  const tag = argon2Sync("argon2id", { message: "open sesame", nonce, tagLength: 24, ...cost });
  const hash = `$argon2id$v=19$m=64,t=1,p=2$${nonce.toString("base64").replaceAll("=", "")}$${tag.toString("base64")}`;
  const ends = await Promise.allSettled([
    verifyPassword("open sesame", hash),
    verifyPassword("open sesame", hash.replace("t=1", "t=0")),
    verifyPassword("open sesame", hash),
    verifyPassword("open barley", hash),
  ]);
  expect(ends.map(({ value, reason }) => value ?? reason.code)).toEqual([true, "ERR_OUT_OF_RANGE", true, false]);
});

test("signing up gives typed results, and stores only the token's hash", async () => {
  const app = await startApp();
  const signups = app.make(SignupService);
  expect(await signups.request({ ...ADA, email: "nope" })).toEqual({ ok: false, reason: "invalid_email" });
  await signups.request(ADA);
  const token = await lastToken(app);
  expect(JSON.stringify(await new Repository(app.make(Database), AccountToken).query().get())).not.toContain(token);

  expect(await signups.complete("wrong", "long enough")).toEqual({ ok: false, reason: "invalid_token" });
  expect(await signups.complete(token, "short")).toEqual({ ok: false, reason: "invalid_password" });
  expect(await app.make(PasswordResetService).complete(token, "long enough")).toEqual({
    ok: false,
    reason: "invalid_token",
  });
  const { value } = await signups.complete(token, "long enough");
  expect(value.user.email).toBe("ada@example.test");
  expect(JSON.stringify(value)).not.toContain("argon2");
  expect(await app.make(Workspaces).of(value.user)).toEqual([{ tenant: value.tenant, role: "owner" }]);
});

test("links for one address, used at once, make one account and one tenant", async () => {
  const app = await startApp();
  const signups = app.make(SignupService);
  const tokens = [];
  for (const _ of [1, 2]) tokens.push((await signups.request(ADA)) && (await lastToken(app)));
  app.make(Events).listen(EntityCreated, linger, { name: "linger", when: ({ model }) => model === Tenant });
  const queries = app.record(QueryExecuted);
  const results = await Promise.all([...tokens, ...tokens].map((token) => signups.complete(token, "long enough")));
  expect(results.filter(({ ok }) => ok)).toHaveLength(1);
  expect(failedAmong(queries)).toEqual([]);
  expect(await new Repository(app.make(Database), Tenant).query().count()).toBe(1);
});

test("a reset link works once, and voids the others", async () => {
  const app = await startApp();
  const { user } = await app.createWorkspace();
  const resets = app.make(PasswordResetService);
  const [older, newer] = [
    (await resets.request(user.email)) && (await lastToken(app)),
    (await resets.request(user.email)) && (await lastToken(app)),
  ];
  const results = await Promise.all([1, 2, 3].map(() => resets.complete(newer, "long enough")));
  expect(results.filter(({ ok }) => ok)).toHaveLength(1);
  expect(await resets.find(older)).toBeUndefined();
});

test("of a user's reset links, used at once, one sets the password", async () => {
  const app = await startApp();
  const { user } = await app.createWorkspace();
  const resets = app.make(PasswordResetService);
  const tokens = [await resets.tokenFor(user), await resets.tokenFor(user)];
  const queries = app.record(QueryExecuted);
  const results = await Promise.all(
    [...tokens, ...tokens].map((token) => resets.complete(token, "long enough", linger)),
  );
  expect(results.filter(({ ok }) => ok)).toHaveLength(1);
  expect(failedAmong(queries)).toEqual([]);
});

test("a change of password that meets a reset waits for it, and is refused", async () => {
  const app = await startApp();
  const { user } = await app.createWorkspace();
  const resets = app.make(PasswordResetService);
  const queries = app.record(QueryExecuted);
  const resetting = Promise.withResolvers();
  const reset = resets.complete(await resets.tokenFor(user), "from the link", () => {
    resetting.resolve();
    return linger();
  });
  await resetting.promise;
  await expect(resets.change(user, "from the form")).rejects.toMatchObject({ status: 409 });
  expect(await verifyPassword("from the link", (await reset).value.password_hash)).toBe(true);
  expect(failedAmong(queries)).toEqual([]);
});
