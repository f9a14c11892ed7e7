import { hashPassword } from "#framework/accounts";
import { Clock } from "#framework/clock";
import { Database, sql } from "#framework/database";
import { freshDatabase, TestClient } from "#framework/testing";
import { loadConfig } from "../../config.ts";
import { startServer } from "../support/servers.js";
import { environment, launch, ROOT } from "./harness.ts";

/** As docs/queries.md advises for MariaDB on one core. */
export const ROOMY_LOG = { flags: ["--innodb-log-file-size=1G"] };

export const LOGIN = { email: "ada@example.test", password: "correct horse" };

/** A database that the app in `root` has migrated, with a hundred tenants and the first one's owner. `server` is none for SQLite. */
export async function migrated(cleanUp, server, root = ROOT) {
  const env = environment(cleanUp, { DATABASE_URL: (await freshDatabase(server?.url)).url });
  await launch(["bootstrap.ts", "migrate"], env, { cwd: root, isMute: true }).ended;
  const db = cleanUp.use(new Database({ settings: loadConfig(env).database, clock: new Clock(), log: console }));
  const stamps = { created_at: new Date("2030-01-01"), updated_at: new Date("2030-01-01") };
  await db
    .table("users")
    .insert({ name: "Ada", email: LOGIN.email, password_hash: await hashPassword(LOGIN.password), ...stamps });
  await db.table("tenants").insertMany(Array(100).fill({ name: "Acme", ...stamps }));
  const run = (text) => db.withoutTimeLimit(() => db.execute(sql.raw(text)));
  await run(
    "insert into memberships (tenant_id, user_id, role, created_at, updated_at) select id, 1, 'owner', created_at, updated_at from tenants where id = 1",
  );
  return { env, db, run };
}

/** A MariaDB database in which tenant 1 has `own` notes with two tags each, among `total` of a hundred tenants. */
export async function seeded(cleanUp, { own, total, server, root }) {
  const { env, run } = await migrated(cleanUp, server ?? cleanUp.use(await startServer("mariadb")), root);
  const spacing = total / own;
  await run(`insert into notes (tenant_id, author_id, title, body, created_at, updated_at)
    select if(seq % ${spacing} = 0, 1, 2 + seq % 99), 1, concat('Note <', seq div ${spacing}, '>'), repeat('Some words & more. ', 5), '2030-01-01', '2030-01-01' + interval seq div ${spacing} hour
    from seq_1_to_${total}`);
  await run("insert into tags (tenant_id, name) values (1, 'home'), (1, 'work')");
  await run(
    "insert into note_tags (tenant_id, note_id, tag_id) select 1, notes.id, tags.id from notes, tags where notes.tenant_id = 1",
  );
  await run("analyze table notes, tags, note_tags");
  return { env, run };
}

/** The cookie of a session on this server. The peers have no sign-in form, and sign anyone in. */
export async function signIn(url) {
  const client = new TestClient(url);
  const page = await client.get("/login");
  if (page.forms.length > 0) await page.submit("Sign in", LOGIN);
  await client.get("/tenant/1/notes");
  return { cookie: Array.from(client.cookies, (pair) => pair.join("=")).join("; ") };
}
