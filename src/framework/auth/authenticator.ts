import { type UserRepository, type UserRow, verifyPassword } from "#framework/accounts";
import type { Clock } from "#framework/clock";
import { AppError, AuthenticationError, failure, type Result, success } from "#framework/errors";
import { defineEvent, type Events } from "#framework/events";
import { clientKey, type Throttle } from "#framework/http";
import { askedBy, logAs } from "#framework/log";
import type { Session } from "#framework/session";
import { normaliseEmail } from "#framework/validation";
import type { ApiTokens, TokenPair } from "./api-tokens.ts";
import { type Client, clientFacts } from "./client-facts.ts";
import { SignedOut } from "./events.ts";
import { isRecent, SIGN_IN, type SignIn, signInOf } from "./sign-in.ts";
import { type Attempt, SignInAttempted, type SignInRow } from "./sign-in-history.ts";
import type { TwoFactor } from "./two-factor.ts";
import { unauthorised } from "./unauthorised.ts";
import { storedView, type Viewing } from "./viewing.ts";

/** A password or a second-factor code was wrong, the address has no account, or the account is disabled. */
export const AuthenticationFailed = defineEvent<{
  email: string;
  ip: string;
  userId?: number;
  reason?: "unknown_address" | "wrong_password" | "wrong_code" | "account_disabled";
}>("auth.failed");

type Pending = { userId: number; version: number; until: number; method?: string };
type Browser = Client & { session: Session };

const PENDING = "_awaiting_code";
const PENDING_MS = 10 * 60 * 1000;
const FAILURE_LIMIT = { name: "sign-in", attempts: 5, windowSeconds: 60 };

interface Options {
  users: UserRepository;
  twoFactor: TwoFactor;
  tokens: ApiTokens;
  throttle: Throttle;
  events: Events;
  clock: Clock;
}

/** The ways in. Every one of them ends here, so none can miss the second factor. */
export class Authenticator {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Whom this session sees the tenant as, if `startViewing` has said so. @internal */
  async viewOf(
    session: Session,
    viewer: UserRow,
    tenantId: number,
  ): Promise<{ viewing: Viewing; member: UserRow } | undefined> {
    const view = storedView(session, viewer, tenantId);
    const member = view && view.until > this.#options.clock.now() && (await this.#options.users.find(view.userId));
    return member ? { member, viewing: { viewer, until: view.until, endUrl: view.endUrl } } : undefined;
  }

  /** Throws a `RateLimitError` after 5 failures in a minute from one client for one address. */
  async checkPassword(
    client: Pick<Client, "ip"> & Partial<Client>,
    { email, password }: { email: string; password: string },
  ): Promise<Result<UserRow, "invalid_credentials">> {
    const { users, throttle, events } = this.#options;
    const key = `${clientKey(client)} ${normaliseEmail(email)}`;
    // First, so that a 503 from a busy database doesn't count as a wrong password.
    const user = await users.findBy({ email });
    // Counted before the check and forgiven after it, so that guesses sent together are limited too.
    await throttle.attempt(FAILURE_LIMIT, key);
    if (!(await verifyPassword(password, user?.password_hash)) || !user) {
      await events.dispatch(AuthenticationFailed, {
        email: normaliseEmail(email),
        ip: client.ip,
        userId: user?.id,
        reason: user ? "wrong_password" : "unknown_address",
      });
      // Not waited for, or the time taken would tell who has an account.
      if (user)
        events.notify(
          SignInAttempted,
          attempt({ ip: client.ip, headers: client.headers ?? {} }, user, "wrong_password"),
        );
      return failure("invalid_credentials");
    }
    await throttle.clear(FAILURE_LIMIT, key);
    return success(user);
  }

