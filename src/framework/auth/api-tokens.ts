import { createHmac, hash, randomBytes, timingSafeEqual } from "node:crypto";
import { User, type UserRepository, type UserRow } from "#framework/accounts";
import { type AppKeys, type DerivedKeys, deriveKeys, type Env } from "#framework/config";
import { column, type Database } from "#framework/database";
import { askedBy } from "#framework/log";
import { defineModel, type Query, Repository, type RowOf, uuidV7 } from "#framework/orm";
import { type Client, clientFacts } from "./client-facts.ts";
import { SignedOut, type SignOutReason } from "./events.ts";
import { unauthorised } from "./unauthorised.ts";

/** How long the API's tokens last. */
export interface TokenLifetimes {
  readonly accessSeconds: number;
  /** From its last refresh. */
  readonly refreshSeconds: number;
}

const USUAL: TokenLifetimes = { accessSeconds: 15 * 60, refreshSeconds: 30 * 24 * 60 * 60 };

/** Reads `JWT_ACCESS_TTL` and `JWT_REFRESH_TTL`, in seconds. */
export const readTokenLifetimes = (env: Env): TokenLifetimes => ({
  accessSeconds: env.integer("JWT_ACCESS_TTL", USUAL.accessSeconds, { min: 1 }),
  refreshSeconds: env.integer("JWT_REFRESH_TTL", USUAL.refreshSeconds, { min: 1 }),
});

const AUDIENCE = "api";
const MAX_VERIFIED = 2000;

type Claims = { sessionId: string; expiresAtMs: number };

/** One sign-in to the API: the family of all the tokens that follow from it. Deleting the row revokes them. */
export const ApiSession = defineModel({
  table: "api_sessions",
  columns: {
    id: column.uuidV7(),
    user_id: column.references(User, { onDelete: "cascade" }),
    credentials_version: column.integer(),
    refresh_hash: column.string(64).hidden(),
    ip: column.string(64),
    agent: column.string(200),
    created_at: column.datetime(),
    expires_at: column.datetime(),
  },
  indexes: [["expires_at"]],
});

/** What signing in to the API, or refreshing, answers with. */
export interface TokenPair {
  access_token: string;
  refresh_token: string;
  token_type: "Bearer";
  /** Seconds, of the access token. */
  expires_in: number;
}

/** Short-lived JWT access tokens, and refresh tokens that each work once. Failures are 401s with a reason. */
export class ApiTokens {
  readonly #db: Database;
  readonly #users: UserRepository;
  readonly #issuer: string;
  readonly #lifetimes: TokenLifetimes;
  readonly #signingKeys: DerivedKeys;
  readonly #refreshKeys: DerivedKeys;
  readonly #sessions: Query<typeof ApiSession>;
  /** Tokens whose signature has been checked, which costs more than the rest of a small request. */
  readonly #verified = new Map<string, Claims>();

  constructor({
    db,
    users,
    appKey,
    url,
    lifetimes = USUAL,
  }: { db: Database; users: UserRepository; appKey: AppKeys; url: string; lifetimes?: TokenLifetimes }) {
    this.#lifetimes = lifetimes;
    this.#db = db;
    this.#users = users;
    this.#issuer = url;
    this.#signingKeys = deriveKeys(appKey, "access tokens");
    this.#refreshKeys = deriveKeys(appKey, "refresh tokens");
    this.#sessions = new Repository(db, ApiSession).query();
  }

