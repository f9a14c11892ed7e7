import { hash, randomBytes } from "node:crypto";
import type { Clock } from "#framework/clock";
import { column, type Database } from "#framework/database";
import { defineModel, type Query, Repository } from "#framework/orm";
import { normaliseEmail } from "#framework/validation";

/** The hash of an emailed link's token. @internal */
export const AccountToken = defineModel({
  table: "account_tokens",
  columns: {
    id: column.string(64).primary(),
    purpose: column.string(64),
    email: column.string(254).normalise(normaliseEmail),
    data: column.json(),
    expires_at: column.datetime(),
  },
  indexes: [["email"], ["expires_at"]],
});

/** Deletes the expired tokens of every kind, and gives their number. */
export const pruneTokens = (db: Database): Promise<number> =>
  new Repository(db, AccountToken).query().where("expires_at", "<=", db.clock.now()).delete();

/** Deletes the tokens of every kind that were mailed to an address. */
export const revokeTokensOf = (db: Database, email: string): Promise<number> =>
  new Repository(db, AccountToken).query().where("email", email).delete();

/** The tokens in one kind of emailed link: expiring, single-use, and stored only as hashes. @internal */
export class AccountTokens<Data extends object> {
  readonly #rows: Query<typeof AccountToken>;
  readonly #clock: Clock;
  readonly #purpose: string;
  readonly #ttlSeconds: number;

  constructor(db: Database, purpose: string, ttlSeconds: number) {
    this.#rows = new Repository(db, AccountToken).query().where("purpose", purpose);
    this.#clock = db.clock;
    this.#purpose = purpose;
    this.#ttlSeconds = ttlSeconds;
  }

  async issue(email: string, data: Data): Promise<string> {
    const token = randomBytes(32).toString("base64url");
    const expires_at = this.#clock.after(this.#ttlSeconds);
    await this.#rows.insert({ id: hash("sha256", token), purpose: this.#purpose, email, data, expires_at });
    return token;
  }

  /** What a live token stands for. Looking uses nothing up. */
  async find(token: string): Promise<{ email: string; data: Data } | undefined> {
    const row = await this.#live(token).first();
    // Only issue() writes rows of this purpose.
    return row && { email: row.email, data: row.data as Data };
  }

  /** Uses a token up. Of several callers at once, one gets `true`. */
  async redeem(token: string): Promise<boolean> {
    return (await this.#live(token).delete()) === 1;
  }

  /**
   * The first step of a transaction that will `revokeAllFor`. Without it, two that each hold one token, or the user's
   * row, would wait for each other.
   */
  async lockAllFor(email: string): Promise<void> {
    await this.#rows.where("email", email).select("id").orderBy("id").lock().get();
  }

  async revokeAllFor(email: string): Promise<void> {
    await this.#rows.where("email", email).delete();
  }

  /** Reads every token of this kind, so it is for one that is rare and short-lived. */
  async revokeWhere(matches: (data: Data) => boolean): Promise<void> {
    // Only issue() writes rows of this purpose.
    const ids = (await this.#rows.get()).filter(({ data }) => matches(data as Data)).map(({ id }) => id);
    await this.#rows.whereIn("id", ids).delete();
  }

  #live(token: string): Query<typeof AccountToken> {
    return this.#rows.where("id", hash("sha256", token)).where("expires_at", ">", this.#clock.now());
  }
}
