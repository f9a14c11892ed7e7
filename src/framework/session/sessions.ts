import { hash } from "node:crypto";
import type { Clock } from "#framework/clock";
import { type AppKeys, deriveKey, keyList } from "#framework/config";
import { AuthenticationError } from "#framework/errors";
import type { Events } from "#framework/events";
import {
  combine,
  defineMiddleware,
  type Middleware,
  markOf,
  type Next,
  type Request,
  type Response,
  redirect,
} from "#framework/http";
import { askedBy } from "#framework/log";
import { csrfProtection, SAFE_METHODS } from "./csrf.ts";
import { Drafts } from "./drafts.ts";
import { SessionCreated, SessionDestroyed } from "./events.ts";
import { oncePerKey } from "./idempotency.ts";
import { DAY_SECONDS, DEFAULT_LIFETIMES, type SessionLifetimes } from "./lifetimes.ts";
import { type Outcome, responseOf } from "./once.ts";
import { unlessReloaded } from "./reloads.ts";
import { type SealedStore, sealedStore } from "./sealed-store.ts";
import { Session } from "./session.ts";
import type { SessionStore } from "./store.ts";
import { oncePerForm, type SessionAfter } from "./submissions.ts";

const STARTED = "_started";
const DEFAULT_NAME = "session";

interface Options {
  store: SessionStore;
  clock: Clock;
  events: Events;
  appKey: AppKeys;
  url: string;
  /** 14 days unused and 90 in all, if it is left out. */
  lifetimes?: SessionLifetimes;
  /**
   * The cookie's name over http, where apps on one host share their cookies whatever their ports. A session under the
   * default name, `session`, carries over.
   */
  cookieName?: string;
}

type WithSession = { session: Session };

const keyOf = (id: string): string => hash("sha256", id);

/** A `cookieName` that differs between apps on one host: by the port, or where the system picks that, by the key. */
export function ownCookieName({ url, appKey }: { url: string; appKey: AppKeys }): string {
  const { port } = new URL(url);
  if (port === "") return DEFAULT_NAME;
  const oldest = keyList(appKey).at(-1) ?? "";
  return `${DEFAULT_NAME}_${port === "0" ? deriveKey(oldest, "cookie name").toString("hex", 0, 4) : port}`;
}

/** Opens and saves server-side sessions. One ends when it has gone unused, or has lasted, as long as it may. */
export class Sessions {
  readonly cookieName: string;
  readonly #store: SessionStore;
  readonly #clock: Clock;
  readonly #appKey: AppKeys;
  readonly #lifetimes: SessionLifetimes;
  readonly #secure: boolean;

  /** Adds `request.session`, checks the CSRF token of any change, and saves the session unless the route throws. */
  readonly middleware: Middleware<{ session: Session }>;
  readonly #events: Events;
  readonly #sealed: SealedStore;
  readonly #drafts: Drafts;

  constructor({
    store,
    clock,
    events,
    appKey,
    url,
    cookieName = DEFAULT_NAME,
    lifetimes = DEFAULT_LIFETIMES,
  }: Options) {
    this.#store = store;
    this.#events = events;
    this.#clock = clock;
    this.#appKey = appKey;
    this.#lifetimes = lifetimes;
    this.#secure = url.startsWith("https:");
    // Browsers let no other subdomain set a cookie with this prefix.
    this.cookieName = this.#secure ? "__Host-session" : cookieName;
    this.#sealed = sealedStore({ store, clock, appKey });
    this.#drafts = new Drafts({ sealed: this.#sealed, clock, cookieName: this.cookieName, secure: this.#secure });

    const opening = defineMiddleware("session", async (request, next: Next<WithSession>) => {
      const cookie = request.cookie(this.cookieName) ?? (this.#secure ? undefined : request.cookie(DEFAULT_NAME));
      const sent = request.isForm && !SAFE_METHODS.includes(request.method) ? await request.rawBody() : undefined;
      const mark = markOf(sent);
      if (!mark) return this.#run(request, cookie, next);
      const hasToken = new Session(appKey, cookie, undefined).hasCsrfToken(Object(sent)._csrf);
      // Before anything that needs the database, so that a form which finds it busy or away still shows what was typed.
      if (hasToken) request.trustedForm = sent;
      if (hasToken && Object(sent)._discard) return this.#drafts.discard(request, sent, mark);
      return oncePerForm(this.#sealed, request, sent, {
        cookie,
        hasToken,
        replay: (outcome) => this.#replay(outcome),
        run: async () => {
          const guarded: Next<WithSession> = (adds) => unlessReloaded(request, adds.session, sent, () => next(adds));
          const response = await this.#run(request, cookie, hasToken ? guarded : next);
          // Running has put it there.
          const { session } = request as Request<WithSession>;
          const { id, userId } = session.snapshot();
          if (userId !== null && response.status < 400) await this.#drafts.settle(request, sent, mark, response);
          return { response, session: { id, userId, flashes: session.peekFlashes() } };
        },
      });
    });
    this.middleware = combine(opening, csrfProtection({ events, url, toSignIn: (request) => this.toSignIn(request) }));
  }

