// node test/framework/compatibility/make-dumps.ts N
// Writes this version's data into a new folder N. Do it once for each release that changes what is stored.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PasswordResetService } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { Database, sql } from "#framework/database";
import { Files } from "#framework/files";
import { Sessions } from "#framework/session";
import { freshDatabase, startTestApp } from "#framework/testing";
import { createApp } from "../../../bootstrap.ts";
import { loadConfig } from "../../../config.ts";
import { NoteAttachmentService } from "../../../src/app/notes/attachments/attachment-service.ts";
import { findProgram } from "../../support/programs.js";
import { startServer } from "../../support/servers.js";
import { apiOf, bearer, PASSWORD } from "../../support/team.ts";
import { turnOnTwoFactor } from "../../support/two-factor.ts";

const folder = join(import.meta.dirname, process.argv[2]);
mkdirSync(folder);

const run = (program, ...args) => execFileSync(findProgram(program), args, { encoding: "utf8" });

// Each gives plain statements that end with ";" and a line break.
const DUMPERS = {
  async sqlite(db) {
    const objects = await db.query(
      sql`select type, name, sql from sqlite_master where sql is not null and name not like 'sqlite_%' order by rowid`,
    );
    // A virtual table makes its own tables, and its triggers fill them.
    const virtual = objects.filter((object) => object.sql.startsWith("CREATE VIRTUAL")).map(({ name }) => name);
    const own = objects.filter(({ name }) => !virtual.some((table) => name.startsWith(`${table}_`)));
    const statements = ["pragma foreign_keys = off", ...own.map((object) => object.sql)];
    for (const { name } of own.filter(({ type, name }) => type === "table" && !virtual.includes(name))) {
      const columns = await db.query(sql`select name from pragma_table_info(${name})`);
      const values = sql.join(
        columns.map((column) => sql`quote(${sql.id(column.name)})`),
        sql` || ', ' || `,
      );
      for (const { row } of await db.query(sql`select ${values} as row from ${sql.id(name)}`))
        statements.push(`insert into "${name}" values (${row})`);
    }
    return `${statements.join(";\n")};\n`;
  },
  // The two settings are those of a full dump, which `--compact` leaves out.
  mysql: ({ settings: { port, database } }) =>
    `set foreign_key_checks = 0, sql_mode = 'NO_AUTO_VALUE_ON_ZERO';\n${run("mariadb-dump", "--no-defaults", "-h127.0.0.1", `-P${port}`, "-uroot", "--compact", "--default-character-set=utf8mb4", database).replace(/^\/\*.*\n/gm, "")}`,
  postgres: ({ settings: { port, database } }) =>
    run("pg_dump", "-h127.0.0.1", `-p${port}`, "-Upostgres", "--inserts", "--no-owner", database)
      .replace(/^(--|\\|SET |SELECT pg_catalog.set_config).*\n/gm, "")
      .replace(/^\n/gm, ""),
};

for (const [engine, program] of [["sqlite"], ["mysql", "mariadb"], ["postgres", "postgres"]]) {
  await using server = program && (await startServer(program));
  await using database = await freshDatabase(server?.url);
  const env = {
    APP_KEY: "k".repeat(32),
    BILLING_DRIVER: "manual",
    DATABASE_URL: database.url,
    STORAGE_DIR: database.directory,
  };
  await using app = await startTestApp((variables) => createApp(loadConfig(variables)), { env });
  const { user, tenant } = await app.createWorkspace({
    name: "Ada",
    email: "ada@example.test",
    company: "Acme",
    password: PASSWORD,
  });
  const client = await app.signInAs(user);
  await client.post("/tenant/1/notes", { title: "Café plan 🎉", body: "It's 50% done", tags: "work, to do" });
  await (await client.post("/tenant/1/notes", { title: "Deleted" })).submit("Delete");
  await app.make(Files).forTenant(tenant).put("attachments/first", "Attached");
  await app
    .make(NoteAttachmentService)
    .attach(tenant, user, 1, [{ path: "attachments/first", name: "first.txt", type: "text/plain", size: 8 }]);

  const invite = async (email) => {
    await client.post("/tenant/1/invitations", { email, role: "member" });
    const [{ text }] = (await app.mails()).filter(({ to }) => JSON.stringify(to).includes(email));
    return /\/invitations\/accept\S+/.exec(text)[0];
  };
  const invitation = await invite("cy@example.test");
  const bob = app.client();
  await (await bob.get(await invite("bob@example.test"))).submit("Create account and join", {
    name: "Bob",
    password: PASSWORD,
  });
  const { secret, recoveryCodes } = await turnOnTwoFactor(app, bob);
  await app.drainQueue();
  const { tokens } = (await apiOf(app)("POST", "/auth/login", { email: user.email, password: PASSWORD })).data;

  await app.run("operator:grant", user.email);
  await app.run("plan:set", "1", "pro");
  await app.make(Database).execute(sql`insert into plainwire_sequences (tenant_id, name, last) values (1, 'a.b', 7)`);
  const api = apiOf(app, bearer(tokens.access_token));
  const endpoint = (await api("POST", "/tenant/1/webhooks", { url: "http://127.0.0.1:1/hook" })).data;
  await client.post("/tenant/1/settings/webhooks/1/test");

  // These jobs are left waiting.
  await client.post("/tenant/1/notes/export");
  await app.make(PasswordResetService).request(user.email);

  const secrets = {
    "API key": await app.make(ApiKeys).create(tenant, user, { name: "Reader", scopes: ["notes.read"] }),
    Session: client.cookies.get(app.make(Sessions).cookieName),
    "Access token": tokens.access_token,
    "Refresh token": tokens.refresh_token,
    Invitation: invitation,
    Authenticator: secret.toString("hex"),
    "Recovery code": recoveryCodes[0],
    "Webhook secret": endpoint.secret,
  };
  const head = Object.entries(secrets)
    .map(([name, value]) => `-- ${name}: ${value}\n`)
    .join("");
  writeFileSync(join(folder, `${engine}.sql`), head + (await DUMPERS[engine](app.make(Database))));
  cpSync(join(database.directory, "files/tenants"), join(folder, "files/tenants"), { recursive: true });
}
