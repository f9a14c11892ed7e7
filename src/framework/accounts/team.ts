import { isDeepStrictEqual } from "node:util";
import type { Database } from "#framework/database";
import { ConflictError, ForbiddenError, NotFoundError } from "#framework/errors";
import { defineEvent, type Events } from "#framework/events";
import { EntityDeleted, type Model, type Page, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { type AuditTrail, OWNERSHIP } from "./audit-trail.ts";
import { Invitation, Membership, type Role, RoleOverride, Tenant, User } from "./models.ts";
import { WorkspaceLocks } from "./workspace-locks.ts";
import { RemoveWorkspace, removalQueue, removeWorkspacesWith } from "./workspace-removal.ts";
import { WorkspaceRows } from "./workspace-rows.ts";
import type { UserRef, Workspace, Workspaces } from "./workspaces.ts";

/** A user as a tenant's list of members shows them. */
export interface Member {
  user_id: number;
  name: string;
  email: string;
  role: Role;
}

/** Dispatched inside the transaction that deletes a tenant, or closes a large one, for what is kept outside its tables. */
export const TenantDeleted = defineEvent<{ tenantId: number }>("tenant.deleted");

interface Options {
  db: Database;
  workspaces: Workspaces;
  events: Events;
  /** Every model of the app, for deleting a tenant's rows. */
  models: readonly Model[];
  /** Where changes of settings and of ownership are recorded. */
  audit?: AuditTrail;
}

const isOwner = ({ role }: Workspace): boolean => role === "owner";
const mayManage = ({ permissions }: Workspace): boolean => permissions.has("members.manage");

/** What members can do to their workspace and to each other. Each change checks the actor's rights itself. */
export class Team {
  readonly #options: Options;
  readonly #workspaces: Workspaces;
  readonly #memberships: TenantRepository<typeof Membership>;

  constructor(options: Options) {
    this.#options = options;
    this.#workspaces = options.workspaces;
    this.#memberships = new TenantRepository(options.db, Membership);
  }

  /** One page of the tenant's members, 50 to a page and counted from 1. It checks nobody's rights. */
  members(tenant: TenantRef, page: number): Promise<Page<Member>> {
    const joined = this.#memberships.forTenant(tenant).query().join(User, ["users.id", "user_id"]);
    return joined.select("user_id", "users.name", "users.email", "role").paginate({ page, perPage: 50 });
  }

  changeRole(tenant: TenantRef, actor: UserRef, userId: number, role: Role): Promise<void> {
    return this.#workspaces.change(tenant, actor, mayManage, (own) => this.#set(own, actor, userId, role));
  }

  remove(tenant: TenantRef, actor: UserRef, userId: number): Promise<void> {
    return this.#workspaces.change(tenant, actor, mayManage, (own) => this.#set(own, actor, userId, null));
  }

  leave(tenant: TenantRef, actor: UserRef): Promise<void> {
    return this.#workspaces.change(
      tenant,
      actor,
      () => true,
      (own) => this.#set(own, actor, actor.id, null),
    );
  }

  /** Makes another member an owner, and gives the actor the next role down. */
  transferOwnership(tenant: TenantRef, actor: UserRef, userId: number): Promise<void> {
    return this.#workspaces.change(tenant, actor, isOwner, async (own) => {
      if (userId === actor.id) throw new ConflictError("You own this workspace already. Choose another member.");
      await this.#set(own, actor, userId, "owner");
      await this.#set(own, actor, actor.id, this.#workspaces.roles.names[1] ?? "owner");
    });
  }

  rename(tenant: TenantRef, actor: UserRef, name: string): Promise<void> {
    return this.#workspaces.change(
      tenant,
      actor,
      ({ permissions }) => permissions.has("workspace.rename"),
      async (own) => {
        if (own.tenant.name === name) return;
        await new Repository(this.#options.db, Tenant).by(actor).update(tenant.id, { name });
        await this.#options.audit?.add(tenant, actor, {
          action: "updated",
          subject: "workspace's name to",
          label: name,
        });
        await this.#workspaces.restampAll(tenant.id);
      },
    );
  }

  /** Whether members need two-factor. An owner who has it off is turned away like any other, so check that first. */
  requireTwoFactor(tenant: TenantRef, actor: UserRef, required: boolean): Promise<void> {
    const { db, audit } = this.#options;
    return this.#workspaces.change(tenant, actor, isOwner, async (own) => {
      if (own.tenant.requires_two_factor === required) return;
      await new Repository(db, Tenant).by(actor).update(tenant.id, { requires_two_factor: required });
      await audit?.add(tenant, actor, {
        action: required ? "created" : "deleted",
        subject: "rule that requires two-factor",
      });
      await this.#workspaces.restampAll(tenant.id);
    });
  }

  /** Replaces roles' own permissions in this tenant. What a role inherits comes on top. */
  setPermissions(
    tenant: TenantRef,
    actor: UserRef,
    overrides: Partial<Record<Exclude<Role, "owner">, string[]>>,
  ): Promise<void> {
    return this.#workspaces.change(tenant, actor, isOwner, async () => {
      const stored = new TenantRepository(this.#options.db, RoleOverride).forTenant(tenant).by(actor);
      const { roles } = this.#workspaces;
      const before = await this.#workspaces.overridesOf(tenant);
      for (const role of roles.names) {
        const permissions = role !== "owner" && overrides[role];
        if (!permissions) continue;
        const values = { permissions, known: { permissions: Object.keys(roles.permissions) } };
        const existing = await stored.findBy({ role });
        // A list that leaves its role with the same rights is still saved, but by a query, which records nothing.
        if (isDeepStrictEqual(roles.of(role, before), roles.of(role, { ...before, ...overrides })))
          await (existing ? stored.query().where({ role }).update(values) : stored.query().insert({ role, ...values }));
        else await (existing ? stored.update(existing.id, values) : stored.create({ role, ...values }));
      }
      await this.#revokeUngrantable(tenant);
      await this.#workspaces.restampAll(tenant.id);
    });
  }

  /**
   * Deletes the tenant and all its rows. Its members keep their accounts. One with over 5,000 rows is closed at once,
   * and a job removes the rows.
   */
  delete(tenant: TenantRef, actor: UserRef): Promise<void> {
    const { db, events, models } = this.#options;
    const rows = new WorkspaceRows(db, models, tenant);
    const deleteOrClose = async (own: Workspace): Promise<void> => {
      await this.#workspaces.restampAll(tenant.id);
      if (await rows.areMany()) return this.#close(own.tenant, actor, rows);
      await rows.deleteAll();
      await new Repository(db, Tenant).by(actor).delete(tenant.id);
      await events.dispatch(TenantDeleted, { tenantId: tenant.id });
    };
    // The locks' rows go too, so their holders must finish before the tenant's row is locked against their inserts.
    return new WorkspaceLocks(db).forWorkspace(tenant, () =>
      this.#workspaces.change(tenant, actor, isOwner, deleteOrClose),
    );
  }

  /** For the job that removes a large workspace. @internal */
  async removeRows(tenantId: number, mustStop: () => boolean): Promise<boolean> {
    const [{ db, models }, tenant] = [this.#options, { id: tenantId }];
    if (!(await this.#workspaces.standingOf(tenant)).isDeleted) return true;
    return new WorkspaceRows(db, models, tenant).deleteInBatches(mustStop);
  }

  // All that can refuse a deletion is asked here, in the caller's transaction, and is told what a small one tells it.
  async #close({ id }: TenantRef, actor: UserRef, rows: WorkspaceRows): Promise<void> {
    const { db, events } = this.#options;
    const tenants = new Repository(db, Tenant);
    const row = await tenants.findOrFail(id);
    await rows.settleOutsideKeys();
    const suspension = { reason: "It has been deleted, and its data is being removed." };
    await tenants
      .query()
      .where("id", id)
      .update({ standing: { ...row.standing, suspension, isDeleted: true } });
    // Keys and shares go with the memberships. If the app's own rows need those, they stay, and admit nobody.
    for (const model of [Invitation, Membership]) {
      const access = new TenantRepository(db, model).forTenant({ id }).query().everyRow();
      await db
        .transaction(() => access.delete())
        .catch((error) => (error instanceof ConflictError ? undefined : Promise.reject(error)));
    }
    await db.events?.dispatch(EntityDeleted, { model: Tenant, id, tenantId: undefined, row, actorId: actor.id });
    await events.dispatch(TenantDeleted, { tenantId: id });
    const queue = removalQueue(db);
    if (queue) return void (await queue.dispatch(RemoveWorkspace, { deletedTenantId: id }));
    await rows.deleteWithTenant();
  }

  // A role of null removes the member.
  async #set(own: Workspace, actor: UserRef, userId: number, role: Role | null): Promise<void> {
    const memberships = this.#memberships.forTenant(own.tenant).by(actor);
    const target = await memberships.findBy({ user_id: userId });
    if (!target) throw new NotFoundError();
    const grantable = await this.#workspaces.grantableBy(own);
    const isLeaving = role === null && userId === actor.id;
    // A role that the app no longer has holds nothing, so any manager may take it away.
    const mayTake = grantable.includes(target.role) || !this.#workspaces.roles.names.includes(target.role);
    if (!isLeaving && !(mayTake && (role === null || grantable.includes(role)))) {
      throw new ForbiddenError("You can't give or take away more than you have yourself.");
    }
    if (
      target.role === "owner" &&
      role !== "owner" &&
      (await memberships.query().where("role", "owner").count()) === 1
    ) {
      throw new ConflictError("A workspace needs an owner. Make someone else an owner first.");
    }
    if (target.role === role) return;
    await this.#workspaces.restamp([userId]);
    if ((target.role === "owner") !== (role === "owner")) {
      const { name } = await new Repository(this.#options.db, User).findOrFail(userId);
      const action = role === "owner" ? "created" : "deleted";
      await this.#options.audit?.add(own.tenant, actor, { action, subject: OWNERSHIP, id: userId, label: name });
    }
    await (role ? memberships.update(target.id, { role }) : memberships.delete(target.id));
    await this.#revokeUngrantable(own.tenant);
  }

  // Or someone could get back what they have lost, with an invitation to another address of theirs.
  async #revokeUngrantable(tenant: TenantRef): Promise<void> {
    const invitations = new TenantRepository(this.#options.db, Invitation).forTenant(tenant).query();
    for (const id of new Set(await invitations.pluck("inviter_id"))) {
      const inviter = await this.#workspaces.find(tenant, { id });
      const grantable = inviter ? await this.#workspaces.grantableBy(inviter) : [];
      await invitations.where("inviter_id", id).whereNotIn("role", grantable).delete();
    }
  }
}

removeWorkspacesWith(Team);
