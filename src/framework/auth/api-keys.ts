import { hash, randomBytes } from "node:crypto";
import {
  Membership,
  User,
  type UserRepository,
  type UserRow,
  type Workspace,
  type Workspaces,
} from "#framework/accounts";
import { column, type Database, sql } from "#framework/database";
import { ConflictError, ValidationError } from "#framework/errors";
import { defineModel, type RowOf, type TenantRef, TenantRepository } from "#framework/orm";
import { unauthorised } from "./unauthorised.ts";

export const KEY_PREFIX = "key_";
const MAX_KEYS = 100;
/** A key's last use is written no more often than this. */
const LAST_USE_SECONDS = 60;

/** A key with which a program acts in one tenant, for the member who made it. Only its hash is kept. */
export const ApiKey = defineModel({
  table: "api_keys",
  tenant: true,
  timestamps: true,
  columns: {
    id: column.id(),
    /** Its creator's, so the key goes when they do. */
    membership_id: column.references(Membership, { onDelete: "cascade" }),
    name: column.string(100),
    key_hash: column.string(64).hidden(),
    /** Its first characters, to tell it by. */
    hint: column.string(16),
    scopes: column.json<string[]>(),
    expires_at: column.datetime().nullable(),
    /** To the minute. */
    last_used_at: column.datetime().nullable(),
  },
  unique: [["name"]],
  indexesAcrossTenants: [["key_hash"]],
});

/** A stored API key, such as `request.apiKey`. */
export type ApiKeyRow = RowOf<typeof ApiKey>;

const mayManage = ({ permissions }: Workspace): boolean => permissions.has("api_keys.manage");

/** A workspace's API keys. One acts as its creator, in that workspace only, with no more than its scopes. */
export class ApiKeys {
  readonly #db: Database;
  readonly #users: UserRepository;
  readonly #workspaces: Workspaces;
  readonly #keys: TenantRepository<typeof ApiKey>;

  constructor({ db, users, workspaces }: { db: Database; users: UserRepository; workspaces: Workspaces }) {
    this.#db = db;
    this.#users = users;
    this.#workspaces = workspaces;
    this.#keys = new TenantRepository(db, ApiKey);
  }

  list(tenant: TenantRef): Promise<ApiKeyRow[]> {
    return this.#keys.forTenant(tenant).query().orderBy("id").get();
  }

  /** The member who made each of a tenant's keys, by the key's id. */
  async creatorsOf(tenant: TenantRef): Promise<Map<number, Pick<UserRow, "id" | "name">>> {
    const rows = await this.#keys
      .forTenant(tenant)
      .query()
      .join(Membership, ["memberships.id", "membership_id"])
      .join(User, ["users.id", "memberships.user_id"])
      .select("id", "memberships.user_id", "users.name")
      .get();
    return new Map(rows.map(({ id, user_id, name }) => [id, { id: user_id, name }]));
  }

  /** Gives the key itself, which is not stored and can't be shown again. Scopes are permissions or wildcards. */
  create(
    tenant: TenantRef,
    actor: UserRow,
    { name, scopes, expiresAt = null }: { name: string; scopes: string[]; expiresAt?: Date | null },
  ): Promise<string> {
    return this.#workspaces.change(tenant, actor, mayManage, async ({ permissions }) => {
      const granted = scopes.map((scope) => this.#workspaces.roles.expand([scope]));
      if (
        granted.length === 0 ||
        !granted.every((names) => names.length > 0 && names.every((each) => permissions.has(each)))
      ) {
        throw new ValidationError({ scopes: ["Choose at least one, and only what you may do yourself."] });
      }
      const keys = this.#keys.forTenant(tenant).by(actor);
      if ((await keys.query().count()) >= MAX_KEYS)
        throw new ConflictError("A workspace can have :count API keys.", { values: { count: MAX_KEYS } });
      const membership = await new TenantRepository(this.#db, Membership)
        .forTenant(tenant)
        .query()
        .where("user_id", actor.id)
        .firstOrFail();
      const key = KEY_PREFIX + randomBytes(32).toString("hex");
      await keys.create({
        membership_id: membership.id,
        name,
        scopes,
        key_hash: hash("sha256", key),
        hint: key.slice(0, 10),
        expires_at: expiresAt,
      });
      return key;
    });
  }

  revoke(tenant: TenantRef, actor: UserRow, id: number): Promise<void> {
    return this.#workspaces.change(tenant, actor, mayManage, () => this.#keys.forTenant(tenant).by(actor).delete(id));
  }

  /** The keys that a user has made, in any tenant. */
  madeBy(user: UserRow): Promise<ApiKeyRow[]> {
    const memberships = new TenantRepository(this.#db, Membership).acrossTenants().query().where("user_id", user.id);
    return this.#keys.acrossTenants().query().whereIn("membership_id", memberships.select("id")).get();
  }

  /** Revokes those, whatever the user may do by now. */
  async revokeAllMadeBy(user: UserRow): Promise<void> {
    for (const { id, tenant_id } of await this.madeBy(user))
      await this.#keys.forTenant({ id: tenant_id }).by(user).deleteMany([id]);
  }

  async verify(key: string): Promise<{ user: UserRow; apiKey: ApiKeyRow }> {
    // The key is what names its tenant.
    const apiKey = await this.#keys.acrossTenants().findBy({ key_hash: hash("sha256", key) });
    const member =
      apiKey &&
      new TenantRepository(this.#db, Membership)
        .forTenant({ id: apiKey.tenant_id })
        .query()
        .where("id", apiKey.membership_id);
    const user = member && (await this.#users.query().whereIn("id", member.select("user_id")).first());
    if (!apiKey || !user) throw unauthorised("token_invalid");
    if (apiKey.expires_at && apiKey.expires_at <= this.#db.clock.now()) throw unauthorised("key_expired");
    if (user.disabled_since) throw unauthorised("account_disabled");
    await this.#noteUse(apiKey);
    return { user, apiKey };
  }

  async #noteUse({ id, tenant_id, last_used_at }: ApiKeyRow): Promise<void> {
    const { clock } = this.#db;
    if (last_used_at && last_used_at > clock.after(-LAST_USE_SECONDS)) return;
    const own = this.#keys.forTenant({ id: tenant_id }).query().where("id", id);
    await own.update({ last_used_at: clock.now(), updated_at: sql`updated_at` });
  }
}
