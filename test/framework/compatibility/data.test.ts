import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Webhook } from "standardwebhooks";
import { expect, inject, onTestFinished } from "vitest";
import { Database, sql } from "#framework/database";
import { freshDatabase } from "#framework/testing";
import { totp } from "../../../src/framework/auth/totp.ts";
import { startApp } from "../../support/app.ts";
import { connect, engine } from "../../support/database.ts";
import { startReceiver } from "../../support/receiver.ts";
import { apiOf, bearer, outcome, PASSWORD } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";

const dumpOf = (folder) => readFileSync(join(import.meta.dirname, folder, `${engine}.sql`), "utf8");
// A dump starts with what its people would hold, such as "-- Session: ...".
const secretsOf = (folder) =>
  Object.fromEntries(Array.from(dumpOf(folder).matchAll(/^-- (.*): (\S+)$/gm), (match) => match.slice(1)));
const folders = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const holding = (secret) => folders.filter((folder) => secret in secretsOf(folder));

/** The app on a migrated dump. No table may have lost a row. */
async function open(folder, env = {}) {
  const database = await freshDatabase(inject("databaseServer"));
  onTestFinished(() => database[Symbol.asyncDispose]());
  cpSync(join(import.meta.dirname, folder, "files"), join(database.directory, "files"), { recursive: true });
  const dump = dumpOf(folder).replace(/^--.*\n/gm, "");
  const tables = Array.from(dump.matchAll(/^create table (?:if not exists |public\.)?\W?(\w+)/gim), ([, name]) => name);
  const sizes = async (db) => {
    const kept = tables.filter((table) => !table.includes("migration"));
    return Array.fromAsync(kept, async (table) => [
      table,
      (await db.query(sql`select 1 from ${sql.id(table)}`)).length,
    ]);
  };

  await using loader = connect({ DATABASE_URL: database.url });
  await loader.db.withConnection(async () => {
    for (const text of dump.split(";\n").filter(Boolean)) await loader.db.execute({ text, params: [] });
  });
  const before = await sizes(loader.db);
  expect(before).toContainEqual(["notes", 2]);

  const app = await startApp({
    env: { APP_KEY: "k".repeat(32), DATABASE_URL: database.url, STORAGE_DIR: database.directory, ...env },
  });
  expect(await sizes(app.make(Database))).toEqual(before);
  expect((await app.run("db:diff")).output).toBe("The database matches the models.\n");
  const secrets = secretsOf(folder);
  const ada = app.client();
  ada.cookies.set("session", secrets.Session);
  return { app, secrets, ada };
}

shippedTest.each(folders)("dump %s migrates, signs in, reads whole and runs its waiting jobs", async (folder) => {
  const { app, secrets, ada } = await open(folder);
  const client = app.client();
  await client.post("/login", { email: "ada@example.test", password: PASSWORD });
  expect((await client.get("/tenant/1/notes/1")).text).toMatch(
    /Café plan 🎉.*Ada · .*It's 50% done.*Tags to do work.*first.txt/,
  );
  expect((await client.get("/tenant/1/notes?q=50%25+done")).text).toContain("Café plan");
  expect((await client.get("/tenant/1/notes/1/files/1")).body).toBe("Attached");
  expect((await client.post("/tenant/1/notes/2/restore")).text).toContain("Note restored.");
  expect((await client.post("/tenant/1/notes", { title: "New" })).url).toBe("/tenant/1/notes/3");

  expect((await ada.get("/account")).url).toBe("/account");
  expect((await apiOf(app, bearer(secrets["API key"]))("GET", "/tenant/1/notes")).meta.total).toBe(3);
  expect((await app.mails()).map(({ subject }) => subject).sort()).toEqual([
    "Reset your Plainwire password",
    "Your notes from Acme",
  ]);
});

shippedTest.each(holding("Authenticator"))("dump %s keeps tokens, two-factor and an invitation", async (folder) => {
  const { app, secrets } = await open(folder);
  expect(outcome(await apiOf(app, bearer(secrets["Access token"]))("GET", "/me"))).toBe(200);
  expect(outcome(await apiOf(app)("POST", "/auth/refresh", { refresh_token: secrets["Refresh token"] }))).toBe(200);

  app.clock.advance({ seconds: 120 });
  const codes = [
    "000000",
    totp(Buffer.from(secrets.Authenticator, "hex"), app.clock.nowMs()),
    secrets["Recovery code"],
  ];
  const landed = await Array.fromAsync(codes, async (code) => {
    const client = app.client();
    await client.post("/login", { email: "bob@example.test", password: PASSWORD });
    return (await client.post("/login/code", { code })).url;
  });
  expect(landed).toEqual(["/login/code", "/tenant/1/dashboard", "/tenant/1/dashboard"]);

  const invited = await app.client().get(secrets.Invitation);
  expect((await invited.submit("Create account and join", { name: "Cy", password: PASSWORD })).text).toContain(
    "You have joined Acme",
  );
});

shippedTest.each(holding("Webhook secret"))(
  "dump %s keeps a plan, an operator and a waiting webhook",
  async (folder) => {
    const [{ app, secrets, ada }, receiver] = [await open(folder, { BILLING_DRIVER: "manual" }), await startReceiver()];
    expect((await ada.get("/operator/workspaces/1")).text).toMatch(/Plan Pro/);

    await app.make(Database).execute(sql`update webhook_endpoints set url = ${receiver.url}`);
    app.clock.advance({ seconds: 120 });
    await app.drainQueue();
    const [{ body, headers }] = receiver.got;
    const sentAt = new Date(headers["webhook-timestamp"] * 1000);
    expect(headers["webhook-signature"]).toBe(
      new Webhook(secrets["Webhook secret"]).sign(headers["webhook-id"], sentAt, body),
    );
  },
);
