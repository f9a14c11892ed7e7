import { describe, expect, test } from "vitest";
import { column, databaseCommands, defineMigration, Migrator, sql } from "#framework/database";
import { connect, createDatabase, engine, openDatabase } from "../../support/database.ts";

const rowsOf = (db, text) => db.query(sql.raw(text));
const migratorOf = (db, up, down) => new Migrator(db, { app: [base, defineMigration("change", { up, down })] });

const base = defineMigration("base", {
  up(schema) {
    schema.createTable("teams", { id: column.id(), name: column.string(20), score: column.integer() });
    const [team_id, rival_id] = [column.references("teams"), column.references("teams")];
    schema.createTable("people", { id: column.id(), team_id, rival_id }, { indexes: [["rival_id", "id"]] });
    schema.searchIndex("teams", ["name"]);
    schema.sql("insert into teams (name, score) values ('red', 1)");
    schema.sql("insert into people (team_id, rival_id) values (1, 1)");
  },
});

async function migrated(open = openDatabase) {
  const database = await open();
  await new Migrator(database.db, { app: [base] }).migrate();
  return database;
}

/** Has the server kill `task`'s connection just before the first write for which `isLast` is true. Gives its error. */
async function killed({ url, db: admin }, isLast, task) {
  await using victim = connect({ DATABASE_URL: url });
  const { db } = victim;
  const execute = db.execute.bind(db);
  let [previous, isDead] = ["", false];
  db.execute = async (statement, options) => {
    const { text } = statement.compile?.(db.dialect) ?? statement;
    if (isDead) throw new Error("The process is gone.");
    if (/^\s*(select|show)/.test(text)) return execute(statement, options);
    if (isLast(text, previous)) {
      const { rows } = await execute(sql`select connection_id() as id`);
      await admin.execute(sql.raw(`kill ${rows[0].id}`));
      isDead = true;
    }
    previous = text;
    return execute(statement, options);
  };
  return await task(db).then(() => (isDead ? new Error("Killed while tidying") : undefined), Object);
}
const after = (pattern) => (_, previous) => pattern.test(previous);

async function stateOf(db) {
  const tables = await Array.fromAsync(await rowsOf(db, "show tables"), async (row) => {
    const [name] = Object.values(row);
    const [{ "Create Table": definition }] = await rowsOf(db, `show create table ${name}`);
    const rows = await rowsOf(db, `select ${name === "migrations" ? "name" : "*"} from ${name}`);
    // A rolled back insert uses up an id.
    return [
      name,
      {
        definition: definition
          .replace(/ AUTO_INCREMENT=\d+/, "")
          .split(/,?\n/)
          .sort(),
        rows,
      },
    ];
  });
  return Object.fromEntries(tables);
}

