import { Team, type UserRow, Workspaces } from "#framework/accounts";
import { Database } from "#framework/database";
import { fieldsOf } from "#framework/fields";
import { Files } from "#framework/files";
import { type Model, type Query, type TenantRef, TenantRepository } from "#framework/orm";
import { accessOf } from "#framework/records";
import { HistoryRow } from "#framework/records/tables";
import { fillTenant } from "../../samples.ts";
import type { Party, Scene } from "../scene.ts";
import type { Guarded } from "./guarded.ts";
import { type Marker, Markers } from "./markers.ts";
import type { Member } from "./members.ts";

export type Row = { id: number | string } & Record<string, unknown>;
type Loose = Model<string, true, Row, unknown, Record<string, unknown>>;

/** A workspace whose owner has marked rows of every guarded model, and one other member. */
export interface Planted extends Party {
  markers: Markers;
  /** The ids of each model's two rows. The second is deleted, where deletes are soft. */
  ids: ReadonlyMap<Model, readonly Row["id"][]>;
}

/** A tenant's rows of a model, deleted ones too. Writing through it runs no listener. */
export function allRows(db: Database, tenant: TenantRef, model: Model): Query<Loose, Row, Row> {
  // The ORM checks every name and value when it runs.
  const rows = new TenantRepository<Loose>(db, model as Loose).forTenant(tenant).query() as Query<Loose, Row, Row>;
  return model.deletedAt ? rows.withTrashed() : rows;
}

/** Makes a new workspace for one member. Their `user` has written none of its rows. */
export async function plant(
  scene: Scene,
  guarded: readonly Guarded[],
  member: Member,
  textOnly = false,
): Promise<Planted> {
  const { app } = scene;
  const db = app.make(Database);
  const [{ user: owner, tenant }, { user }] = [await app.createWorkspace(), await app.createWorkspace()];
  if (member.isCustom) await app.make(Team).setPermissions(tenant, owner, { [member.role]: [...member.permissions] });
  // Before there are rows, so that they get any mail about new ones.
  await app.make(Workspaces).addMember(tenant, user, member.role);

  const markers = new Markers({ offset: tenant.id * 2, textOnly });
  try {
    await fillTenant(db, scene.models, tenant, owner, {
      only: guarded.map(({ model }) => model),
      valueFor: (model, column, index) => markers.valueFor(model, column, index),
    });
  } catch (error) {
    // A table's own check may refuse numbers this large.
    if (textOnly) throw error;
    return plant(scene, guarded, member, true);
  }
  const ids = new Map<Model, Row["id"][]>();
  for (const { model } of guarded)
    ids.set(
      model,
      (await allRows(db, tenant, model).orderBy("id").get()).map(({ id }) => id),
    );
  for (const { value } of markers.all.filter(isFile))
    await app.make(Files).forTenant(tenant).put(Object(value).path, Object(value).name);
  const planted = { user, tenant, markers, ids };
  await plantHistory(db, guarded, planted, owner);
  return planted;
}

const isFile = ({ model, column }: Marker): boolean => fieldsOf(model)[column]?.spec.upload !== undefined;

/** Gives each record an entry in which every marked field, and its lines, got their values. */
async function plantHistory(
  db: Database,
  guarded: readonly Guarded[],
  { tenant, markers, ids }: Planted,
  owner: UserRow,
): Promise<void> {
  const valuesOf = (model: Model, index: number): [field: string, value: unknown][] =>
    markers.all
      .filter((marker) => marker.model === model && marker.index === index && marker.column in fieldsOf(model))
      .map((marker) => [marker.column, isFile(marker) ? Object(marker.value).name : marker.value]);

  const entries = guarded
    .filter(({ model }) => accessOf(model).isDeclared)
    .flatMap(({ model }) =>
      (ids.get(model) ?? []).map((id, index) => {
        const lines = guarded.flatMap(({ model: part, holder }) => {
          const { field = "" } = holder?.model === model ? holder : {};
          const names = Object.keys(fieldsOf(model)[field]?.spec.fields ?? {});
          const own = markers.all.filter((marker) => marker.model === part && marker.index === index);
          const line = names.map((name) => [name, own.find(({ column }) => column === name)?.value ?? null]);
          return names.length > 0 ? [{ field, from: [], to: [Object.fromEntries(line)] }] : [];
        });
        const changes = [...valuesOf(model, index).map(([field, to]) => ({ field, from: null, to })), ...lines];
        const field_names = changes.map(({ field }) => field).join(" ");
        const common = { event: "updated", actor_id: owner.id, at: db.clock.now() } as const;
        return { ...common, target: model.table, record_id: Number(id), field_names, changes };
      }),
    );
  if (entries.length > 0) await new TenantRepository(db, HistoryRow).forTenant(tenant).query().insertMany(entries);
}