  /** Answers a change from someone whose session has ended. They sign in, and find what they typed. @internal */
  async toSignIn(request: Request<WithSession>): Promise<Response> {
    const text = "You were signed out, so that change was not saved.";
    const mark = markOf(request.trustedForm);
    const signIn = (next?: string): string => request.url("login", { next });
    const response = mark ? await this.#drafts.keep(request, request.trustedForm, mark, signIn) : redirect(signIn());
    // What can't be kept is shown with the error, to be copied.
    if (!response) throw new AuthenticationError(text);
    request.session.flash({ kind: "error", text: request.t.message(text) });
    return response;
  }

  /** Sends a signed-in user to a route that asks who they are. Back on their form's page, they find what they typed. @internal */
  async toConfirmation(request: Request, route: string): Promise<Response | undefined> {
    const mark = markOf(request.trustedForm);
    const confirm = (next?: string): string => request.url(route, { next });
    if (mark) return this.#drafts.keep(request, request.trustedForm, mark, confirm, "confirming");
    return redirect(confirm(SAFE_METHODS.includes(request.method) ? request.path + request.search : undefined));
  }

  /** Runs an API call once for each of a caller's `Idempotency-Key`s. `guards.token` does this. @internal */
  idempotent(request: Request, caller: string, run: () => Response | Promise<Response>): Response | Promise<Response> {
    const applies = request.headers["idempotency-key"] !== undefined && !SAFE_METHODS.includes(request.method);
    return applies ? oncePerKey(this.#sealed, request, caller, run) : run();
  }

  async open(cookie: string | undefined): Promise<Session> {
    if (!cookie || !/^[\w-]{43}$/.test(cookie)) return new Session(this.#appKey, undefined, undefined);
    const stored = await this.#store.read(keyOf(cookie));
    const session = new Session(this.#appKey, cookie, stored);
    if (!stored || this.#isLive(stored.expiresAt, session.get(STARTED))) return session;
    await this.#end(cookie, stored.userId, "expired");
    return new Session(this.#appKey, cookie, undefined);
  }

  /** Writes what has changed, and puts the cookie on `response` if it is new or has been extended. */
  async save(session: Session, response: Response): Promise<void> {
    if (session.userId !== null && session.get(STARTED) === undefined) session.set(STARTED, this.#clock.nowMs());
    const { id, userId, data } = session.snapshot();
    if (id === undefined) return;
    const { id: openedId, stored } = session.opened;
    const { idleSeconds } = this.#lifetimes;
    const expiresAt = this.#clock.after(idleSeconds);
    let setCookie = id !== openedId;
    if (stored && !setCookie) {
      // Moved in steps, to spare most requests a write. It moves back if the setting has been lowered.
      const stepMs = Math.min(DAY_SECONDS, idleSeconds / 14) * 1000;
      setCookie = Math.abs(expiresAt.getTime() - stored.expiresAt.getTime()) > stepMs;
      const changed = data !== stored.data;
      if (changed || setCookie) {
        await this.#store.update(keyOf(id), { ...(changed && { data }), ...(setCookie && { expiresAt }) });
      }
    } else {
      if (stored && openedId) await this.#end(openedId, stored.userId, "replaced");
      if (userId !== null || data !== "{}") {
        await this.#store.create(keyOf(id), { userId, data, expiresAt });
        await this.#events.dispatch(SessionCreated, { ...askedBy(), userId });
      }
    }
    if (setCookie) this.#setCookie(response, id);
  }

  /** Clears expired sessions out of the store. */
  async prune(): Promise<void> {
    await this.#store.deleteExpired?.(this.#clock.now());
  }

  /** A user's live sessions, with their values, and which of them is `own`. */
  async listOf(
    userId: number,
    own: Session,
  ): Promise<{ key: string; values: Record<string, unknown>; isCurrent: boolean }[]> {
    return [...(await this.#store.allOf(userId))].flatMap(([key, { data, expiresAt }]) => {
      const values = JSON.parse(data);
      const isCurrent = key === keyOf(own.opened.id ?? "");
      return this.#isLive(expiresAt, values[STARTED]) ? [{ key, values, isCurrent }] : [];
    });
  }

  /** Ends the session with a `key` from `listOf`. False if the user has no such one. */
  async endOneOf(userId: number, key: string): Promise<boolean> {
    if ((await this.#store.read(key))?.userId !== userId) return false;
    await this.#store.delete(key);
    await this.#events.dispatch(SessionDestroyed, { ...askedBy(), userId, reason: "revoked" });
    return true;
  }

  /** Signs a user out everywhere. */
  async endAllOf(userId: number): Promise<void> {
    await this.#store.deleteAllOf(userId);
    await this.#events.dispatch(SessionDestroyed, { ...askedBy(), userId, reason: "revoked" });
  }

  async #run(request: Request, cookie: string | undefined, next: Next<WithSession>): Promise<Response> {
    const session = await this.open(cookie);
    // A message's button that was refused, such as Undo, is still there on the page that says why.
    const { offered } = session;
    if (offered?.action && request.form.wasSentTo("POST", offered.action.url)) session.flash(offered);
    const mayRestore = request.method === "GET" && this.#drafts.areHeldBy(request);
    const response = await (mayRestore
      ? this.#drafts.restoring(request, session.userId, () => next({ session }))
      : next({ session }));
    await this.save(session, response);
    // The cookie under the default name stays, since it may be another app's.
    const isMoving = session.opened.stored && request.cookie(this.cookieName) === undefined;
    if (isMoving && cookie && session.snapshot().id === cookie) this.#setCookie(response, cookie);
    response.headers["cache-control"] ??= "no-store";
    return response;
  }

  // The browser may have loaded the first answer's next page, and used up its messages, before it gave that up.
  async #replay(outcome: Outcome<SessionAfter>): Promise<Response | undefined> {
    const { id, userId, flashes } = outcome.extra;
    const session = await this.open(id);
    if (session.userId !== userId) return undefined;
    const response = responseOf(outcome);
    if (session.peekFlashes().length === 0) for (const flash of flashes) session.flash(flash);
    await this.save(session, response);
    return response;
  }

  // A guest's session has no start, and one from before sessions had any gets it when it is next saved.
  #isLive(expiresAt: Date, startedMs: unknown): boolean {
    const now = this.#clock.nowMs();
    const isTooOld = typeof startedMs === "number" && now - startedMs >= this.#lifetimes.maxSeconds * 1000;
    return expiresAt.getTime() > now && !isTooOld;
  }

  #setCookie(response: Response, id: string): void {
    response.cookie(this.cookieName, id, { secure: this.#secure, maxAgeSeconds: this.#lifetimes.idleSeconds });
  }

  async #end(id: string, userId: number | null, reason: "replaced" | "expired"): Promise<void> {
    await this.#store.delete(keyOf(id));
    await this.#events.dispatch(SessionDestroyed, { ...askedBy(), userId, reason });
  }
}
