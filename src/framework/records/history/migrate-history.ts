// For migrations that rename or remove a field. All is raw SQL, since the models may have changed by the time they run.
import { isDeepStrictEqual } from "node:util";
import { type Database, rowsInBatches, sql } from "#framework/database";
import type { FieldChange } from "../tables/models.ts";

const BATCHED = { batched: true };

/** A field of the records in `table`, or with `lines`, of each line in their field of that name. */
interface FieldPlace {
  table: string;
  lines?: string;
  field: string;
}

/**
 * For a migration's `run` step: renames a field in its records' history and frozen copies. With the `subject` that the feature gives to
 * `audited`, it is renamed on the activity page too.
 */
export async function renameInHistory(
  db: Database,
  { to, subject, ...place }: FieldPlace & { to: string; subject?: string },
): Promise<void> {
  const { field, lines } = place;
  const renamed = (name: string): string => (name === field ? to : name);
  await rewriteHistory(db, place, (change) =>
    lines
      ? withLines(change, (entries) => entries.map(([name, value]) => [renamed(name), value]))
      : { ...change, field: to },
  );
  await rewriteCopies(db, place, (entries) => entries.map(([name, value]) => [renamed(name), value]));
  if (subject === undefined || lines) return;
  const entries = sql`select id, changed from audit_entries where subject = ${subject}`;
  for await (const { id, changed } of rowsInBatches<{ id: number; changed: string }>(db, entries)) {
    const before: string[] = JSON.parse(changed);
    // Each is `name` or `name: value`.
    const after = before.map((entry) => entry.replace(/^[^:]+/, renamed));
    if (!isDeepStrictEqual(before, after))
      await db.execute(sql`update audit_entries set changed = ${JSON.stringify(after)} where id = ${id}`, BATCHED);
  }
}

/** For a migration's `run` step: deletes a field's values from its records' history and frozen copies, and each edit of nothing else. */
export async function removeFromHistory(db: Database, place: FieldPlace): Promise<void> {
  await rewriteCopies(db, place, (entries) => entries.filter(([name]) => name !== place.field));
  await rewriteHistory(db, place, (change) => {
    if (!place.lines) return undefined;
    const rest = withLines(change, (entries) => entries.filter(([name]) => name !== place.field));
    return isDeepStrictEqual(rest.from, rest.to) ? undefined : rest;
  });
}

/** For a migration's `run` step: moves each workspace's counter to a sequence's new name, so no number is given twice. */
export async function renameSequence(
  db: Database,
  { table, field, to }: { table: string; field: string; to: string },
): Promise<void> {
  const [before, after] = [`${table}.${field}`, `${table}.${to}`];
  // An earlier field of that name may have left its own.
  for (const name of await countersNamed(db, after))
    await db.execute(sql`delete from plainwire_sequences where name = ${name}`);
  for (const name of await countersNamed(db, before))
    await db.execute(
      sql`update plainwire_sequences set name = ${after + name.slice(before.length)} where name = ${name}`,
    );
}

/** A sequence's own counter, and one for each year. */
async function countersNamed(db: Database, own: string): Promise<string[]> {
  const found = await db.query<{ name: string }>(
    sql`select distinct name from plainwire_sequences where name like ${`${own}%`}`,
  );
  return found.map(({ name }) => name).filter((name) => name === own || name.startsWith(`${own} `));
}

/** Replaces each change to a field with what `rewrite` gives. */
async function rewriteHistory(
  db: Database,
  { table, lines, field }: FieldPlace,
  rewrite: (change: FieldChange) => FieldChange | undefined,
): Promise<void> {
  const name = lines ?? field;
  const entries = sql`select id, event, changes from plainwire_history
    where target = ${table} and field_names like ${`%${name}%`}`;
  for await (const { id, event, changes } of rowsInBatches<{ id: number; event: string; changes: string }>(
    db,
    entries,
  )) {
    const before: FieldChange[] = JSON.parse(changes);
    const after = before.flatMap((change) => (change.field === name ? (rewrite(change) ?? []) : change));
    if (isDeepStrictEqual(before, after)) continue;
    const names = after.map((change) => change.field).join(" ");
    await db.execute(
      after.length === 0 && event === "updated"
        ? sql`delete from plainwire_history where id = ${id}`
        : sql`update plainwire_history set changes = ${JSON.stringify(after)}, field_names = ${names} where id = ${id}`,
      BATCHED,
    );
  }
}

/** Rewrites the fields of the copies that frozen records keep of this table's rows. */
async function rewriteCopies(
  db: Database,
  { table, lines }: FieldPlace,
  rewrite: (fields: Entries) => Entries,
): Promise<void> {
  if (lines) return;
  const copies = sql`select id, fields from plainwire_frozen_copies where source = ${table}`;
  for await (const { id, fields } of rowsInBatches<{ id: number; fields: string }>(db, copies)) {
    const before: Entries = Object.entries(JSON.parse(fields));
    const after = rewrite(before);
    if (isDeepStrictEqual(before, after)) continue;
    const text = JSON.stringify(Object.fromEntries(after));
    await db.execute(sql`update plainwire_frozen_copies set fields = ${text} where id = ${id}`, BATCHED);
  }
}

type Entries = [name: string, value: unknown][];

function withLines(change: FieldChange, rewrite: (line: Entries) => Entries): FieldChange {
  const each = (lines: unknown): unknown =>
    Array.isArray(lines) ? lines.map((line) => Object.fromEntries(rewrite(Object.entries(line)))) : lines;
  return { ...change, from: each(change.from), to: each(change.to) };
}
