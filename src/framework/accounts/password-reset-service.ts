import { setTimeout } from "node:timers/promises";
import type { Database } from "#framework/database";
import { ConflictError, failure, type Result, success } from "#framework/errors";
import type { EmailService, Mail } from "#framework/mail";
import { increment } from "#framework/orm";
import type { Sessions } from "#framework/session";
import { emailAddress } from "#framework/validation";
import { AccountTokens } from "./account-tokens.ts";
import { CredentialsChanged } from "./credentials-changed.ts";
import type { UserRow } from "./models.ts";
import { hashPassword, newPassword } from "./passwords.ts";
import type { UserRepository } from "./user-repository.ts";

const TTL_MINUTES = 60;
const ANSWER_MS = 150;

interface Options {
  db: Database;
  users: UserRepository;
  sessions: Sessions;
  email: EmailService;
  mails: { reset: Mail<{ name: string; token: string; ttlMinutes: number }> };
}

/** Choosing a new password through an emailed link. */
export class PasswordResetService {
  readonly #options: Options;
  readonly #tokens: AccountTokens<{ userId: number }>;

  constructor(options: Options) {
    this.#options = options;
    this.#tokens = new AccountTokens(options.db, "password_reset", TTL_MINUTES * 60);
  }

  /** Mails a link if the address has an account. The result is the same if it hasn't. `locale` is for a user who has none. */
  async request(typed: string, { locale }: { locale?: string } = {}): Promise<Result<undefined, "invalid_email">> {
    const { db, users, email, mails } = this.#options;
    const { data: address } = emailAddress().safeParse(typed);
    if (address === undefined) return failure("invalid_email");
    // Only a known address has a mail to write and queue, so both answers wait as long as that can take.
    const evenTime = setTimeout(ANSWER_MS);
    const user = await users.findBy({ email: address });
    if (user) {
      await db.transaction(async () => {
        const token = await this.tokenFor(user);
        await email.queue(
          mails.reset,
          address,
          { name: user.name, token, ttlMinutes: TTL_MINUTES },
          { reader: { ...user, locale: user.locale ?? locale } },
        );
      });
    }
    await evenTime;
    return success(undefined);
  }

  /** A link's token, for a caller that sends it in a mail of its own. It lasts 60 minutes. */
  tokenFor(user: UserRow): Promise<string> {
    return this.#tokens.issue(user.email, { userId: user.id });
  }

  /** The user whom a link is for. Looking uses nothing up. */
  async find(token: string): Promise<UserRow | undefined> {
    const found = await this.#tokens.find(token);
    if (!found) return undefined;
    return this.#options.users.findBy({ id: found.data.userId, email: found.email });
  }

  /** Sets the password, ends all the user's sessions, and voids their other links. `also` commits with it. */
  async complete(
    token: string,
    password: string,
    also?: (user: UserRow) => Promise<void>,
  ): Promise<Result<UserRow, "invalid_token" | "invalid_password">> {
    const { db } = this.#options;
    const user = await this.find(token);
    if (!user) return failure("invalid_token");
    if (!newPassword().safeParse(password).success) return failure("invalid_password");
    const password_hash = await hashPassword(password);
    const reset = async (): ReturnType<PasswordResetService["complete"]> => {
      await this.#tokens.lockAllFor(user.email);
      if (!(await this.#tokens.redeem(token))) return failure("invalid_token");
      await also?.(user);
      return success(await this.#store(user, password_hash));
    };
    return db.transaction(reset, { attempts: 3 });
  }

  /** The same without a link, for a user whose current password the caller has checked. */
  async change(user: UserRow, password: string): Promise<UserRow> {
    const password_hash = await hashPassword(password);
    const { db, users } = this.#options;
    const change = async (): Promise<UserRow> => {
      await this.#tokens.lockAllFor(user.email);
      // Or a request that began before a reset could undo it.
      const unchanged = await users
        .query()
        .where({ id: user.id, credentials_version: user.credentials_version })
        .lock()
        .first();
      if (!unchanged) throw new ConflictError("Your password was changed meanwhile. Sign in again.");
      return this.#store(user, password_hash);
    };
    return db.transaction(change, { attempts: 3 });
  }

  async #store(user: UserRow, password_hash: string): Promise<UserRow> {
    const { db, users, sessions } = this.#options;
    const updated = await users.update(user.id, { password_hash, credentials_version: increment(1) });
    await this.#tokens.revokeAllFor(user.email);
    await sessions.endAllOf(user.id);
    await db.events?.dispatch(CredentialsChanged, { userId: user.id, change: "password" });
    return updated;
  }
}
