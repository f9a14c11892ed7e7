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
 * For a migration's `run` step: renames a field in its records' history. With the `subject` that the feature gives to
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

/** For a migration's `run` step: deletes a field's values from its records' history, and each edit of nothing else. */
export function removeFromHistory(db: Database, place: FieldPlace): Promise<void> {
  return rewriteHistory(db, place, (change) => {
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
  await db.execute(sql`delete from plainwire_sequences where name = ${after}`);
  await db.execute(sql`update plainwire_sequences set name = ${after} where name = ${before}`);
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

type Entries = [name: string, value: unknown][];

function withLines(change: FieldChange, rewrite: (line: Entries) => Entries): FieldChange {
  const each = (lines: unknown): unknown =>
    Array.isArray(lines) ? lines.map((line) => Object.fromEntries(rewrite(Object.entries(line)))) : lines;
  return { ...change, from: each(change.from), to: each(change.to) };
}
