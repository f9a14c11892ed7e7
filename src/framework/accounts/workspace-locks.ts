import { column, type Database, defineMigration } from "#framework/database";
import { UsageError } from "#framework/errors";
import { defineModel, type TenantRef, TenantRepository } from "#framework/orm";

// Not the tenant's own row: on MySQL each insert holds a share of that, so two writers would wait for each other.
const WorkspaceLock = defineModel({
  table: "plainwire_locks",
  tenant: true,
  columns: { id: column.id(), name: column.string(130) },
  unique: [["name"]],
});

const createLocks = defineMigration("create_plainwire_locks", {
  up(schema) {
    schema.createTable(
      "plainwire_locks",
      { id: column.id(), tenant_id: column.references("tenants", { onDelete: "cascade" }), name: column.string(130) },
      { unique: [["tenant_id", "name"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_locks");
  },
});

/** What `WorkspaceLocks` needs, for `bootstrap.ts` to list after `accountTables`. */
export const lockTables = { models: [WorkspaceLock], migrations: [createLocks] };

/** Named locks of a workspace, for a rule that has no one row to lock, such as a plan's limit. */
export class WorkspaceLocks {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Waits for whoever holds this lock, and then holds it until the open transaction ends. */
  async take(tenant: TenantRef, name: string): Promise<void> {
    if (this.#db.transactionDepth === 0)
      throw new UsageError("NO_TRANSACTION", `The lock "${name}" would end at once.`, "Take it in db.transaction().");
    const rows = new TenantRepository(this.#db, WorkspaceLock).forTenant(tenant).query();
    if (await rows.where("name", name).lock().first()) return;
    await rows.upsert([{ name }], { by: ["name"], update: ["name"] });
  }
}
