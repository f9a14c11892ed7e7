import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Cache } from "#framework/cache";
import { type Database, sql } from "#framework/database";
import { ForbiddenError, NotFoundError } from "#framework/errors";
import { defineEvent } from "#framework/events";
import { Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { Membership, type Role, type Standing, Tenant, type TenantRow, User, type UserRow } from "./models.ts";
import { readOverrides } from "./role-overrides.ts";
import type { RoleOverrides, Roles } from "./roles.ts";

/** A tenant, as one of its members sees it. */
export interface Workspace {
  tenant: TenantRow;
  role: Role;
  /** By name, with wildcards and inheritance worked out. */
  permissions: ReadonlySet<string>;
}

export type UserRef = Pick<UserRow, "id" | "email">;

/** Dispatched inside the transaction that changes a tenant's standing, as when it is suspended or resumed. */
export const StandingChanged = defineEvent<{ tenantId: number; before: Standing; after: Standing }>(
  "tenant.standing_changed",
);

const TENANT_AND_ROLE = [
  "tenants.id",
  "tenants.name",
  "tenants.requires_two_factor",
  "tenants.standing",
  "tenants.created_at",
  "tenants.updated_at",
  "role",
] as const;
// The stamp keeps an entry right. This only bounds how long a change made behind this class's back goes unseen.
const TTL_SECONDS = 60;

/** Tenants, who is in them, and with what rights. */
export class Workspaces {
  readonly roles: Roles;
  readonly #db: Database;
  readonly #cache: Cache;
  readonly #tenants: Repository<typeof Tenant>;
  readonly #memberships: TenantRepository<typeof Membership>;

  /** The tenants that `findCached` has given, whose standing is as new as the request that holds them. */
  readonly #current = new WeakSet<TenantRef>();

  constructor({ db, cache, roles }: { db: Database; cache: Cache; roles: Roles }) {
    this.roles = roles;
    this.#db = db;
    this.#cache = cache;
    this.#tenants = new Repository(db, Tenant);
    this.#memberships = new TenantRepository(db, Membership);
  }

  create(name: string, owner: UserRef): Promise<TenantRow> {
    const create = async (): Promise<TenantRow> => {
      const tenant = await this.#tenants.create({ name });
      await this.addMember(tenant, owner, "owner");
      return tenant;
    };
    return this.#db.transaction(create, { attempts: 3 });
  }

  /** Adds someone with no check of who is asking. Pages go through `Invitations`. */
  addMember(tenant: TenantRef, user: UserRef, role: Role): Promise<void> {
    return this.#db.transaction(async () => {
      this.roles.checkRole(role);
      if ((await this.standingOf({ id: tenant.id })).isDeleted) throw new NotFoundError();
      await this.restamp([user.id]);
      await this.#memberships.forTenant(tenant).by(user).create({ user_id: user.id, role });
    });
  }

  /** A tenant's row, as a job or a task needs it. It asks nobody's rights. */
  async tenant(id: number): Promise<TenantRow | undefined> {
    const tenant = await this.#tenants.find(id);
    return tenant?.standing?.isDeleted ? undefined : tenant;
  }

  /** The tenant, if the user is in it. */
  async find(tenant: TenantRef, user: Pick<UserRef, "id">): Promise<Workspace | undefined> {
    const [found] = await tenantsAmong(this.#memberships.forTenant(tenant), user);
    return found && { ...found, permissions: new Set(this.roles.of(found.role, await this.overridesOf(tenant))) };
  }

  /**
   * `find`, cached under the stamp on the user's row, which must have been read for this request. Every change of
   * access renews that stamp in its own transaction, so no process can serve an old answer, whatever the store.
   */
  async findCached(tenant: TenantRef, user: UserRow): Promise<Workspace | undefined> {
    const found = await this.underStamp(user, String(tenant.id), () => this.find(tenant, user));
    if (found) this.#current.add(found.tenant);
    return found;
  }

  /** For `request.tenant` this takes no query. Any other is read afresh. */
  async standingOf(tenant: TenantRef): Promise<Standing> {
    if (this.#current.has(tenant)) return Object(tenant).standing ?? {};
    return (await this.#tenants.query().where("id", tenant.id).pluck("standing"))[0] ?? {};
  }

  /** Sets some keys, or with `undefined` removes them, for every member's next request. Gives the standing as it was. */
  setStanding(tenant: TenantRef, changes: Standing): Promise<Standing> {
    const set = async ({ standing }: TenantRow): Promise<Standing> => {
      if (standing?.isDeleted) throw new NotFoundError();
      const [before, after] = [standing ?? {}, JSON.parse(JSON.stringify({ ...standing, ...changes }))];
      if (isDeepStrictEqual(before, after)) return before;
      await this.#tenants.query().where("id", tenant.id).update({ standing: after });
      await this.restampAll(tenant.id);
      await this.#db.events?.dispatch(StandingChanged, { tenantId: tenant.id, before, after });
      return before;
    };
    return this.#db.transaction(() => this.#tenants.withLock(tenant.id, set), { attempts: 3 });
  }

  /** Caches something about a user's access, until their stamp is renewed. */
  underStamp<T>(user: UserRow, name: string, load: () => Promise<T>): Promise<T> {
    return this.#cache.rememberFrozen(`${user.id}:${user.access_stamp}:${name}`, load, { ttlSeconds: TTL_SECONDS });
  }

  /** Every tenant that the user is in, first joined first. */
  of(user: UserRef): Promise<Omit<Workspace, "permissions">[]> {
    return tenantsAmong(this.#memberships.acrossTenants(), user);
  }

  /** `of`, cached as `findCached` is. @internal */
  ofCached(user: UserRow): Promise<readonly Omit<Workspace, "permissions">[]> {
    return this.underStamp(user, "all", () => this.of(user));
  }

  /** All the members who hold a permission, or all that a wildcard stands for, in order of id. A misspelt one throws. */
  async membersWith(tenant: TenantRef, permission: string): Promise<UserRow[]> {
    this.roles.check(permission);
    const [needed, overrides] = [new Set(this.roles.expand([permission])), await this.overridesOf(tenant)];
    const holding = this.roles.names.filter((role) => needed.isSubsetOf(new Set(this.roles.of(role, overrides))));
    const ids = this.#memberships.forTenant(tenant).query().whereIn("role", holding).select("user_id");
    return new Repository(this.#db, User).query().whereIn("id", ids).orderBy("id").get();
  }

  /** What the tenant's owner has saved, with the defaults of permissions that are newer than that. */
  overridesOf(tenant: TenantRef): Promise<RoleOverrides> {
    return readOverrides(this.#db, this.roles, tenant);
  }

  /** Voids what is cached of these users' access. Call it in the transaction that changes it. */
  async restamp(userIds: readonly number[]): Promise<void> {
    await new Repository(this.#db, User).query().whereIn("id", userIds).update({ access_stamp: randomUUID() });
  }

  /** `restamp` for a tenant's members, or with none for everyone, as after a change in SQL. */
  async restampAll(tenantId?: number): Promise<void> {
    const users = new Repository(this.#db, User).query();
    const members = tenantId === undefined ? undefined : this.#memberships.forTenant({ id: tenantId }).query();
    const whose = members ? users.whereIn("id", members.select("user_id")) : users.everyRow();
    await whose.update({ access_stamp: randomUUID(), updated_at: sql`updated_at` });
  }

  /**
   * Runs a change to a tenant's people. Changes to one tenant take turns, and the actor's rights are read once it
   * is their turn, so two requests at once can't each rely on what the other is taking away.
   */
  change<T>(
    tenant: TenantRef,
    actor: Pick<UserRef, "id">,
    allowed: (own: Workspace) => boolean,
    task: (own: Workspace) => Promise<T>,
  ): Promise<T> {
    const run = async (): Promise<T> => {
      await this.#tenants.query().where("id", tenant.id).select("id").lock().first();
      const own = await this.find(tenant, actor);
      if (!own) throw new NotFoundError();
      if (!allowed(own)) throw new ForbiddenError();
      return task(own);
    };
    return this.#db.transaction(run, { attempts: 3 });
  }

  /** The roles that a member may give or take away, lowest first: none that holds more than they do, and owner only as an owner. */
  async grantableBy({ tenant, role: own, permissions }: Workspace): Promise<Role[]> {
    const all = this.roles.names.toReversed();
    if (own === "owner") return all;
    if (!permissions.has("members.manage")) return [];
    const overrides = await this.overridesOf(tenant);
    return all.filter(
      (role) => role !== "owner" && this.roles.of(role, overrides).every((name) => permissions.has(name)),
    );
  }
}

async function tenantsAmong(
  memberships: Repository<typeof Membership>,
  user: Pick<UserRef, "id">,
): Promise<Omit<Workspace, "permissions">[]> {
  const rows = await memberships
    .query()
    .join(Tenant, ["tenants.id", "tenant_id"])
    .where("user_id", user.id)
    .orderBy("id")
    .select(...TENANT_AND_ROLE)
    .get();
  return rows.filter(({ standing }) => !standing?.isDeleted).map(({ role, ...tenant }) => ({ tenant, role }));
}
