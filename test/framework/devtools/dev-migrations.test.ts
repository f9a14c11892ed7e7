import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, test, vi } from "vitest";
import { copyOfApp, editFile, runCommand, runNode } from "../../support/process.ts";

test("npm run dev holds a migration that drops a column, and applies it as a rename", {
  timeout: 240_000,
}, async () => {
  const root = copyOfApp();
  const env = { DATABASE_URL: `sqlite:${join(root, "dev.sqlite")}`, LOG_LEVEL: "silent" };
  const query = (text) => {
    using db = new DatabaseSync(join(root, "dev.sqlite"), { timeout: 5000 });
    return db.prepare(text).all();
  };
  const make = async (...args) => (await runCommand(root, args, env)).output;
  const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });
  const fileOf = (pattern) => globSync(`src/app/**/${pattern}.ts`, { cwd: root })[0];
  await make("make:model", "pet", "nickname:text?", "--scope", "global");

  const { output, child, ended } = runNode(root, ["scripts/run.js", "dev"], env);
  try {
    await eventually(() => expect(output()).toContain("is running at"));
    query("insert into pets (nickname, created_at, updated_at) values ('Rex', '2030-01-01', '2030-01-01')");

    editFile(root, fileOf("pet"), "nickname", "alias");
    expect(await make("make:migration", "rename_nickname")).toContain("a development server doesn't apply it");
    await eventually(() =>
      expect(output()).toMatch(
        /is running at.*\n(.*\n)?.*_rename_nickname was NOT applied.*every value of pets.nickname.*\n.*npm run cli -- migrate/,
      ),
    );
    expect(query("select nickname from pets")).toEqual([{ nickname: "Rex" }]);
    await eventually(async () => {
      const [, url] = [...output().matchAll(/is running at (\S+)/g)].at(-1);
      expect((await fetch(`${url}/health`)).status).toBe(200);
    });

    const rename = 'up(schema) { schema.renameColumn("pets", "nickname", "alias"); }, down';
    editFile(root, fileOf("*-rename-nickname"), /up\(schema\).*?down/s, rename);
    await eventually(() => expect(query("select alias from pets")).toEqual([{ alias: "Rex" }]));

    await make("make:migration", "shout");
    await eventually(() => expect(output()).toContain("_shout was NOT applied, because it is a draft"));
    const shout = 'up(schema) { schema.sql("update pets set alias = upper(alias)");';
    editFile(root, fileOf("*-shout"), /draft: true,\s+up\(_schema\) \{/, shout);
    await eventually(() => expect(query("select alias from pets")).toEqual([{ alias: "REX" }]));
  } finally {
    child.kill("SIGTERM");
    await ended;
  }
});
