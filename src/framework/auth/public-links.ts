import { hash, randomBytes } from "node:crypto";
import { refuseOutsiderIfSuspended, Tenant, type UserRow } from "#framework/accounts";
import { column, Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import { type Finder, finder, type Request } from "#framework/http";
import { type Model, Repository, type RowOf, type TenantRef, TenantRepository } from "#framework/orm";

const MAX_TTL_SECONDS = 10 * 366 * 24 * 60 * 60;
const PRIVATE_HEADERS = { "cache-control": "no-store", "x-robots-tag": "noindex" };

/** Spread these into a tenant's model, and list `["link_hash"]` under its `indexesAcrossTenants`. */
export const publicLinkColumns = {
  link_hash: column.string(64).nullable().hidden(),
  link_expires_at: column.datetime().nullable(),
};

type LinkFields = { link_hash: string | null; link_expires_at: Date | null };
type Linkable = Model<string, true, { id: number | string } & LinkFields>;
type Loose = Model<string, true, { id: number | string } & LinkFields, unknown, LinkFields>;
/** `by` is who the audit trail names. */
type By = { by?: UserRow };

/** A secret link to a row, for someone with no account. A row has one at most, and only its token's hash is stored. */
export class PublicLinks<M extends Linkable> {
  readonly #db: Database;
  readonly #rows: TenantRepository<Loose>;

  constructor(db: Database, model: M) {
    checkLinkable(model);
    this.#db = db;
    // Only the link's own columns are written.
    this.#rows = new TenantRepository<Loose>(db, model as Linkable as Loose);
  }

  /** Gives a new token, which can't be read again, and ends the row's earlier one. It lasts up to ten years. */
  async issue(tenant: TenantRef, id: RowOf<M>["id"], { ttlSeconds, by }: { ttlSeconds: number } & By): Promise<string> {
    if (!Number.isInteger(ttlSeconds) || ttlSeconds < 1 || ttlSeconds > MAX_TTL_SECONDS) {
      const fix = `Give ttlSeconds as a whole number from 1 to ${MAX_TTL_SECONDS}.`;
      throw new UsageError("BAD_VALUE", `A link can't last ${ttlSeconds} seconds.`, fix);
    }
    const token = randomBytes(32).toString("base64url");
    const link = { link_hash: hash("sha256", token), link_expires_at: this.#db.clock.after(ttlSeconds) };
    await this.#set(tenant, id, link, by);
    return token;
  }

  /** Ends the row's link, if it has one. Like `issue`, it throws `NotFoundError` if the tenant has no such row. */
  revoke(tenant: TenantRef, id: RowOf<M>["id"], { by }: By = {}): Promise<void> {
    return this.#set(tenant, id, { link_hash: null, link_expires_at: null }, by);
  }

  /** The live row that a live token leads to, in whichever tenant. */
  async find(token: string): Promise<RowOf<M> | undefined> {
    const matching = this.#rows.acrossTenants().query().where("link_hash", hash("sha256", token));
    // The row is read through the whole model.
    return (await matching.where("link_expires_at", ">", this.#db.clock.now()).first()) as RowOf<M> | undefined;
  }

  async #set(tenant: TenantRef, id: number | string, link: LinkFields, by: UserRow | undefined): Promise<void> {
    const rows = this.#rows.forTenant(tenant);
    await (by ? rows.by(by) : rows).update(id, link);
  }
}

/** For a route's `bind`: the row that `?token=` leads to. It is in the query, which is never logged. */
export function byPublicLink<M extends Linkable>(model: M): Finder<RowOf<M>, Request> {
  checkLinkable(model);
  return finder(Database, async (db, request: Request) => {
    request.replyWith(PRIVATE_HEADERS);
    const { token } = request.rawQuery;
    const row = typeof token === "string" ? await new PublicLinks(db, model).find(token) : undefined;
    const { tenant_id: owner } = Object(row);
    // On a route that names a tenant, another's link leads nowhere.
    if (!row || owner !== (Object(request).tenant?.id ?? owner)) return undefined;
    refuseOutsiderIfSuspended((await new Repository(db, Tenant).find(owner))?.standing);
    return row;
  });
}

// With no index, anyone could have the whole table read by guessing.
function checkLinkable({ table, columns, schema }: Model): void {
  if (columns.link_expires_at && schema.indexes.some((index) => index.columns[0] === "link_hash")) return;
  const fix = 'Add ...publicLinkColumns to its columns, and indexesAcrossTenants: [["link_hash"]].';
  throw new UsageError("BAD_MODEL", `"${table}" is not set up for public links.`, fix);
}
