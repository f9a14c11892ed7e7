import { isDeepStrictEqual } from "node:util";
import { defineEvent, type EventType } from "#framework/events";
import type { Id, Model, RowOf, TenantRef } from "../model/model.ts";
import type { AnyRow } from "../model/row-reader.ts";
import { readRows } from "../query/reads.ts";
import type { State, WriteNote } from "../query/state.ts";

/** A row that a repository wrote. */
export interface Entity<M extends Model = Model> {
  model: M;
  id: Id;
  tenantId: number | undefined;
  /** A copy without hidden columns. For a delete, the row as it was. */
  row: RowOf<M>;
  /** The user given to `repository.by(user)`. */
  actorId: number | undefined;
  /** @internal */
  note?: WriteNote;
}

/** The columns that changed. Both values of a hidden one read `"[hidden]"`. */
export type Changes = Record<string, { from: unknown; to: unknown }>;

/** A repository created a row. */
export const EntityCreated = defineEvent<Entity>("entity.created");
/** A repository changed a row. Also for a restore, where the soft-delete column is what changed. */
export const EntityUpdated = defineEvent<Entity & { changes: Changes }>("entity.updated");
/** A repository deleted a row, softly or for good. */
export const EntityDeleted = defineEvent<Entity>("entity.deleted");

/** Whether an entity event is about this model. It narrows `row`, and suits a listener's `when`. */
export const isEntity = <M extends Model>(entity: Entity, model: M): entity is Entity<M> => entity.model === model;

const givenTenants = new WeakMap<object, TenantRef>();

/** The tenant of an event about a tenant's row. If `request.tenant` was given to `forTenant`, it is that very object. */
export const tenantOf = ({ row, tenantId = 0 }: Entity): TenantRef => givenTenants.get(row) ?? { id: tenantId };

const HIDDEN = { from: "[hidden]", to: "[hidden]" };

const isHeard = ({ db }: State, type: EventType): boolean => db.events?.hasListeners(type) ?? false;

// Rows are read through their model, so they have its fields.
function entityOf({ model, actorId, tenant, note }: State, row: AnyRow): Entity {
  const entity = {
    model,
    id: row.id,
    tenantId: row.tenant_id,
    row: { ...row },
    actorId,
    ...(note && { note }),
  } as Entity;
  if (tenant) givenTenants.set(entity.row, tenant);
  return entity;
}

// Each write below shares a transaction with its listeners, so that a critical one's failure undoes it.

export function announceCreated(state: State, create: () => Promise<AnyRow[]>): Promise<AnyRow[]> {
  if (!isHeard(state, EntityCreated)) return create();
  return state.db.transaction(async () => {
    const rows = await create();
    for (const row of rows) await state.db.events?.dispatch(EntityCreated, entityOf(state, row));
    return rows;
  });
}

/** `targets` selects the rows that `write` is about to change, by id. */
export function announceUpdated(targets: State, write: () => Promise<number>): Promise<number> {
  return around(targets, EntityUpdated, write, async (before) => {
    const old = new Map(before.map((row) => [row.id, row]));
    for (const row of (await readRows({ ...targets, trashed: "with" })).rows) {
      const was = old.get(row.id) ?? row;
      const changes: Changes = {};
      for (const [name, { behaviour }] of Object.entries(targets.model.columns)) {
        if (!isDeepStrictEqual(was[name], row[name]))
          changes[name] = behaviour.hidden ? HIDDEN : { from: was[name], to: row[name] };
      }
      if (Object.keys(changes).length > 0 || targets.note?.changed?.length)
        await targets.db.events?.dispatch(EntityUpdated, { ...entityOf(targets, row), changes });
    }
  });
}

export function announceDeleted(targets: State, write: () => Promise<number>): Promise<number> {
  return around(targets, EntityDeleted, write, async (before) => {
    for (const row of before) await targets.db.events?.dispatch(EntityDeleted, entityOf(targets, row));
  });
}

function around(
  targets: State,
  type: EventType,
  write: () => Promise<number>,
  announce: (before: AnyRow[]) => Promise<void>,
): Promise<number> {
  if (!isHeard(targets, type)) return write();
  return targets.db.transaction(async () => {
    // No stronger than the write's own lock, which lets other transactions go on referring to the row.
    const { rows } = await readRows({ ...targets, lock: "no key update" });
    const count = await write();
    if (count > 0) await announce(rows);
    return count;
  });
}
