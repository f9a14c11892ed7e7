import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { type AppKeys, keyList } from "#framework/config";
import type { StoredSession } from "./store.ts";

/** A message for the next page that is shown. `action` is a button that posts to a URL, such as an undo. */
export interface Flash {
  kind: "success" | "info" | "error";
  text: string;
  action?: { label: string; url: string };
}

const MAX_FLASHES = 5;
const OFFERED = "_offered";

/** One visitor's session, for the length of a request. Values must survive JSON. */
export class Session {
  /** The cookie that the request came with, and what was stored under it. */
  readonly opened: { readonly id: string | undefined; readonly stored: StoredSession | undefined };
  readonly #appKeys: AppKeys;
  #id: string | undefined;
  #csrfToken: string | undefined;
  #userId: number | null;
  #data: Map<string, unknown>;

  constructor(appKeys: AppKeys, id: string | undefined, stored: StoredSession | undefined) {
    this.opened = { id, stored };
    this.#appKeys = appKeys;
    this.#id = id;
    this.#userId = stored?.userId ?? null;
    this.#data = new Map(stored ? Object.entries(JSON.parse(stored.data)) : []);
  }

  get userId(): number | null {
    return this.#userId;
  }

  /** The value for forms' `_csrf` field. It is derived from the cookie, so showing a form stores nothing. */
  get csrfToken(): string {
    this.#csrfToken ??= this.#tokenUnder(keyList(this.#appKeys)[0]);
    return this.#csrfToken;
  }

  /** Whether this is the session's token, which may be from before a change of key. @internal */
  hasCsrfToken(sent: unknown): boolean {
    const given = Buffer.from(typeof sent === "string" ? sent : "");
    return keyList(this.#appKeys).some((key) => {
      const expected = Buffer.from(this.#tokenUnder(key));
      return given.length === expected.length && timingSafeEqual(given, expected);
    });
  }

  get(key: string): unknown {
    return this.#data.get(key);
  }

  set(key: string, value: unknown): void {
    this.#ensureId();
    this.#data.set(key, value);
  }

  delete(key: string): void {
    this.#data.delete(key);
  }

  flash(message: Flash): void {
    this.set("_flashes", [...this.peekFlashes(), message].slice(-MAX_FLASHES));
  }

  /** The waiting messages, which stay. */
  peekFlashes(): Flash[] {
    // Only flash() writes this key.
    return (this.get("_flashes") ?? []) as Flash[];
  }

  /** The waiting messages. Taking them removes them. */
  takeFlashes(): Flash[] {
    const messages = this.peekFlashes();
    this.delete("_flashes");
    const offered = messages.findLast(({ action }) => action);
    if (offered) this.set(OFFERED, offered);
    return messages;
  }

  /** The last message with a button that was shown. @internal */
  get offered(): Flash | undefined {
    // Only takeFlashes() writes this key.
    return this.get(OFFERED) as Flash | undefined;
  }

  /** Ends this session and starts an empty one under a new id, for a user or for nobody. */
  restart(userId: number | null): void {
    this.renewId();
    this.#userId = userId;
    this.#data = new Map();
  }

  /** Goes on under a new id, so that a copy of the old cookie gains nothing from what follows. */
  renewId(): void {
    this.#id = undefined;
    this.#csrfToken = undefined;
    this.#ensureId();
  }

  /** What there is to save. A visitor who has needed no session has no `id`. */
  snapshot(): { id: string | undefined; userId: number | null; data: string } {
    return { id: this.#id, userId: this.#userId, data: JSON.stringify(Object.fromEntries(this.#data)) };
  }

  #tokenUnder(key: string): string {
    return createHmac("sha256", key).update(`csrf:${this.#ensureId()}`).digest("base64url");
  }

  #ensureId(): string {
    this.#id ??= randomBytes(32).toString("base64url");
    return this.#id;
  }
}
