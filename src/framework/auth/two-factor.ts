import { hash, randomBytes, randomUUID, timingSafeEqual } from "node:crypto";
import { type CredentialChange, CredentialsChanged, Membership, User, type UserRow } from "#framework/accounts";
import { type AppKeys, type DerivedKeys, decryptWithAny, deriveKeys, encrypt, type Resealed } from "#framework/config";
import { column, type Database, resealColumn } from "#framework/database";
import { ConflictError, importOptional } from "#framework/errors";
import type { Throttle } from "#framework/http";
import { defineModel, type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { type Html, raw } from "#framework/view";
import { base32, STEP_MS, totp } from "./totp.ts";

export const TwoFactorSecret = defineModel({
  table: "two_factor_secrets",
  columns: {
    id: column.id(),
    user_id: column.references(User, { onDelete: "cascade" }),
    secret: column.string(255).hidden(),
    confirmed: column.boolean(),
    /** Codes up to this time step are spent. */
    last_step: column.integer(),
  },
  unique: [["user_id"]],
});

export const RecoveryCode = defineModel({
  table: "recovery_codes",
  columns: {
    id: column.id(),
    user_id: column.references(User, { onDelete: "cascade" }),
    code_hash: column.string(64).hidden(),
  },
});

// For each user, whoever is asking: six digits don't survive guesses from many addresses.
const LIMITS = [
  { name: "two-factor", attempts: 5, windowSeconds: 60 },
  { name: "two-factor-daily", attempts: 50, windowSeconds: 24 * 60 * 60 },
];

const tidy = (code: string): string => code.replace(/[\s-]/g, "").toUpperCase();

const newCodes = (): string[] =>
  Array.from({ length: 10 }, () =>
    base32(randomBytes(10))
      .toLowerCase()
      .replace(/.{4}\B/g, "$&-"),
  );

/** `TwoFactor.isOn`, for code that has no keys. @internal */
export const hasTwoFactor = (db: Database, { id }: UserRow): Promise<boolean> =>
  new Repository(db, TwoFactorSecret).query().where({ user_id: id, confirmed: true }).exists();

/** Codes from an authenticator app, and recovery codes. Each works once. */
export class TwoFactor {
  readonly #db: Database;
  readonly #throttle: Throttle;
  readonly #keys: DerivedKeys;
  readonly #issuer: string;

  constructor({
    db,
    throttle,
    appKey,
    appName,
  }: { db: Database; throttle: Throttle; appKey: AppKeys; appName: string }) {
    this.#db = db;
    this.#throttle = throttle;
    this.#keys = deriveKeys(appKey, "two-factor secrets");
    this.#issuer = appName;
  }

  isOn(user: UserRow): Promise<boolean> {
    return hasTwoFactor(this.#db, user);
  }

  /** The ids of a tenant's members who have it off. */
  async lackingIn(tenant: TenantRef): Promise<Set<number>> {
    const having = new Repository(this.#db, TwoFactorSecret).query().where("confirmed", true).select("user_id");
    const members = new TenantRepository(this.#db, Membership).forTenant(tenant).query();
    return new Set(await members.whereNotIn("user_id", having).pluck("user_id"));
  }

  recoveryCodesLeft(user: UserRow): Promise<number> {
    return this.#codesOf(user).count();
  }

  /** Makes a secret, unless there is one. It guards nothing until `confirm`. */
  async begin(user: UserRow): Promise<void> {
    await this.#secretOf(user).where("confirmed", false).delete();
    const secret = encrypt(this.#keys[0], String(user.id), randomBytes(20).toString("hex"));
    await this.#secretOf(user).upsert([{ user_id: user.id, secret, confirmed: false, last_step: 0 }], {
      by: ["user_id"],
      update: [],
    });
  }

  /** What the app needs, as a QR code and as text. Only until `confirm`. */
  async setUp(user: UserRow): Promise<{ secret: string; uri: string; qrCode: Html } | undefined> {
    const bytes = await this.#read(user, false);
    if (!bytes) return undefined;
    const [secret, issuer] = [base32(bytes), encodeURIComponent(this.#issuer)];
    const uri = `otpauth://totp/${issuer}:${encodeURIComponent(user.email)}?secret=${secret}&issuer=${issuer}`;
    const { renderSVG } = await importOptional("uqr", () => import("uqr"));
    // The picture holds only squares, and none of the text.
    return { secret, uri, qrCode: raw(renderSVG(uri, { border: 4, ecc: "M" })) };
  }

  /** Turns it on if the code is right, and gives the recovery codes, which can't be shown again. */
  async confirm(user: UserRow, code: string): Promise<string[] | undefined> {
    const codes = newCodes();
    const turnOn = async (): Promise<boolean> => {
      if (!(await this.#spend(user, tidy(code), false))) return false;
      await this.#storeCodes(user, codes);
      await this.#changed(user, "two_factor_on");
      return true;
    };
    return (await this.#limited(user, () => this.#db.transaction(turnOn))) ? codes : undefined;
  }

  /** Gives ten new recovery codes in place of the old ones. The caller has checked who is asking. */
  renewRecoveryCodes(user: UserRow): Promise<string[]> {
    return this.#db.transaction(async () => {
      // The lock keeps two renewals at once from leaving both sets.
      if (!(await this.#secretOf(user).where("confirmed", true).lock().first()))
        throw new ConflictError("Two-factor is not on.");
      const codes = newCodes();
      await this.#storeCodes(user, codes);
      await this.#changed(user, "recovery_codes");
      return codes;
    });
  }

  /** Checks a code of either kind, and uses it up. Throws a `RateLimitError` after too many wrong ones. */
  verify(user: UserRow, typed: string): Promise<boolean> {
    const code = tidy(typed);
    return this.#limited(
      user,
      async () =>
        (await this.#spend(user, code, true)) ||
        (await this.#codesOf(user).where("code_hash", hash("sha256", code)).delete()) > 0,
      // A recovery code can't be guessed, so someone else's wrong codes don't shut it out for the day.
      /^\d{6}$/.test(code) ? LIMITS : LIMITS.slice(0, 1),
    );
  }

  /** Also forgives wrong codes, which would stand in the way of setting it up again. */
  async turnOff(user: UserRow): Promise<void> {
    await this.#db.transaction(async () => {
      const wasOn = await this.isOn(user);
      await this.#secretOf(user).delete();
      await this.#codesOf(user).delete();
      if (wasOn) await this.#changed(user, "two_factor_off");
    });
    await this.#forgive(user);
  }

  /** For `key:rotate`. @internal */
  reseal(): Promise<Resealed> {
    const reseal = (stored: string, userId: string): string | undefined => {
      const opened = decryptWithAny(this.#keys, userId, stored);
      return opened && (opened.isCurrent ? stored : encrypt(this.#keys[0], userId, opened.text));
    };
    return resealColumn(this.#db, { table: TwoFactorSecret.table, column: "secret", context: "user_id", reseal });
  }

  async #storeCodes(user: UserRow, codes: string[]): Promise<void> {
    await this.#codesOf(user).delete();
    await this.#codesOf(user).insertMany(
      codes.map((each) => ({ user_id: user.id, code_hash: hash("sha256", tidy(each)) })),
    );
  }

  async #changed(user: UserRow, change: CredentialChange): Promise<void> {
    // A workspace may require two-factor, and whether the user has it is cached under this stamp.
    await new Repository(this.#db, User).query().where("id", user.id).update({ access_stamp: randomUUID() });
    await this.#db.events?.dispatch(CredentialsChanged, { userId: user.id, change });
  }

  async #limited(user: UserRow, check: () => Promise<boolean>, limits = LIMITS): Promise<boolean> {
    for (const limit of limits) await this.#throttle.attempt(limit, String(user.id));
    if (!(await check())) return false;
    await this.#forgive(user);
    return true;
  }

  async #forgive(user: UserRow): Promise<void> {
    for (const limit of LIMITS) await this.#throttle.clear(limit, String(user.id));
  }

  // A step either side allows for a phone whose clock is off.
  async #spend(user: UserRow, code: string, confirmed: boolean): Promise<boolean> {
    const secret = /^\d{6}$/.test(code) ? await this.#read(user, confirmed) : undefined;
    if (!secret) return false;
    const now = Math.floor(this.#db.clock.nowMs() / STEP_MS);
    const step = [now + 1, now, now - 1].find((each) =>
      timingSafeEqual(Buffer.from(totp(secret, each * STEP_MS)), Buffer.from(code)),
    );
    if (step === undefined) return false;
    return (
      (await this.#secretOf(user)
        .where({ confirmed })
        .where("last_step", "<", step)
        .update({ last_step: step, confirmed: true })) === 1
    );
  }

  async #read(user: UserRow, confirmed: boolean): Promise<Buffer | undefined> {
    const row = await this.#secretOf(user).where({ confirmed }).first();
    const hex = row && decryptWithAny(this.#keys, String(user.id), row.secret)?.text;
    return hex ? Buffer.from(hex, "hex") : undefined;
  }

  #secretOf(user: UserRow): Query<typeof TwoFactorSecret> {
    return new Repository(this.#db, TwoFactorSecret).query().where("user_id", user.id);
  }

  #codesOf(user: UserRow): Query<typeof RecoveryCode> {
    return new Repository(this.#db, RecoveryCode).query().where("user_id", user.id);
  }
}
