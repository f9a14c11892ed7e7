import { z } from "zod";
import type { Database } from "#framework/database";
import { ConflictError, ForbiddenError, failure, type Result, success } from "#framework/errors";
import { defineEvent, type Events } from "#framework/events";
import type { EmailService, Mail } from "#framework/mail";
import { emailAddress, singleLine, validate } from "#framework/validation";
import { AccountTokens } from "./account-tokens.ts";
import type { TenantRow, UserRow } from "./models.ts";
import { hashPassword, newPassword } from "./passwords.ts";
import type { UserRepository } from "./user-repository.ts";
import type { Workspaces } from "./workspaces.ts";

/** Dispatched inside the transaction that creates the user and their tenant. */
export const UserRegistered = defineEvent<{ userId: number; tenantId: number }>("user.registered");

const TTL_HOURS = 24;
const Registration = z.object({ name: singleLine(100), email: emailAddress(), password: newPassword() });

/** The refusal of a sign-up where only invited people may. @internal */
export const notInvited = (): Error =>
  new ForbiddenError("Only invited people can sign up. Follow the link in your invitation, or ask for one.");

interface Signup {
  name: string;
  company: string;
  email: string;
  /** The language of the mails, and then the user's own. */
  locale?: string;
  time_zone?: string;
}

interface Options {
  db: Database;
  events: Events;
  users: UserRepository;
  workspaces: Workspaces;
  email: EmailService;
  mails: { verify: Mail<{ token: string; ttlHours: number }>; alreadyRegistered: Mail<{ name: string }> };
  /** Refuses every sign-up, and links that were sent earlier. Invitations still make accounts. */
  onlyInvited?: boolean;
}

/** Signing up, in two steps. Nothing is created, and no password is chosen, until the address is proved. */
export class SignupService {
  readonly #options: Options;
  readonly #tokens: AccountTokens<Omit<Signup, "email">>;

  constructor(options: Options) {
    this.#options = options;
    this.#tokens = new AccountTokens(options.db, "signup", TTL_HOURS * 3600);
  }

  /** Throws a 403 if only invited people may sign up. Each of the steps below does. */
  checkOpen(): void {
    if (this.#options.onlyInvited) throw notInvited();
  }

  /** Mails a link, or tells the address's owner that they have an account. The result is the same for both. */
  async request({
    name,
    company,
    email: typed,
    locale,
    time_zone,
  }: Signup): Promise<Result<undefined, "invalid_email">> {
    this.checkOpen();
    const { db, users, email, mails } = this.#options;
    const { data: address } = emailAddress().safeParse(typed);
    if (address === undefined) return failure("invalid_email");
    const existing = await users.findBy({ email: address });
    await db.transaction(async () => {
      // A token is stored either way, so that both take the same time.
      const token = await this.#tokens.issue(address, { name, company, locale, time_zone });
      if (existing) await email.queue(mails.alreadyRegistered, address, { name: existing.name }, { reader: existing });
      else await email.queue(mails.verify, address, { token, ttlHours: TTL_HOURS }, { reader: { locale } });
    });
    return success(undefined);
  }

  /** The sign-up that a link stands for. Looking uses nothing up. */
  async find(token: string): Promise<Signup | undefined> {
    this.checkOpen();
    const found = await this.#tokens.find(token);
    return found && { ...found.data, email: found.email };
  }

  /**
   * Creates a user at once, in no workspace, for an API that demands it. Nothing proves that the address is theirs, and
   * the answer tells whether it has an account. `also` commits with it, to set columns of the app's own.
   */
  async register(
    given: Omit<Signup, "company"> & { password: string },
    also?: (user: UserRow) => Promise<unknown>,
  ): Promise<UserRow> {
    this.checkOpen();
    const { db, users } = this.#options;
    const { password, ...values } = await validate(Registration, given);
    const password_hash = await hashPassword(password);
    const create = async (): Promise<UserRow> => {
      const user = await users.create({ ...values, locale: given.locale, time_zone: given.time_zone, password_hash });
      await also?.(user);
      return user;
    };
    return db.transaction(create, { attempts: 3 });
  }

  /** Creates the user and their tenant. */
  async complete(
    token: string,
    password: string,
  ): Promise<Result<{ user: UserRow; tenant: TenantRow }, "invalid_token" | "invalid_password">> {
    const { db, users, workspaces } = this.#options;
    const signup = await this.find(token);
    if (!signup) return failure("invalid_token");
    if (!newPassword().safeParse(password).success) return failure("invalid_password");
    const password_hash = await hashPassword(password);
    const create = async (): ReturnType<SignupService["complete"]> => {
      await this.#tokens.lockAllFor(signup.email);
      if (!(await this.#tokens.redeem(token))) return failure("invalid_token");
      const { name, email, locale, time_zone } = signup;
      const user = await users.create({ name, email, locale, time_zone, password_hash });
      const tenant = await workspaces.create(signup.company, user);
      await this.#tokens.revokeAllFor(signup.email);
      await this.#options.events.dispatch(UserRegistered, { userId: user.id, tenantId: tenant.id });
      return success({ user, tenant });
    };
    return db.transaction(create, { attempts: 3 }).catch((error) => {
      // Another link for the same address got there first.
      if (error instanceof ConflictError) return failure("invalid_token");
      throw error;
    });
  }
}
