import { User } from "#framework/accounts";
import { ForbiddenError } from "#framework/errors";
import type { Fields, Links, Row, Values } from "#framework/fields/internal";
import type { Model, Page, RowOf } from "#framework/orm";
import { fieldsFor } from "../access/field-rights.ts";
import { mayReadHistory, mayShare } from "../access/rights.ts";
import { idsIn, referringIn } from "../parts.ts";
import { pick } from "../service/load.ts";
import { linksFor } from "../service/look-ups.ts";
import { namesByIds } from "../service/names.ts";
import type { Scope } from "../service/scope.ts";
import type { FieldChange, HistoryRow } from "../tables/models.ts";
import { historyRows } from "./write-history.ts";

type Stored = RowOf<typeof HistoryRow>;
type Person = { id: number; name: string };

const SHARING: readonly Stored["event"][] = ["shared_to_read", "shared_to_write", "unshared"];

/** One thing that was done to a record. */
export interface HistoryEntry {
  id: number;
  at: Date;
  event: Stored["event"];
  /** The name of the action, if the event is one. */
  action: string | null;
  /** Whose share changed, if their account still exists. */
  member: Person | null;
  /** None for a system actor, and once the account has been deleted. */
  user: Person | null;
  via: Stored["via"];
  /** The name of the API key or of the system actor. */
  via_name: string | null;
  /** For lines, `from` has those that went or changed, and `to` those that came or changed. */
  changes: FieldChange[];
}

/** One page of a record's history, newest first, without the fields that the actor may not read or that no longer exist. */
export async function readHistory(
  scope: Scope,
  model: Model,
  allFields: Fields,
  record: Row,
  { page = 1, perPage = 20 },
): Promise<Page<HistoryEntry>> {
  if (!mayReadHistory(scope.actor, model)) throw new ForbiddenError();
  const fields = fieldsFor(scope.actor, allFields);
  const all = historyRows(scope, model).where("record_id", record.id);
  // An update of hidden fields alone is left out by the query, or a short page or the total would tell of it.
  const updated = await all.where("event", "updated").distinct().pluck("field_names");
  const hidden = updated.filter((names) => !names.split(" ").some((name) => Object.hasOwn(fields, name)));
  const found = await all
    .when(hidden.length > 0, (rows) =>
      rows.whereNot((one) => one.where("event", "updated").whereIn("field_names", hidden)),
    )
    .when(!mayShare(scope.actor, model, record), (rows) => rows.whereNotIn("event", SHARING))
    .orderBy("id", "desc")
    .paginate({ page, perPage });

  const memberOf = ({ event, detail }: Stored): number | null => (SHARING.includes(event) ? Number(detail) : null);
  const ids = found.items.flatMap((row) => [row.actor_id, memberOf(row)].filter((id) => id !== null));
  const people = new Map((await namesByIds(scope, User, ids)).map(({ id, name }) => [id, { id, name }]));
  const entryOf = (row: Stored): HistoryEntry => ({
    id: row.id,
    at: row.at,
    event: row.event,
    action: row.event === "action" ? row.detail : null,
    member: people.get(memberOf(row) ?? 0) ?? null,
    user: people.get(row.actor_id ?? 0) ?? null,
    via: row.via,
    via_name: row.via_name,
    changes: row.changes.flatMap((change) => readable(fields, change)),
  });
  return { ...found, items: found.items.map(entryOf) };
}

function readable(fields: Fields, { field, from, to }: FieldChange): FieldChange[] {
  if (!Object.hasOwn(fields, field)) return [];
  const inLines = fields[field]?.spec.fields;
  const known = (lines: unknown): unknown =>
    inLines && Array.isArray(lines) ? lines.map((line) => pick(line, Object.keys(inLines))) : lines;
  return [{ field, from: known(from), to: known(to) }];
}

/** The names of the rows that these entries' values refer to, as far as the actor may know them. */
export function historyLinks(
  scope: Scope,
  model: Model,
  fields: Fields,
  entries: readonly HistoryEntry[],
): Promise<Links> {
  const sides = entries.flatMap(({ changes }) =>
    changes.flatMap(({ field, from, to }) => [{ [field]: from }, { [field]: to }]),
  );
  // A field may have been of another type when its entry was written.
  const holdsIds = (values: Values): boolean =>
    referringIn(fields).every(
      (field) =>
        (!field.within || Array.isArray(values[field.within[0]] ?? [])) &&
        idsIn(values, field).every(([, id]) => Number.isSafeInteger(id)),
    );
  return linksFor(
    scope,
    model,
    fields,
    sides.filter(holdsIds).map((values) => ({ id: 0, ...values })),
  );
}
