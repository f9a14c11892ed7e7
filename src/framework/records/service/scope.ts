import type { UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { AppError } from "#framework/errors";
import { parentOf, type Row, type Values } from "#framework/fields/internal";
import type { Files } from "#framework/files";
import type { Translator } from "#framework/i18n";
import {
  belongsTo,
  type Conditions,
  type Model,
  type Query,
  Repository,
  type TenantRef,
  TenantRepository,
} from "#framework/orm";
import { ownerOf } from "../parts.ts";

/** Who is acting. A request will do. With `t`, messages name things in its language. */
export type Actor<M extends Model = Model<string, true>> = {
  user: UserRow;
  t?: Translator;
} & (M["tenant"] extends false ? unknown : { tenant: TenantRef; permissions: ReadonlySet<string> });

/** What a service of records is built from. `models` is every model of the app, so that it knows what refers to a row. */
export interface RecordParts {
  db: Database;
  files: Files;
  models: readonly Model[];
  /** The app's `Quotas`, which an import asks how many rows it may add. */
  quotas?: { remaining(tenant: TenantRef, model: Model): Promise<RemainingQuota | undefined> };
}

/** How many more rows a workspace may have, and the error for one past that. */
export interface RemainingQuota {
  rows: number;
  refusal: AppError;
}

export interface Scope extends RecordParts {
  /** A request knows which routes there are, so that a message offers only those. */
  actor: Pick<Actor, "user" | "t"> & Partial<Actor> & { hasRoute?(name: string): boolean };
}

export type Loose = Model<string, boolean, Row, unknown, Values>;
export type Rows = Query<Loose, Row, Row>;

// The ORM checks every name and value again when it runs.
export const loose = (model: Model): Loose => model as Loose;

/** Every row of the actor's workspace. Writes are marked as theirs. */
export function repositoryOf({ db, actor }: Scope, model: Model): Repository<Loose> {
  const rows = model.tenant
    ? new TenantRepository<Loose>(db, model as never).forTenant(actor.tenant as TenantRef)
    : new Repository<Loose>(db, model as never);
  // `createWithoutActor` has no user.
  return actor.user ? rows.by(actor.user) : rows;
}

export const rowsOf = (scope: Scope, model: Model): Rows => repositoryOf(scope, model).query() as never;

export const withDeleted = (rows: Rows, model: Model): Rows => (model.deletedAt ? rows.withTrashed() : rows);

/** Whether the actor holds one of a model's permissions. A model with no display, or outside workspaces, has none. */
export const holds = ({ actor }: Pick<Scope, "actor">, model: Model, right: "read" | "write" | "moderate"): boolean =>
  model.display && model.tenant
    ? actor.permissions?.has(`${model.display.name}.${right}`) === true
    : right !== "moderate";

/** Whether the actor may remove for good the deleted rows that they reach. A user's own rows need no permission. */
export const mayPurge = (scope: Pick<Scope, "actor">, model: Model): boolean =>
  !model.tenant || holds(scope, model, "moderate");

export function mayRead(scope: Scope, model: Model): boolean {
  const parent = parentOf(model);
  return holds(scope, model, "read") && (!parent || mayRead(scope, parent.model));
}

/** Narrows to the rows that are the actor's to reach: their own where rows have owners, and under a parent that they reach. */
export function reached<C extends Conditions<Row>>(scope: Scope, model: Model, rows: C): C {
  const [own, parent] = [model.display?.own, parentOf(model)];
  const theirs = own && !holds(scope, model, "moderate") ? rows.where(own, scope.actor.user.id) : rows;
  if (!parent) return theirs;
  const relation = belongsTo(loose(model), loose(parent.model), parent.key);
  return theirs.whereHas(relation, (parents) => reached(scope, parent.model, parents as never));
}

export const reachOf = (scope: Scope, model: Model): Rows => reached(scope, model, rowsOf(scope, model));

/** Narrows to the rows whose parent or record, at every level, isn't deleted. */
export function alive<C extends Conditions<Row>>(scope: Scope, model: Model, rows: C): C {
  const above = parentOf(model) ?? ownerOf(scope.models, model);
  if (!above) return rows;
  const relation = belongsTo(loose(model), loose(above.model), above.key);
  return rows.whereHas(relation, (parents) => alive(scope, above.model, parents as never));
}

/** With `lock`, the rows that are read can't be changed or deleted until the transaction ends. */
export const held = (rows: Rows, lock: boolean): Rows => (lock ? rows.lock("share") : rows);

/** Locks the parents of these rows, at every level, against deletion until the transaction ends. Deleting one takes the rows with it. */
export async function lockParents(scope: Scope, model: Model, ids: readonly unknown[]): Promise<void> {
  const parent = parentOf(model);
  if (!parent) return;
  const above = await rowsOf(scope, model).whereIn("id", ids.map(Number)).distinct().pluck(parent.key);
  await lockParents(scope, parent.model, above);
  await held(rowsOf(scope, parent.model), true).whereIn("id", above.map(Number)).pluck("id");
}
