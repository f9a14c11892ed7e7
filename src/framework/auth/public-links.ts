import { createHmac, hash, randomBytes, timingSafeEqual } from "node:crypto";
import { refuseOutsiderIfSuspended, Tenant, type UserRow } from "#framework/accounts";
import { column, Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import { type Finder, finder, type Request } from "#framework/http";
import { type Model, Repository, type RowOf, type TenantRef, TenantRepository } from "#framework/orm";

const MAX_TTL_SECONDS = 10 * 366 * 24 * 60 * 60;
const KEY_PURPOSE = "public links";
const SIGNED_TOKEN = /^[\w-]{43}\.[\w-]{43}$/;
const PRIVATE_HEADERS = { "cache-control": "no-store", "x-robots-tag": "noindex" };

/** Spread these into a tenant's model, and list `["link_hash"]` under its `indexesAcrossTenants`. */
export const publicLinkColumns = {
  link_hash: column.string(64).nullable().hidden(),
  link_expires_at: column.datetime().nullable(),
};

type LinkFields = { link_hash: string | null; link_expires_at: Date | null };
type Linkable = Model<string, true, { id: number | string } & LinkFields>;
type Loose = Model<string, true, { id: number | string } & LinkFields, unknown, LinkFields>;
type Lifetime = { ttlSeconds: number };
/** `by` is who the audit trail names. */
type By = { by?: UserRow };

/** A secret link to a row, for someone with no account. A row has one at most, and none of its tokens is stored. */
export class PublicLinks<M extends Linkable> {
  readonly #db: Database;
  readonly #rows: TenantRepository<Loose>;

  constructor(db: Database, model: M) {
    checkLinkable(model);
    this.#db = db;
    // Only the link's own columns are written.
    this.#rows = new TenantRepository<Loose>(db, model as Linkable as Loose);
  }

  /** Gives a new token, which can't be read again, and ends the row's earlier ones. It lasts up to ten years. */
  async issue(tenant: TenantRef, id: RowOf<M>["id"], { ttlSeconds, by }: Lifetime & By): Promise<string> {
    const token = randomBytes(32).toString("base64url");
    const link = { link_hash: hash("sha256", token), link_expires_at: this.#expiryAfter(ttlSeconds) };
    await this.#rowsOf(tenant, by, "created").update(id, link);
    return token;
  }

  /**
   * Gives a token for the row's live link, or for a new one if it has none. Earlier tokens keep working, so use this to
   * mail a link again. The link then lasts at least `ttlSeconds` from now.
   */
  async tokenFor(tenant: TenantRef, id: RowOf<M>["id"], { ttlSeconds, by }: Lifetime & By): Promise<string> {
    const expiry = this.#expiryAfter(ttlSeconds);
    const [key] = this.#db.keysFor(KEY_PURPOSE) ?? [];
    if (!key) {
      const fix = "Pass appKey: config.keys to new Database() in bootstrap.ts.";
      throw new UsageError("NO_APP_KEY", "tokenFor() signs its tokens, and the Database has no appKey.", fix);
    }
    return this.#rows.forTenant(tenant).withLock(id, async ({ link_hash, link_expires_at }) => {
      if (link_hash && link_expires_at && link_expires_at > this.#db.clock.now()) {
        if (expiry > link_expires_at)
          await this.#rowsOf(tenant, by, "extended").update(id, { link_expires_at: expiry });
        return signedToken(key, link_hash);
      }
      // A new hash, so that the tokens of an expired link stay dead.
      const link = { link_hash: randomBytes(32).toString("hex"), link_expires_at: expiry };
      await this.#rowsOf(tenant, by, "created").update(id, link);
      return signedToken(key, link.link_hash);
    });
  }

  /** Ends the row's link, if it has one. Like `issue`, it throws `NotFoundError` if the tenant has no such row. */
  async revoke(tenant: TenantRef, id: RowOf<M>["id"], { by }: By = {}): Promise<void> {
    const { link_hash } = await this.#rows.forTenant(tenant).findOrFail(id);
    const rows = this.#rowsOf(tenant, by, link_hash ? "revoked" : undefined);
    await rows.update(id, { link_hash: null, link_expires_at: null });
  }

  /** The live row that a live token leads to, in whichever tenant. */
  async find(token: string): Promise<RowOf<M> | undefined> {
    const linkHash = token.includes(".")
      ? signedHash(this.#db.keysFor(KEY_PURPOSE) ?? [], token)
      : hash("sha256", token);
    if (!linkHash) return undefined;
    const matching = this.#rows.acrossTenants().query().where("link_hash", linkHash);
    // The row is read through the whole model.
    return (await matching.where("link_expires_at", ">", this.#db.clock.now()).first()) as RowOf<M> | undefined;
  }

  #expiryAfter(ttlSeconds: number): Date {
    if (Number.isInteger(ttlSeconds) && ttlSeconds >= 1 && ttlSeconds <= MAX_TTL_SECONDS)
      return this.#db.clock.after(ttlSeconds);
    const fix = `Give ttlSeconds as a whole number from 1 to ${MAX_TTL_SECONDS}.`;
    throw new UsageError("BAD_VALUE", `A link can't last ${ttlSeconds} seconds.`, fix);
  }

  /** The tenant's rows, whose writes tell the audit trail who did what to a link. */
  #rowsOf(tenant: TenantRef, by: UserRow | undefined, event?: "created" | "extended" | "revoked"): Repository<Loose> {
    const rows = this.#rows.forTenant(tenant).noting(event ? { changed: [`public link: ${event}`] } : {});
    return by ? rows.by(by) : rows;
  }
}

/** The stored hash and its signature. The key isn't in the database, so a copy of that can't make one. */
function signedToken(key: Buffer, linkHash: string): string {
  const signature = createHmac("sha256", key).update(linkHash).digest("base64url");
  return `${Buffer.from(linkHash, "hex").toString("base64url")}.${signature}`;
}

/** The hash in a token that one of these keys has signed. */
function signedHash(keys: readonly Buffer[], token: string): string | undefined {
  if (!SIGNED_TOKEN.test(token)) return undefined;
  const linkHash = Buffer.from(token.slice(0, token.indexOf(".")), "base64url").toString("hex");
  const isSigned = keys.some((key) => timingSafeEqual(Buffer.from(signedToken(key, linkHash)), Buffer.from(token)));
  return isSigned ? linkHash : undefined;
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