describe.runIf(engine === "mysql")("where a failed migration isn't undone", () => {
  const everyKind = (schema) => {
    schema.createTable("pets", { id: column.id(), name: column.string(9) }, { unique: [["name"]] });
    schema.sql("update teams set score = score + 10");
    schema.renameColumn("teams", "name", "title");
    schema.dropColumn("people", "rival_id");
    schema.run("score", (db) => db.execute(sql`update teams set score = score + 100`));
    schema.alterColumn("teams", "id", column.string(9));
    schema.alterColumn("people", "team_id", column.string(9));
    schema.sql("alter table pets add age int");
  };

  // TEST_RUNS=1 kills it before every write. Otherwise it is killed after every write that isn't its own record.
  test("a migration that is killed at any statement goes on, and ends as if it hadn't been", {
    timeout: 300_000,
  }, async () => {
    const whole = await migrated();
    await migratorOf(whole.db, everyKind).migrate();
    const expected = await stateOf(whole.db);
    expect(expected.teams.rows).toEqual([{ id: "1", title: "red", score: 111 }]);

    const counts = (previous) =>
      process.env.TEST_RUNS || /^(create|alter|drop|update teams|insert into migr)/.test(previous);
    let kills = 0;
    for (let error = true; error; kills++) {
      await using database = await migrated(createDatabase);
      let seen = 0;
      const isLast = (_, previous) => counts(previous) && seen++ === kills;
      error = await killed(database, isLast, (db) => migratorOf(db, everyKind).migrate());
      expect(error?.message ?? "").not.toContain("None of it");
      await migratorOf(database.db, everyKind).migrate();
      expect(await stateOf(database.db), `Kill ${kills}`).toEqual(expected);
    }
    expect(kills).toBeGreaterThan(15);
  });

  const pets = (last) => (schema) => {
    schema.createTable("pets", { id: column.id() });
    schema.sql("update teams set score = score + 1");
    last(schema);
  };
  const broken = pets((schema) => schema.addColumn("absent", "age", column.integer()));
  const corrected = pets((schema) => schema.addColumn("pets", "age", column.integer()));
  const scoreOf = async (db) => (await rowsOf(db, "select score from teams"))[0].score;

  test("a failed one shows in the status and the preview, holds up a rollback, and goes on once it is corrected", async () => {
    const { db, terminal, text } = await migrated();
    await expect(migratorOf(db, broken).migrate()).rejects.toThrow("Correct step 3");
    const migrator = migratorOf(db, corrected);
    await expect(migrator.rollback()).rejects.toThrow("The migration change stopped halfway");
    expect((await new Migrator(db, { app: [base] }).status())[1]).toMatchObject({ name: "change", state: "missing" });

    const [migrate, , status] = databaseCommands({ db, migrator, terminal, models: [] });
    await status.run({});
    await migrate.run({ "dry-run": true });
    await migrate.run({});
    expect(text()).toMatch(
      /change +pending \(reached step 3\)\s+-- change\nalter table `pets` add .*\n\nResuming change after step 2\nMigrated change\n$/,
    );
    expect([await scoreOf(db), Object.keys(await stateOf(db))]).toEqual([2, ["migrations", "people", "pets", "teams"]]);
  });

  test("an applied step that was edited, or undone by hand, is refused until the step is named", async () => {
    const { db } = await migrated();
    await expect(migratorOf(db, broken).migrate()).rejects.toThrow("absent");
    const edited = migratorOf(db, (schema) => {
      schema.createTable("pets", { id: column.id() });
      schema.sql("update teams set score = score + 5");
    });
    await expect(edited.migrate()).rejects.toThrow(/step 2 has been edited.*migrate --from-step 2/s);
    await rowsOf(db, "drop table pets");
    await expect(migratorOf(db, corrected).migrate()).rejects.toThrow("what step 1 made is gone (createTable pets)");
    await expect(edited.migrate(undefined, { fromStep: 4 })).rejects.toThrow("There is no step 4");
    await edited.migrate(undefined, { fromStep: 1 });
    expect(await scoreOf(db)).toBe(7);
  });

  test("one that an earlier release left stuck says which steps look applied", async () => {
    const { db } = await migrated();
    await rowsOf(db, "create table pets (id bigint primary key)");
    const { message } = await migratorOf(db, corrected).migrate().catch(Object);
    expect(message).toMatch(
      /already exists.*1\. createTable pets \(looks applied\).*3\. addColumn pets.age\n.*--from-step N/s,
    );
    expect(message).not.toContain("None of it");
    await migratorOf(db, corrected).migrate(undefined, { fromStep: 2 });
    expect(await scoreOf(db)).toBe(2);
  });

  test("one that an earlier release left stuck doesn't repeat its raw steps, and tells of a missing index", async () => {
    const { db } = await migrated();
    await rowsOf(db, "create table pets (id bigint primary key, age bigint)");
    const migrator = migratorOf(db, (schema) => {
      schema.sql("update teams set score = score + 1");
      schema.createTable("pets", { id: column.id(), age: column.integer() }, { indexes: [["age"]] });
    });
    await expect(migrator.migrate()).rejects.toThrow(
      "2. createTable pets (the table is there, without pets_age_index)",
    );
    expect(await scoreOf(db)).toBe(1);
  });

  test.each([
    [
      "code that changes the schema",
      (schema) =>
        schema.run("grow", async (db) => {
          await db.execute(sql`alter table pets add age int`);
          await db.execute(sql`update pets set age = 1`);
        }),
      /^alter table pets/,
    ],
    [
      "a swap of tables that are alike",
      (schema) => schema.sql("rename table pets to spare, twin to pets, spare to twin"),
      /^rename/,
    ],
  ])("%s is neither repeated nor skipped, until someone says which", async (_, last, statement) => {
    const database = await migrated();
    const up = pets((schema) => {
      schema.sql("create table twin like pets");
      last(schema);
    });
    await killed(database, after(statement), (db) => migratorOf(db, up).migrate());
    const migrator = migratorOf(database.db, up);
    await expect(migrator.migrate()).rejects.toThrow(/stopped in step 4 .*--from-step 4\n.*--from-step 5$/s);
    expect([await migrator.migrate(undefined, { fromStep: 5 }), await scoreOf(database.db)]).toEqual([["change"], 2]);
  });

  test("a session's settings are made again, and a variable that it computed is asked for", async () => {
    const database = await migrated();
    const up = (again) => (schema) => {
      schema.sql("set @bonus = 10");
      schema.sql("set @most = (select max(score) from teams)");
      schema.createTable("pets", { id: column.id() });
      if (again) schema.sql("set @most = 1");
      schema.sql("update teams set score = @most + @bonus");
    };
    await killed(database, after(/^create table `pets`/), (db) => migratorOf(db, up(false)).migrate());
    await expect(migratorOf(database.db, up(false)).migrate()).rejects.toThrow("use @most, which ended");
    await migratorOf(database.db, up(true)).migrate();
    expect(await scoreOf(database.db)).toBe(11);
  });

  test("one that locks tables runs, and isn't resumed unasked", async () => {
    const database = await migrated();
    const up = (schema) => {
      for (const text of ["lock tables teams write", "update teams set score = score + 1", "unlock tables"])
        schema.sql(text);
    };
    await killed(database, after(/^update teams/), (db) => migratorOf(db, up).migrate());
    await expect(migratorOf(database.db, up).migrate()).rejects.toThrow(/locks tables.*--from-step N/s);
    await migratorOf(database.db, up).migrate(undefined, { fromStep: 1 });
    expect(await scoreOf(database.db)).toBe(3);
  });

  test("a killed rollback holds up migrate, and goes on", async () => {
    const database = await migrated();
    const before = await stateOf(database.db);
    const down = (schema) => {
      schema.sql("update teams set score = score - 1");
      schema.dropTable("pets");
    };
    const migrator = migratorOf(database.db, corrected, down);
    await migrator.migrate();
    await killed(database, after(/^drop table `pets`/), (db) => migratorOf(db, corrected, down).rollback());
    await expect(migrator.migrate()).rejects.toThrow(/rollback of change stopped halfway.*migrate:rollback --steps 1/s);
    expect([await migrator.rollback(), await stateOf(database.db)]).toEqual([["change"], before]);
  });
});

test.skipIf(engine === "mysql")("an engine that undoes a failed migration skips no step", async () => {
  const { db } = await openDatabase();
  await expect(migratorOf(db, () => {}).migrate(undefined, { fromStep: 2 })).rejects.toThrow("Leave out --from-step");
});
