import { randomUUID } from "node:crypto";
import {
  AccountToken,
  childrenFirst,
  Invitation,
  Membership,
  type Team,
  Tenant,
  type TenantRow,
  User,
  type UserRow,
  WorkspaceLocks,
  type Workspaces,
} from "#framework/accounts";
import { type Database, sql } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { defineEvent } from "#framework/events";
import type { Features } from "#framework/features";
import { Repository } from "#framework/orm";
import { HistoryRow } from "#framework/records/tables";
import type { Sessions } from "#framework/session";
import { ActivityNames, NOBODY } from "./activity-names.ts";
import { allRows, userColumns } from "./rows.ts";

/** Dispatched inside the transaction that deletes an account, just before its row goes. */
export const UserDeleted = defineEvent<{ userId: number }>("user.deleted");

interface Options {
  db: Database;
  features: Features;
  workspaces: Workspaces;
  team: Team;
  sessions: Sessions;
}

/** Deletes people's accounts. What they wrote in a shared workspace stays, without their name. */
export class AccountDeletion {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** The workspaces that would go with the account, since nobody else is in them, and those that it must first hand over. */
  async consequences(user: UserRow): Promise<Record<"deleted" | "toHandOver", TenantRow[]>> {
    const found: Record<"deleted" | "toHandOver", TenantRow[]> = { deleted: [], toHandOver: [] };
    for (const { tenant, role } of await this.#options.workspaces.of(user)) {
      if (role !== "owner") continue;
      const others = allRows(this.#options.db, Membership, tenant).where("user_id", "!=", user.id);
      if (!(await others.exists())) found.deleted.push(tenant);
      else if (!(await others.where("role", "owner").exists())) found.toHandOver.push(tenant);
    }
    return found;
  }

  /** Throws a `ConflictError`, and changes nothing, while the user is the last owner of a workspace that has other members. */
  async delete(user: UserRow): Promise<void> {
    const { db, workspaces, team, sessions } = this.#options;
    const users = new Repository(db, User);
    const run = async (): Promise<void> => {
      await this.#lockAhead(user);
      // With these locks, nobody joins or leaves meanwhile, and the user joins nothing.
      const latest = await users.query().where("id", user.id).lock().firstOrFail();
      const joined = await workspaces.of(user);
      for (const { tenant } of joined)
        await workspaces.change(
          tenant,
          user,
          () => true,
          async () => {},
        );
      const { deleted, toHandOver } = await this.consequences(user);
      if (toHandOver.length > 0) {
        const values = { names: toHandOver.map(({ name }) => name).join(", ") };
        throw new ConflictError("You are the only owner of :names. Make someone else an owner first.", { values });
      }
      for (const { tenant } of joined)
        await (deleted.some(({ id }) => id === tenant.id) ? team.delete(tenant, user) : team.leave(tenant, user));
      await db.events?.dispatch(UserDeleted, { userId: user.id });
      await new ActivityNames(this.#options, latest).remove();
      await this.#detachRows(user);
      // A key is often named after its maker.
      await allRows(db, HistoryRow).where("actor_id", user.id).update({ via_name: null });
      for (const model of [Invitation, AccountToken]) await allRows(db, model).where("email", user.email).delete();
      await users.query().where("id", user.id).delete();
      await db.afterCommit(() => sessions.endAllOf(user.id));
    };
    await db.withoutTimeLimit(() => db.transaction(run, { attempts: 3 }));
  }

  // Whoever uses a link or changes a workspace locks that first and users' rows last. Another order would deadlock.
  async #lockAhead(user: UserRow): Promise<void> {
    const { db, workspaces } = this.#options;
    for (const tenant of (await this.consequences(user)).deleted)
      await new WorkspaceLocks(db).forWorkspace(tenant, async () => {});
    const tenantIds = (await workspaces.of(user)).map(({ tenant }) => tenant.id);
    for (const rows of [
      allRows(db, AccountToken).where("email", user.email),
      allRows(db, Tenant).whereIn("id", tenantIds),
      allRows(db, Invitation).where("email", user.email),
    ])
      await rows.orderBy("id").lock().pluck("id");
  }

  // A row that can't do without a user gets a blank one, which nobody can sign in as.
  async #detachRows({ id }: UserRow): Promise<void> {
    const { db, features } = this.#options;
    let blankId: number | undefined;
    for (const model of childrenFirst([...features.models])) {
      for (const name of userColumns(model)) {
        const { nullable, references } = model.columns[name]?.spec ?? {};
        const own = allRows(db, model).where(name, id);
        if (!model.tenant && references?.onDelete === "cascade") await own.forceDelete();
        if (!(await own.exists())) continue;
        if (!nullable)
          blankId ??= await allRows(db, User).insert({
            name: NOBODY,
            email: `${randomUUID()}@deleted.invalid`,
            password_hash: "",
          });
        // Not through the model, since the row hasn't been edited and keeps its time.
        await db.execute(
          sql`update ${sql.id(model.table)} set ${sql.id(name)} = ${nullable ? null : Number(blankId)} where ${sql.id(name)} = ${id}`,
        );
      }
    }
  }
}