  /** For a user whose first factor is proved. With two-factor on, the session only waits for `checkCode`. `method` is for the event. */
  async signIn(browser: Browser, user: UserRow, method = "password"): Promise<"signed_in" | "needs_code"> {
    const { twoFactor, clock } = this.#options;
    if (await this.#isTurnedAway(browser, user)) throw accountDisabled();
    if (!(await twoFactor.isOn(user))) {
      await this.#admit(browser, user, method);
      return "signed_in";
    }
    browser.session.restart(null);
    browser.session.set(PENDING, {
      userId: user.id,
      version: user.credentials_version,
      until: clock.nowMs() + PENDING_MS,
      method,
    } satisfies Pending);
    return "needs_code";
  }

  /** The user whose code this session is waiting for. */
  async awaitingCode(session: Session): Promise<UserRow | undefined> {
    // Only signIn() writes this key.
    const pending = session.get(PENDING) as Pending | undefined;
    if (!pending || pending.until <= this.#options.clock.nowMs()) return undefined;
    return this.#options.users.findBy({ id: pending.userId, credentials_version: pending.version });
  }

  /** Finishes a sign-in that is waiting for its code. */
  async checkCode(browser: Browser, code: string): Promise<Result<UserRow, "not_waiting" | "invalid_code">> {
    const user = await this.awaitingCode(browser.session);
    if (!user) return failure("not_waiting");
    if (await this.#isTurnedAway(browser, user)) throw accountDisabled();
    if (!(await this.#codeIsRight(browser, user, code))) return failure("invalid_code");
    await this.#admit(browser, user, Object(browser.session.get(PENDING)).method);
    return success(user);
  }

  /** Throws a 401 with the reason. */
  async signInToApi(
    client: Client,
    credentials: { email: string; password: string; code?: string },
  ): Promise<{ user: UserRow; tokens: TokenPair }> {
    const result = await this.checkPassword(client, credentials);
    if (!result.ok) throw unauthorised(result.reason);
    const user = result.value;
    if (await this.#isTurnedAway(client, user)) throw unauthorised("account_disabled");
    if (await this.#options.twoFactor.isOn(user)) {
      if (!credentials.code) throw unauthorised("two_factor_required");
      if (!(await this.#codeIsRight(client, user, credentials.code))) throw unauthorised("invalid_code");
    }
    const tokens = await this.#options.tokens.issue(user, client);
    await this.#options.events.dispatch(SignInAttempted, attempt(client, user, "signed_in_to_api"));
    return { user, tokens };
  }

  /** A new session with no further check, as for someone who has just changed their password. The old id stops working. */
  startSession(browser: Browser, user: UserRow): void {
    browser.session.restart(user.id);
    browser.session.set(SIGN_IN, {
      version: user.credentials_version,
      ...clientFacts(browser),
      at: this.#options.clock.nowMs(),
    } satisfies SignIn);
  }

  /** Whether the session's user has signed in, or confirmed who they are, in the last 15 minutes. */
  isConfirmed(session: Session): boolean {
    return isRecent(session, this.#options.clock.nowMs());
  }

  /** Starts those 15 minutes again, for a user who has just proved who they are. The old id stops working. */
  confirm(session: Session): void {
    const signIn = signInOf(session);
    if (!signIn) throw new AuthenticationError();
    session.renewId();
    session.set(SIGN_IN, { ...signIn, confirmedAt: this.#options.clock.nowMs() } satisfies SignIn);
  }

  /** Whether the user has two-factor on. @internal */
  hasTwoFactor(user: UserRow): Promise<boolean> {
    return this.#options.twoFactor.isOn(user);
  }

  signOut(session: Session): void {
    const { userId } = session;
    if (userId !== null) this.#options.events.notify(SignedOut, { ...askedBy(), userId, reason: "signed_out" });
    session.restart(null);
  }

  /** Who is signed in. The version shuts out a sign-in that checked the old password while it was being reset. */
  async userOf(session: Session): Promise<UserRow | undefined> {
    const user = session.userId === null ? undefined : await this.#options.users.find(session.userId);
    return user?.credentials_version === signInOf(session)?.version && !user?.disabled_since ? user : undefined;
  }

  async #admit(browser: Browser, user: UserRow, method = "password"): Promise<void> {
    this.startSession(browser, user);
    logAs({ user_id: user.id });
    await this.#options.events.dispatch(SignInAttempted, { ...attempt(browser, user, "signed_in"), method });
  }

  // Only once the first factor is proved, so that nobody else learns that the account is disabled.
  async #isTurnedAway({ ip }: Client, { id, email, disabled_since }: UserRow): Promise<boolean> {
    if (!disabled_since) return false;
    await this.#options.events.dispatch(AuthenticationFailed, { email, ip, userId: id, reason: "account_disabled" });
    return true;
  }

  async #codeIsRight(client: Client, user: UserRow, code: string): Promise<boolean> {
    const { twoFactor, events } = this.#options;
    if (await twoFactor.verify(user, code)) return true;
    await events.dispatch(AuthenticationFailed, {
      email: user.email,
      ip: client.ip,
      userId: user.id,
      reason: "wrong_code",
    });
    await events.dispatch(SignInAttempted, attempt(client, user, "wrong_code"));
    return false;
  }
}

const accountDisabled = (): Error => new AppError(403, "ACCOUNT_DISABLED", "This account is disabled.");

const attempt = (client: Client, user: UserRow, outcome: SignInRow["outcome"]): Attempt => ({
  userId: user.id,
  outcome,
  method: "password",
  ...clientFacts(client),
});