  /** For a user who has passed every check. `Authenticator.signInToApi` makes those checks. */
  async issue(user: UserRow, client: Client): Promise<TokenPair> {
    const created_at = this.#db.clock.now();
    const id = uuidV7(created_at);
    const { pair, ...stored } = await this.#mint(id, user);
    await this.#sessions.insert({
      id,
      user_id: user.id,
      credentials_version: user.credentials_version,
      created_at,
      ...clientFacts(client),
      ...stored,
    });
    return pair;
  }

  /** The database is asked every time, which is what makes a sign-out or a reset take effect at once. */
  async verify(accessToken: string): Promise<{ user: UserRow; sessionId: string }> {
    const { sessionId, expiresAtMs } = this.#verified.get(accessToken) ?? (await this.#checkSignature(accessToken));
    if (expiresAtMs <= this.#db.clock.nowMs()) throw unauthorised("token_expired");
    return { user: await this.#userOf(sessionId), sessionId };
  }

  async #checkSignature(accessToken: string): Promise<Claims> {
    const { jwtVerify } = await import("jose");
    const expected = {
      algorithms: ["HS256"],
      issuer: this.#issuer,
      audience: AUDIENCE,
      requiredClaims: ["exp", "sub", "sid"],
      currentDate: this.#db.clock.now(),
    };
    for (const key of this.#signingKeys) {
      const verified = await jwtVerify(accessToken, key, expected).catch((error) => {
        if (error?.code === "ERR_JWT_EXPIRED") throw unauthorised("token_expired");
      });
      if (!verified) continue;
      const claims = { sessionId: String(verified.payload.sid), expiresAtMs: Number(verified.payload.exp) * 1000 };
      if (this.#verified.size >= MAX_VERIFIED) this.#verified.clear();
      this.#verified.set(accessToken, claims);
      return claims;
    }
    throw unauthorised("token_invalid");
  }

  /** A token that was used before may have been stolen, so it ends the sign-in for whoever has the newer one too. */
  async refresh(refreshToken: string): Promise<TokenPair> {
    const id = await this.#familyOf(refreshToken);
    // The row lasts as long as the longer-lived token.
    const outlived = this.#db.clock.after(this.#lifetimes.accessSeconds - this.#lifetimes.refreshSeconds);
    if (
      outlived > this.#db.clock.now() &&
      (await this.#sessions.where({ id }).where("expires_at", "<=", outlived).exists())
    )
      throw unauthorised("token_expired");
    const { pair, ...stored } = await this.#mint(id, await this.#userOf(id));
    if ((await this.#sessions.where({ id, refresh_hash: hash("sha256", refreshToken) }).update(stored)) === 1)
      return pair;
    await this.#end({ id }, "token_reused");
    throw unauthorised("token_reused");
  }

  /** Ends the sign-in that a refresh token, old or new, belongs to. */
  async revoke(refreshToken: string): Promise<void> {
    await this.#end({ id: await this.#familyOf(refreshToken) }, "signed_out");
  }

  sessionsOf(user: UserRow): Promise<RowOf<typeof ApiSession>[]> {
    const own = this.#sessions.where({ user_id: user.id, credentials_version: user.credentials_version });
    return own.where("expires_at", ">", this.#db.clock.now()).get();
  }

  end(user: UserRow, sessionId: string, reason: SignOutReason = "signed_out"): Promise<boolean> {
    return this.#end({ id: sessionId, user_id: user.id }, reason);
  }

  prune(): Promise<number> {
    return this.#sessions.where("expires_at", "<=", this.#db.clock.now()).delete();
  }

  async #end(which: { id: string; user_id?: number }, reason: SignOutReason): Promise<boolean> {
    const [userId] = await this.#sessions.where(which).pluck("user_id");
    if (userId === undefined || (await this.#sessions.where(which).delete()) === 0) return false;
    await this.#db.events?.dispatch(SignedOut, { ...askedBy(), userId, reason });
    return true;
  }

  async #userOf(sessionId: string): Promise<UserRow> {
    const own = this.#users
      .query()
      .join(ApiSession, ["api_sessions.user_id", "id"])
      .where("api_sessions.id", sessionId)
      .whereColumn("api_sessions.credentials_version", "=", "credentials_version");
    const user = await own.where("api_sessions.expires_at", ">", this.#db.clock.now()).first();
    if (!user) throw unauthorised((await own.exists()) ? "token_expired" : "token_revoked");
    if (user.disabled_since) throw unauthorised("account_disabled");
    return user;
  }

  async #mint(id: string, user: UserRow): Promise<{ pair: TokenPair; refresh_hash: string; expires_at: Date }> {
    const { SignJWT } = await import("jose");
    const { clock } = this.#db;
    const { accessSeconds, refreshSeconds } = this.#lifetimes;
    const iat = Math.floor(clock.nowMs() / 1000);
    const claims = { iss: this.#issuer, aud: AUDIENCE, sub: String(user.id), sid: id, iat, exp: iat + accessSeconds };
    const access_token = await new SignJWT(claims)
      .setProtectedHeader({ alg: "HS256", typ: "JWT" })
      .sign(this.#signingKeys[0]);
    const body = `${id}_${randomBytes(24).toString("hex")}`;
    const refresh_token = `${body}_${markOf(this.#refreshKeys[0], body)}`;
    return {
      pair: { access_token, refresh_token, token_type: "Bearer", expires_in: accessSeconds },
      refresh_hash: hash("sha256", refresh_token),
      expires_at: clock.after(Math.max(accessSeconds, refreshSeconds)),
    };
  }

  // The mark tells an old token from a made-up one without old ones being stored, so a guess revokes nothing.
  async #familyOf(refreshToken: string): Promise<string> {
    const [, body, id, mark] = /^(([\da-f-]{36})_[\da-f]{48})_([\da-f]{32})$/.exec(refreshToken) ?? [];
    if (!body || !id || !mark) throw unauthorised("token_invalid");
    if (this.#refreshKeys.some((key) => timingSafeEqual(Buffer.from(mark), Buffer.from(markOf(key, body))))) return id;
    // The newest token is known by its hash, so it outlives the key that marked it.
    if (await this.#sessions.where({ id, refresh_hash: hash("sha256", refreshToken) }).exists()) return id;
    throw unauthorised("token_invalid");
  }
}

const markOf = (key: Buffer, body: string): string => createHmac("sha256", key).update(body).digest("hex").slice(0, 32);
