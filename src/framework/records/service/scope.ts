import type { Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { type AppError, fillIn, type MessageValues } from "#framework/errors";
import { parentOf, type Row, type Values } from "#framework/fields/internal";
import type { Files } from "#framework/files";
import type { Languages } from "#framework/i18n";
import {
  belongsTo,
  type Conditions,
  type Model,
  type Query,
  Repository,
  type TenantRef,
  TenantRepository,
} from "#framework/orm";
import type { Queue } from "#framework/queue";
import { type AnyActor, tenantOf } from "../access/actor.ts";
import { ownerOf } from "../parts.ts";

/** What a service of records is built from. `models` is every model of the app, so that it knows what refers to a row. */
export interface RecordParts {
  db: Database;
  files: Files;
  models: readonly Model[];
  /** The app's `Quotas`, which an import asks how many rows it may add. */
  quotas?: { remaining(tenant: TenantRef, model: Model): Promise<RemainingQuota | undefined> };
  /** Where rows keep files other than in fields, from the features' `files`. A purge removes those too. */
  keptFiles?: readonly { model: Model; paths(row: object): readonly string[] }[];
  /** With these, only holders of `members.read` are offered their colleagues. */
  workspaces?: Workspaces;
}

/** What a `RecordService` is built from. In `bootstrap.ts`, `recordParts(c, models)` gives it. */
export interface ServiceParts extends RecordParts {
  workspaces: Workspaces;
  queue: Queue;
  languages: Languages;
}

/** How many more rows a workspace may have, and the error for one past that. */
export interface RemainingQuota {
  rows: number;
  refusal: AppError;
}

/** One actor's use of a service. */
export interface Scope extends RecordParts {
  actor: AnyActor;
  isImport?: boolean;
}

/** A model whose columns the type checker doesn't know. The ORM checks every name and value when it runs. */
export type Loose<Tenant extends boolean = boolean> = Model<string, Tenant, Row, unknown, Values>;
export type Rows = Query<Loose, Row, Row>;

export const loose = <Tenant extends boolean = boolean>(model: Model): Loose<Tenant> => model as Loose<Tenant>;

/** `APP_CURRENCY`. @internal */
export const appCurrencyOf = ({ db }: Pick<Scope, "db">): string => db.settings.currency ?? "USD";

/** A text in the actor's language, if they have one. */
export const say = ({ actor }: Pick<Scope, "actor">, text: string, values?: MessageValues): string =>
  actor.t?.message(text, values) ?? fillIn(text, values);

type Asking = Pick<Scope, "db" | "actor">;

/** Every row of the actor's workspace. Writes are marked as theirs. */
export function repositoryOf({ db, actor }: Asking, model: Model): Repository<Loose> {
  const rows = model.tenant
    ? new TenantRepository<Loose>(db, loose<true>(model)).forTenant(tenantOf(actor))
    : new Repository<Loose>(db, loose<false>(model));
  return actor.user.id ? rows.by(actor.user) : rows.noting({ system: actor.system });
}

// A row's columns include the same under their table's name.
export const rowsOf = (scope: Asking, model: Model): Rows => repositoryOf(scope, model).query() as Rows;

export const withDeleted = (rows: Rows, model: Model): Rows => (model.deletedAt ? rows.withTrashed() : rows);

/** Narrows to the rows whose `key` leads to a live row of `other` that meets the conditions. */
export function whereRefers<C extends Conditions<Row>>(
  rows: C,
  model: Model,
  { key, model: other }: { key: string; model: Model },
  conditions: (others: Conditions<Row>) => Conditions<Row>,
): C {
  return rows.whereHas(belongsTo(loose(model), loose(other), key), conditions);
}

/** Narrows to the rows whose parent or record, at every level, isn't deleted. */
export function alive<C extends Conditions<Row>>(scope: Scope, model: Model, rows: C): C {
  const above = parentOf(model) ?? ownerOf(scope.models, model);
  return above ? whereRefers(rows, model, above, (parents) => alive(scope, above.model, parents)) : rows;
}

/** With `lock`, the rows that are read can't be changed or deleted until the transaction ends. */
export const lockedIf = (rows: Rows, lock: boolean): Rows => (lock ? rows.lock("share") : rows);

/** Locks the parents of these rows, at every level, against deletion until the transaction ends. Deleting one takes the rows with it. */
export async function lockParents(scope: Scope, model: Model, ids: readonly unknown[]): Promise<void> {
  const parent = parentOf(model);
  if (!parent) return;
  const above = await rowsOf(scope, model).whereIn("id", ids.map(Number)).distinct().pluck(parent.key);
  await lockParents(scope, parent.model, above);
  await rowsOf(scope, parent.model).lock("share").whereIn("id", above.map(Number)).pluck("id");
}
