import type { Database } from "#framework/database";
import { ConflictError, failure, type Result, success } from "#framework/errors";
import type { EmailService, Mail } from "#framework/mail";
import { normaliseEmail } from "#framework/validation";
import { AccountTokens, revokeTokensOf } from "./account-tokens.ts";
import type { UserRow } from "./models.ts";
import { type UserRepository, withEarlier } from "./user-repository.ts";

const TTL_MINUTES = 60;

interface Options {
  db: Database;
  users: UserRepository;
  email: EmailService;
  mails: {
    confirmEmail: Mail<{ token: string; ttlMinutes: number }>;
    emailChanged: Mail<{ name: string; email: string }>;
  };
}

/** Changing an address, once the new one is proved. The caller has checked the user's password. */
export class EmailChangeService {
  readonly #options: Options;
  readonly #tokens: AccountTokens<{ userId: number; from: string; version: number }>;

  constructor(options: Options) {
    this.#options = options;
    this.#tokens = new AccountTokens(options.db, "email_change", TTL_MINUTES * 60);
  }

  /** The link is mailed even to an address that is taken. Only its owner then learns that it is. */
  request(user: UserRow, address: string): Promise<void> {
    const { db, email, mails } = this.#options;
    return db.transaction(async () => {
      const token = await this.#tokens.issue(address, {
        userId: user.id,
        from: user.email,
        version: user.credentials_version,
      });
      await email.queue(
        mails.confirmEmail,
        normaliseEmail(address),
        { token, ttlMinutes: TTL_MINUTES },
        { reader: user },
      );
    });
  }

  /** The new address. A link works only for the user who asked, so one sent to a mistyped address gives nothing away. */
  async find(token: string, user: UserRow): Promise<string | undefined> {
    const found = await this.#tokens.find(token);
    const { userId, from, version } = found?.data ?? {};
    return userId === user.id && from === user.email && version === user.credentials_version ? found?.email : undefined;
  }

  /** The address that a live link was mailed to. Whoever has the link knows that already, and it tells of no account. */
  async addressOf(token: string): Promise<string | undefined> {
    return (await this.#tokens.find(token))?.email;
  }

  /** Changes the address, and tells the old one. The user's other links die, and stay dead if they change it back. */
  async complete(token: string, user: UserRow): Promise<Result<UserRow, "invalid_token" | "taken">> {
    const { db, users, email, mails } = this.#options;
    const address = await this.find(token, user);
    const change = async (): ReturnType<EmailChangeService["complete"]> => {
      if (address === undefined || !(await this.#tokens.redeem(token))) return failure("invalid_token");
      await revokeTokensOf(db, user.email);
      await this.#tokens.revokeWhere(({ userId }) => userId === user.id);
      const changes = { email: address, ...withEarlier(user, { email: user.email }) };
      const updated = await users.by(user).update(user.id, changes);
      await email.queue(mails.emailChanged, user.email, { name: user.name, email: address }, { reader: user });
      return success(updated);
    };
    return db
      .transaction(change, { attempts: 3 })
      .catch((error) => (error instanceof ConflictError ? failure("taken") : Promise.reject(error)));
  }
}
