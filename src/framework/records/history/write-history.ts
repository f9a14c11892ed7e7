import { type Model, type NewRowOf, type Query, TenantRepository } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { tenantOf, userIdOf } from "../access/actor.ts";
import type { Scope } from "../service/scope.ts";
import { familyOf } from "../service/uses.ts";
import { type FieldChange, HistoryRow } from "../tables/models.ts";

/** What happened to a record, where that is more than a change of its fields. */
export type Happening = Pick<NewRowOf<typeof HistoryRow>, "event" | "detail">;

export type NewEntry = Happening & { id: number; changes?: FieldChange[] };

/** A workspace's records have a history once their model has `defineAccess`. */
export const keepsHistory = (model: Model): boolean => model.tenant && accessOf(model).isDeclared;

export const historyRows = ({ db, actor }: Pick<Scope, "db" | "actor">, model: Model): Query<typeof HistoryRow> =>
  new TenantRepository(db, HistoryRow).forTenant(tenantOf(actor)).query().where("target", model.table);

/** Adds an entry to each of these records' history, in the actor's name. */
export async function writeHistory(scope: Scope, model: Model, entries: readonly NewEntry[]): Promise<void> {
  if (!keepsHistory(model)) return;
  const { db, actor, isImport } = scope;
  const name = actor.system ?? actor.apiKey?.name ?? null;
  const via = isImport ? "import" : actor.system ? "system" : actor.apiKey ? "api_key" : null;
  const common = { target: model.table, actor_id: userIdOf(actor), via, via_name: name, at: db.clock.now() } as const;
  const rows = entries.map(({ id, changes = [], ...happening }) => ({
    ...common,
    ...happening,
    record_id: id,
    field_names: changes.map(({ field }) => field).join(" "),
    changes,
  }));
  await new TenantRepository(db, HistoryRow).forTenant(tenantOf(actor)).query().insertMany(rows);
}

/** Removes the history of a row that is about to be purged, and of all that goes with it. @internal */
export async function forgetHistory(scope: Scope, model: Model, id: number): Promise<void> {
  for (const [each, rows] of familyOf(scope, model, id, { deleted: true }))
    if (keepsHistory(each)) await historyRows(scope, each).whereIn("record_id", rows.select("id")).delete();
}
