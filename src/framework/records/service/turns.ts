import { WorkspaceLocks } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import { fieldsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { tenantOf } from "../access/actor.ts";
import { withAuthor } from "./save.ts";
import { rowsOf, type Scope, withDeleted } from "./scope.ts";

/** Whose writes take turns: those of the whole workspace, or those of the records that have one member in this column. */
export type Lock = "workspace" | { readonly member: string };

/** Stops the boot for a lock that could never be taken. */
export function checkLock(model: Model, lock: Lock | undefined): void {
  const isFit = lock === "workspace" || model.columns[lock?.member ?? ""]?.spec.references?.table === "users";
  if (!lock || (model.tenant && isFit)) return;
  const fix = 'A workspace\'s records take "workspace", or { member } with a column that refers to a user.';
  throw new UsageError("BAD_LOCK", `The service of "${model.table}" has the lock ${JSON.stringify(lock)}.`, fix);
}

/**
 * Runs a write with the lock, which is taken before any row is, so whoever waits for it holds nothing. `about` is a
 * record's id, a new one's values, or nothing for many records.
 */
export async function withLock<T>(
  scope: Scope,
  model: Model,
  lock: Lock,
  about: number | object | undefined,
  task: () => Promise<T>,
): Promise<T> {
  const [locks, tenant] = [new WorkspaceLocks(scope.db), tenantOf(scope.actor)];
  const member = lock === "workspace" ? undefined : await memberOf(scope, model, lock.member, about);
  return typeof member === "number" ? locks.forMember(tenant, member, task) : locks.forWorkspace(tenant, task);
}

// A change may give a record to another member. Only the workspace's lock covers both before the record is read.
async function memberOf(
  scope: Scope,
  model: Model,
  column: string,
  about: number | object | undefined,
): Promise<unknown> {
  if (typeof about === "object") return withAuthor(scope, model, { ...about })[column];
  if (about === undefined || Object.hasOwn(fieldsOf(model), column)) return undefined;
  return (await withDeleted(rowsOf(scope, model), model).where("id", about).pluck(column))[0];
}
