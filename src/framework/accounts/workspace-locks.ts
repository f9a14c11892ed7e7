import { column, type Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import { defineModel, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { Tenant } from "./models.ts";

// Not the tenant's own row: on MySQL each insert holds a share of that, so two writers would wait for each other.
/** @internal */
export const WorkspaceLock = defineModel({
  table: "plainwire_locks",
  tenant: true,
  columns: { id: column.id(), name: column.string(130) },
  unique: [["name"]],
});

type Lock = { name: string; mode: "update" | "share" };

// It sorts before the other names. On MySQL, whoever waits for a new row also blocks inserts just before that row.
const WORKSPACE = "#all";
const RETRIED = { attempts: 3 };

/** Rolls back a transaction that has found no row for one of its locks. */
class MissingRow extends Error {}

/**
 * Locks for a rule that has no one row to lock. The framework never asks for the workspace's or a member's lock while
 * it holds another, so they can't deadlock with its own.
 *
 * @example
 * await locks.forMember(tenant, user.id, async () => {
 *   if (await overlaps(holiday)) throw new ConflictError("You are away then already.");
 *   return holidays.create(holiday);
 * });
 */
export class WorkspaceLocks {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Runs `task` in a transaction, once nobody else holds the workspace's lock or that of any of its members. */
  forWorkspace<T>(tenant: TenantRef, task: () => Promise<T>): Promise<T> {
    return this.#run(tenant, [{ name: WORKSPACE, mode: "update" }], task);
  }

  /** Runs `task` in a transaction, once nobody else holds this member's lock or the workspace's. */
  forMember<T>(tenant: TenantRef, userId: number, task: () => Promise<T>): Promise<T> {
    const locks: Lock[] = [
      { name: WORKSPACE, mode: "share" },
      { name: `#member ${userId}`, mode: "update" },
    ];
    return this.#run(tenant, locks, task);
  }

  /** Waits for whoever holds the lock of this name, and then holds it until the open transaction ends. */
  async take(tenant: TenantRef, name: string): Promise<void> {
    if (this.#db.transactionDepth === 0)
      throw new UsageError("NO_TRANSACTION", `The lock "${name}" would end at once.`, "Take it in db.transaction().");
    const rows = this.#rowsOf(tenant);
    if (await rows.where("name", name).lock().first()) return;
    await rows.upsert([{ name }], { by: ["name"], update: ["name"] });
  }

  async #run<T>(tenant: TenantRef, locks: readonly Lock[], task: () => Promise<T>): Promise<T> {
    const db = this.#db;
    if (db.isolation === "repeatable read" || db.isolation === "serializable") {
      const problem = `In a ${db.isolation} transaction, a lock's holder could miss what the last holder wrote.`;
      throw new UsageError("BAD_ISOLATION", problem, "Leave out the isolation option.");
    }
    const isNested = db.transactionDepth > 0;
    const lockAndRun = async (): Promise<T> => {
      for (const { name, mode } of locks) {
        while (!(await this.#rowsOf(tenant).where("name", name).lock(mode).first())) {
          if (!isNested) throw new MissingRow();
          await this.#createRow(tenant, name);
        }
      }
      return task();
    };
    try {
      return await db.transaction(lockAndRun, RETRIED);
    } catch (error) {
      if (!(error instanceof MissingRow)) throw error;
    }
    // A new row is committed by itself. Until then it would shut out other members, and hold a share of the tenant's row.
    for (const { name } of locks) await db.transaction(() => this.#createRow(tenant, name), RETRIED);
    return this.#run(tenant, locks, task);
  }

  async #createRow(tenant: TenantRef, name: string): Promise<void> {
    const rows = this.#rowsOf(tenant);
    if (await rows.where("name", name).exists()) return;
    // The workspace may have been deleted during the wait for its lock.
    await new Repository(this.#db, Tenant).findOrFail(tenant.id);
    await rows.upsert([{ name }], { by: ["name"], update: [] });
  }

  #rowsOf(tenant: TenantRef) {
    return new TenantRepository(this.#db, WorkspaceLock).forTenant(tenant).query();
  }
}
