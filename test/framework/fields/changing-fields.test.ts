import { expect, test } from "vitest";
import { AuditEntry } from "#framework/accounts";
import { column, Database, defineMigration, diffSchema, Migrator, sql } from "#framework/database";
import { defineModel, TenantRepository } from "#framework/orm";
import { removeFromHistory, renameInHistory, renameSequence } from "#framework/records";
import { HistoryRow, Sequence } from "#framework/records/tables";
import {
  droppingColumn,
  renamingColumn,
  renamingTable,
} from "../../../src/framework/devtools/generate/fields/field-migration.ts";
import { openDatabase } from "../../support/database.ts";
import { startApp } from "../small-app/start.ts";

const Owner = defineModel({ table: "owners", columns: { id: column.id() } });

/** Each of `tags` is unique and searched, and each of `keys` refers to an owner. */
const pets = ({ table = "pets", tags = ["tag"], keys = ["owner_id"] } = {}) =>
  defineModel({
    table,
    columns: {
      id: column.id(),
      home_id: column.references(Owner).nullable(),
      ...Object.fromEntries(tags.map((name) => [name, column.string(20).nullable()])),
      ...Object.fromEntries(keys.map((name) => [name, column.references(Owner).nullable()])),
    },
    unique: tags.map((name) => ["home_id", name]),
    search: tags,
  });

async function withPet() {
  const { db } = await openDatabase([Owner, pets()]);
  await db.table("owners").insert({ id: 1 });
  await db.execute(sql`insert into pets (tag, owner_id) values ('Rex', 1)`);
  const migrations = [];
  const migrator = () => new Migrator(db, { app: migrations });
  const differences = (...models) => diffSchema(db, [Owner, ...models]);
  function migrate(changes) {
    const up = (schema) => schema.steps.push(...changes.map((change) => change.up));
    const down = (schema) => schema.steps.push(...changes.toReversed().map((change) => change.down));
    migrations.push(defineMigration(`change_${migrations.length}`, { up, down }));
    return migrator().migrateSafely();
  }
  return { db, migrator, migrate, differences };
}

test("renamed columns and tables keep their values and keys, leave their old names free, and roll back", async () => {
  const { db, migrator, migrate, differences } = await withPet();
  const { schema } = pets();
  await migrate([...renamingColumn(schema, "tag", "chip"), ...renamingColumn(schema, "owner_id", "keeper_id")]);
  expect(await differences(pets({ tags: ["chip"], keys: ["keeper_id"] }))).toEqual([]);
  const both = { tags: ["chip", "tag"], keys: ["keeper_id", "owner_id"] };
  await migrate(await differences(pets(both)));
  await migrate(renamingTable(pets(both).schema, "animals"));
  expect(await differences(pets({ ...both, table: "animals" }))).toEqual([]);
  await migrate(await differences(pets(both)));
  expect(await db.query(sql`select chip, keeper_id from animals`)).toEqual([{ chip: "Rex", keeper_id: 1 }]);

  await migrator().rollback({ steps: 4 });
  expect(await differences(pets())).toEqual([]);
  expect(await db.query(sql`select tag, owner_id from pets`)).toEqual([{ tag: "Rex", owner_id: 1 }]);
});

test("a removed column is held, takes its indexes along, and comes back empty", async () => {
  const { db, migrator, migrate, differences } = await withPet();
  const dropping = (name) => droppingColumn({ name, stored: pets().schema, holder: { model: pets() } });
  const hold = await migrate([...dropping("tag"), ...dropping("owner_id")]);
  expect(hold.losses).toEqual(["every value of pets.tag", "every value of pets.owner_id"]);
  await migrator().migrate();
  expect(await differences(pets({ tags: [], keys: [] }))).toEqual([]);
  await migrator().rollback();
  expect([await differences(pets()), await db.query(sql`select tag from pets`)]).toEqual([[], [{ tag: null }]]);
});

async function withHistory() {
  const app = await startApp();
  const [db, { tenant }] = [app.make(Database), await app.createWorkspace()];
  const rowsOf = (model) => new TenantRepository(db, model).forTenant(tenant).query();
  const entry = (changes, more) => ({
    target: "orders",
    record_id: 1,
    event: "updated",
    field_names: changes.map(({ field }) => field).join(" "),
    changes,
    at: app.clock.now(),
    ...more,
  });
  const add = (...entries) => rowsOf(HistoryRow).insertMany(entries);
  const read = () => rowsOf(HistoryRow).select("field_names", "changes").orderBy("id").get();
  const asRead = (...lists) => lists.map((changes) => ({ field_names: entry(changes).field_names, changes }));
  return { app, db, rowsOf, entry, add, read, asRead };
}

const change = (field, from = "tax", to = "😀") => ({ field, from, to });
const line = (values) => [{ id: 1, ...values }];

test("a field is renamed in its own records' history, activity and counters, and nowhere else", async () => {
  const { app, db, rowsOf, entry, add, read, asRead } = await withHistory();
  const lines = (name) => change("lines", null, line({ [name]: 1, units: 2 }));
  const many = Array(201).fill([change("tax")]);
  await add(...many.map((each) => entry(each)), entry([change("tax_id"), change("tax"), lines("tax")]));
  await add(entry([change("tax")], { target: "quotes" }));
  const activity = { action: "updated", subject_id: "1", label: "", at: app.clock.now() };
  const changed = ["tax", "tax: tax: high", "tax_id", "kind: tax"];
  await rowsOf(AuditEntry).insertMany(["order", "quote"].map((subject) => ({ ...activity, subject, changed })));
  await rowsOf(Sequence).insertMany(["orders.tax", "orders.vat", "quotes.tax"].map((name, last) => ({ name, last })));

  const place = { table: "orders", field: "tax", to: "vat" };
  await renameInHistory(db, { ...place, subject: "order" });
  await renameInHistory(db, { ...place, lines: "lines", to: "duty" });
  await renameSequence(db, place);
  expect(await read()).toEqual(
    asRead(...many.map(() => [change("vat")]), [change("tax_id"), change("vat"), lines("duty")], [change("tax")]),
  );
  expect(await rowsOf(AuditEntry).whereIn("subject", ["order", "quote"]).orderBy("id").pluck("changed")).toEqual([
    ["vat", "vat: tax: high", "tax_id", "kind: tax"],
    changed,
  ]);
  expect(await rowsOf(Sequence).select("name", "last").orderBy("last").get()).toEqual([
    { name: "orders.vat", last: 0 },
    { name: "quotes.tax", last: 2 },
  ]);
});

test("a removed field leaves the history, with each edit that changed nothing else", async () => {
  const { db, entry, add, read, asRead } = await withHistory();
  await add(
    entry([change("tax")], { event: "created" }),
    entry([change("tax")]),
    entry([change("tax"), change("tax_id")]),
    entry([change("lines", line({ tax: 1, units: 1 }), line({ tax: 2, units: 1 }))]),
    entry([change("lines", line({ tax: 2, units: 1 }), line({ tax: 3, units: 2 }))]),
    entry([change("tax")], { target: "quotes" }),
  );
  await removeFromHistory(db, { table: "orders", field: "tax" });
  await removeFromHistory(db, { table: "orders", lines: "lines", field: "tax" });
  expect(await read()).toEqual(
    asRead([], [change("tax_id")], [change("lines", line({ units: 1 }), line({ units: 2 }))], [change("tax")]),
  );
});
