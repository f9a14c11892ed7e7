import { hash, randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { parseCookie } from "cookie";
import type { Clock } from "#framework/clock";
import {
  clientKey,
  DROP_DRAFT,
  Form,
  type FormMark,
  READ_AS,
  type Request,
  type Response,
  redirect,
  typedFields,
  withUnseen,
} from "#framework/http";
import type { SealedEntry, SealedStore } from "./sealed-store.ts";

const KEPT_SECONDS = 30 * 60;
const MAX_BYTES = 256 * 1024;
const MAX_IN_A_BROWSER = 10;
const MAX_EACH_MINUTE = 20;

interface Draft {
  typed: object;
  /** The controls' own hidden fields, by which a list with nothing ticked is told from one that wasn't sent. */
  marks: object;
  userId: number | null;
  target: { method: string; path: string };
  version?: string;
  expiresMs?: number;
  shown?: true;
  /** Set if it was a confirmation that came between, and not the end of the session. */
  cause?: "confirming";
}

type HeldDraft = { id: string; entry: SealedEntry<Draft>; draft: Draft };

const asStored = (sent: unknown): unknown => JSON.parse(JSON.stringify(typedFields(sent)));

/** Starts the id of each of a page's drafts. */
const pageKey = (page: string): string => hash("sha256", page.split("?")[0] ?? "").slice(0, 12);

/** The address of one of a page's drafts, or with no `id`, of the page itself. */
function withDraft(address: string, id?: string): string {
  const [, path = "", search = ""] = /^([^?]*)\??(.*)$/s.exec(address) ?? [];
  const pairs = search.split("&").filter((pair) => pair !== "" && !pair.startsWith("_draft="));
  if (id) pairs.push(`_draft=${id}`);
  return pairs.length > 0 ? `${path}?${pairs.join("&")}` : path;
}

/** What was typed into a form whose session had ended or needed confirming, until its writer is back. Each draft has a cookie of its own. */
export class Drafts {
  readonly #sealed: SealedStore;
  readonly #clock: Clock;
  readonly #prefix: string;
  readonly #secure: boolean;
  /** The id of the draft that each request has made. */
  readonly #kept = new WeakMap<Request, string>();
  #recent = { minute: 0, byClient: new Map<string, number>() };

  constructor(parts: { sealed: SealedStore; clock: Clock; cookieName: string; secure: boolean }) {
    this.#sealed = parts.sealed;
    this.#clock = parts.clock;
    this.#prefix = `${parts.cookieName}_draft_`;
    this.#secure = parts.secure;
  }

  /**
   * Keeps a form's text, and redirects to `detour(next)`, where `next` is the address at which the text will be found.
   * `undefined` if a limit forbids it.
   */
  async keep(
    request: Request,
    sent: unknown,
    { id: formId, page, userId }: FormMark,
    detour: (next: string) => string,
    cause?: Draft["cause"],
  ): Promise<Response | undefined> {
    const typed = typedFields(sent);
    const isBare = Object.keys(typed).length === 0;
    // A bare button that waits for a confirmation is kept too, so that its page can point to it.
    if (isBare && !cause) return redirect(detour(page));
    const marks = Object.fromEntries(Object.entries(Object(sent)).filter(([name]) => name.startsWith(READ_AS)));
    const { _version, _draft } = Object(sent);
    const version = typeof _version === "string" ? _version : undefined;
    const content = JSON.stringify([typed, marks, version]);
    // A second click gives the same id, and so no second draft.
    const id = pageKey(page) + hash("sha256", formId + content).slice(0, 12);
    const others = this.#idsIn(request).filter((other) => other !== id && other !== _draft);
    if (Buffer.byteLength(content) > MAX_BYTES || others.length >= MAX_IN_A_BROWSER || !this.#admits(request))
      return isBare ? redirect(detour(page)) : undefined;
    const secret = randomBytes(24).toString("base64url");
    const target = { method: request.method, path: request.path };
    const expiresMs = this.#clock.after(KEPT_SECONDS).getTime();
    await this.#entry(secret).create({ typed, marks, userId, version, cause, target, expiresMs }, KEPT_SECONDS);
    const superseded = await this.#supersededBy(request, sent, page);
    const isOnlyOne = !others.some((other) => other.startsWith(pageKey(page)) && !superseded.includes(other));
    this.#kept.set(request, id);
    const response = redirect(detour(withDraft(page, isOnlyOne ? undefined : id)));
    await this.#drop(request, _draft, response);
    return response.cookie(this.#prefix + id, secret, { secure: this.#secure, maxAgeSeconds: KEPT_SECONDS });
  }

  /** Whether the browser has any. It costs no query. */
  areHeldBy(request: Request): boolean {
    return request.headers.cookie?.includes(this.#prefix) === true;
  }

  /** Shows a page, with its draft in its form if the user is the one who wrote it. The page's guards still decide. */
  async restoring(
    request: Request,
    userId: number | null,
    show: () => Response | Promise<Response>,
  ): Promise<Response> {
    const held = userId === null || request.form.refused ? [] : await this.#ofPage(request, request.path);
    const all = held.filter(({ draft }) => draft.userId === userId);
    const address = request.path + request.search;
    const asked = new URLSearchParams(request.search).get("_draft");
    if (asked?.startsWith(DROP_DRAFT) && !request.form.refused)
      return this.#leave(request, asked.slice(DROP_DRAFT.length), address);
    const chosen =
      asked === null ? (all.find(({ draft }) => !draft.shown) ?? all[0]) : all.find(({ id }) => id === asked);
    if (!chosen) return show();
    const { id, entry, draft } = chosen;
    // Each tab gets an address of its own, so that a reload shows the same draft.
    if (asked === null && all.length > 1) return redirect(withDraft(address, id));
    // The user's language is known only behind the guards, so the notice is worded when it is read.
    const errors = {
      get _() {
        const text = draft.cause
          ? "This is not done yet. Check it, and send it again."
          : "This is what you typed before you were signed out. It is not saved yet.";
        return [request.t.message(text)];
      },
    };
    const others = all.filter((other) => other !== chosen).map((other) => withDraft(address, other.id));
    request.form = new Form({ ...draft.typed, ...draft.marks }, errors, { ...draft, draft: { id, others } });
    request.shownAddress = withDraft(address);
    const response = await show();
    if (response.status !== 200) return response;
    if (!draft.shown && draft.expiresMs)
      await entry.update({ ...draft, shown: true }, (draft.expiresMs - this.#clock.nowMs()) / 1000);
    return withUnseen(request, response, request.form, draft.typed);
  }

  /** After a form has gone through: forgets the draft that it was showing, and those whose place it has taken. */
  async settle(request: Request, sent: unknown, { page }: FormMark, response: Response): Promise<void> {
    for (const id of new Set([Object(sent)._draft, ...(await this.#supersededBy(request, sent, page))]))
      if (id !== this.#kept.get(request)) await this.#drop(request, id, response);
  }

  /** Answers the button that discards a draft. The form's route doesn't run. */
  discard(request: Request, sent: unknown, { page }: FormMark): Promise<Response> {
    return this.#leave(request, Object(sent)._draft, page);
  }

  /**
   * The page's drafts that wait for a confirmation, and that this form makes out of date: the same one, or another
   * form's, which the user has chosen not to finish. Another tab's text for this form stays.
   */
  async #supersededBy(request: Request, sent: unknown, page: string): Promise<string[]> {
    const isOtherText = ({ target, typed }: Draft): boolean =>
      target.method === request.method && target.path === request.path && !isDeepStrictEqual(typed, asStored(sent));
    const held = await this.#ofPage(request, page);
    return held.filter(({ draft }) => draft.cause === "confirming" && !isOtherText(draft)).map(({ id }) => id);
  }

  async #leave(request: Request, id: unknown, page: string): Promise<Response> {
    const response = redirect(withDraft(page));
    await this.#drop(request, id, response);
    return response;
  }

  async #drop(request: Request, asked: unknown, response: Response): Promise<void> {
    const id = this.#idsIn(request).find((held) => held === asked);
    if (!id) return;
    const entry = this.#entryOf(request, id);
    // Reading finds an entry that was made under an earlier key.
    if (await entry.read()) await entry.delete();
    response.cookie(this.#prefix + id, "", { secure: this.#secure, maxAgeSeconds: 0 });
  }

  /** The browser's drafts of a page, oldest first, which is how it sends cookies. */
  async #ofPage(request: Request, page: string): Promise<HeldDraft[]> {
    const found: HeldDraft[] = [];
    for (const id of this.#idsIn(request).filter((id) => id.startsWith(pageKey(page)))) {
      const entry = this.#entryOf(request, id);
      const draft = await entry.read();
      if (draft) found.push({ id, entry, draft });
    }
    return found;
  }

  #idsIn({ headers }: Request): string[] {
    const names = Object.keys(parseCookie(headers.cookie ?? "")).filter((name) => name.startsWith(this.#prefix));
    const ids = names.map((name) => name.slice(this.#prefix.length)).filter((id) => /^[\da-f]+$/.test(id));
    // Tabs that are sent at the same moment can each add one past the limit.
    return ids.slice(0, 2 * MAX_IN_A_BROWSER);
  }

  #entryOf(request: Request, id: string): SealedEntry<Draft> {
    return this.#entry(request.cookie(this.#prefix + id) ?? "");
  }

  #entry(secret: string): SealedEntry<Draft> {
    return this.#sealed<Draft>("draft", secret);
  }

  // Nobody is signed in, so anyone can ask. Each process counts for itself.
  #admits(request: Request): boolean {
    const minute = Math.floor(this.#clock.nowMs() / 60_000);
    if (this.#recent.minute !== minute) this.#recent = { minute, byClient: new Map() };
    const { byClient } = this.#recent;
    const count = (byClient.get(clientKey(request)) ?? 0) + 1;
    byClient.set(clientKey(request), count);
    return count <= MAX_EACH_MINUTE;
  }
}
