import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { parseCookie } from "cookie";
import type { Languages, Phrase, Translator } from "#framework/i18n";
import type { Logger } from "#framework/log";
import { Form } from "../forms/form.ts";
import type { ErrorFormat } from "../middleware/error-format.ts";
import type { UrlValues } from "../routing/urls.ts";
import type { HttpSettings } from "../settings.ts";
import { bodyStream, tooLarge } from "./body-stream.ts";
import type { ByteBody } from "./byte-body.ts";
import { whyClosed } from "./dev-access.ts";
import type { IncomingFile, Multipart } from "./multipart.ts";
import { type FormFields, parseForm } from "./parse-input.ts";
import { FORM_TYPE, MULTIPART_TYPE, type ParsedBody, readBody } from "./read-body.ts";
import { translatorFor } from "./reader.ts";
import { ReceivedBytes } from "./received-bytes.ts";

/** A request, with whatever the route's pattern, middleware and options have added to it. */
export type Request<Adds = unknown> = HttpRequest & Adds;

/** A link at the top of every workspace page. */
export interface Link {
  readonly label: Phrase;
  /** The name of a route that takes only `{tenant_id}`. */
  readonly route: string;
  /** Hides the link from members without it. The route needs its own guard. */
  readonly permission?: string;
  /** Lower comes first. The default is 0. */
  readonly order?: number;
}

/** What all requests to one server share. */
export interface Site {
  settings: HttpSettings;
  appName: string;
  links: readonly Link[];
  languages: Languages;
  log: Logger;
  url(name: string, values?: UrlValues): string;
  absoluteUrl(name: string, values?: UrlValues): string;
  hasRoute(name: string): boolean;
  asset(path: string): string;
  clientAddress(raw: IncomingMessage): string;
  forwardedId(raw: IncomingMessage): string | undefined;
}

const BLANK_FORM = new Form();
const MAX_SKIPPED_BYTES = 1024 ** 3;

export class HttpRequest {
  /** A trusted proxy's `X-Request-ID`, or else a new one. */
  readonly id: string;
  readonly raw: IncomingMessage;
  /** As sent, or as a form's `_method` field says. */
  method: string;
  /** As sent: still percent-encoded, and without the query. */
  readonly path: string;
  /** The query as sent, with its `?`, or `""`. */
  readonly search: string;
  /** The pattern of the route that matched. */
  route: string | undefined;
  params: object = {};
  bodyLimitBytes: number;
  /** How many bytes of files the route takes in a multipart form. */
  fileBytes = 0;
  /** The route's `bytes` option. @internal */
  takesBytes: ByteBody | undefined;
  /** The route's own way to write errors. @internal */
  errorFormat: ErrorFormat | undefined;
  /** Set by `replyWith`. */
  replyHeaders: Record<string, string> | undefined;
  /** The refused submission, while a route's `form` method is showing it again. */
  form: Form = BLANK_FORM;
  /** The fields of a form that is known to come from one of the app's own pages. @internal */
  trustedForm: unknown;
  /** The address of the page that is being shown, where that isn't the request's own. @internal */
  shownAddress: string | undefined;
  /** The versions of the route's records, for a form with controls of these names to carry. @internal */
  boundVersions: ((controls: ReadonlySet<string>) => string) | undefined;
  /** Called with a digest of a multipart form's files, once all are read. @internal */
  onFilesRead: ((digest: string) => Promise<void>) | undefined;
  readonly #site: Site;
  /** Set by `forPage`: the headers are those of another request, and so is the body that they describe. */
  #isReopened = false;
  #query: FormFields | undefined;
  #body: ParsedBody | Promise<ParsedBody> | undefined;
  #multipart: Promise<Multipart> | undefined;
  #bytes: Promise<ReceivedBytes> | undefined;
  #cookies: Record<string, string | undefined> | undefined;
  #ip: string | undefined;
  #translated: { t: Translator; user: unknown; tenant: unknown; session: unknown } | undefined;

  constructor(raw: IncomingMessage, site: Site, target = raw.url ?? "/") {
    // A proxy may send the whole URL as the target.
    if (target[0] !== "/") target = target.replace(/^https?:\/\/[^/?]*\/?/i, "/");
    const mark = target.indexOf("?");
    this.id = site.forwardedId(raw) ?? `req_${randomUUID()}`;
    this.raw = raw;
    this.method = raw.method ?? "GET";
    this.path = mark < 0 ? target : target.slice(0, mark);
    this.search = mark < 0 ? "" : target.slice(mark);
    this.bodyLimitBytes = site.settings.bodyLimitBytes;
    this.#site = site;
  }

  /** A GET of another address by the same visitor, as part of this request. */
  static forPage(request: HttpRequest, address: string): HttpRequest {
    const page = Object.assign(new HttpRequest(request.raw, request.#site, address), { id: request.id, method: "GET" });
    page.#body = { value: {}, size: 0 };
    page.#isReopened = true;
    page.replyHeaders = request.replyHeaders;
    return page;
  }

  /** `APP_NAME`, for views. */
  get appName(): string {
    return this.#site.appName;
  }

  /** `APP_CURRENCY`, for views. */
  get appCurrency(): string {
    return this.#site.settings.currency ?? "USD";
  }

  /** The features' links, in order, for the layout. */
  get appLinks(): readonly Link[] {
    return this.#site.links;
  }

  /** Texts, numbers and dates for whoever is asking. */
  get t(): Translator {
    // Middleware may add these after it was first asked for.
    const { user, tenant, session } = Object(this);
    const known = this.#translated;
    if (known && known.user === user && known.tenant === tenant && known.session === session) return known.t;
    this.#translated = { t: translatorFor(this, this.#site.languages), user, tenant, session };
    return this.#translated.t;
  }

  /** The locales that the app has texts for. */
  get locales(): readonly string[] {
    return this.#site.languages.offered;
  }

  get headers(): IncomingHttpHeaders {
    return this.raw.headers;
  }

  /** The client's address, as far as `TRUSTED_PROXIES` lets it be known. */
  get ip(): string {
    this.#ip ??= this.#site.clientAddress(this.raw);
    return this.#ip;
  }

  /** Whether it may be shown what development shows, such as mail and stacks. If not, the log says why. @internal */
  maySeeDevPages(): boolean {
    const reason = whyClosed(this.#site.settings, this);
    const fix = "Set APP_ENV=production on a server, or DEV_PAGES=open to show them to everyone.";
    if (reason) this.#site.log.warn(`Development pages are closed, since ${reason}. ${fix}`);
    return reason === undefined;
  }

  /** Whether the body is a form: URL-encoded, or multipart on a route that takes files. */
  get isForm(): boolean {
    const type = this.headers["content-type"] ?? "";
    if (type === "application/json" || this.takesBytes || this.#isReopened) return false;
    return FORM_TYPE.test(type) || this.#isMultipart;
  }

  get #isMultipart(): boolean {
    return this.fileBytes > 0 && !this.#isReopened && MULTIPART_TYPE.test(this.headers["content-type"] ?? "");
  }

  /** Whether errors go out as JSON: under `/api/`, or when the caller asks for JSON or sends it. */
  get wantsJson(): boolean {
    const { accept = "", "content-type": type = "" } = this.headers;
    if (this.errorFormat || this.path.startsWith("/api/")) return true;
    return !accept.includes("text/html") && (accept.includes("json") || type.includes("json"));
  }

  /** The query, unchecked. A route's `query` schema gives a checked `request.query`. */
  get rawQuery(): FormFields {
    this.#query ??= parseForm(this.search.slice(1));
    return this.#query;
  }

  /** The parsed body, unchecked. A route's `body` schema gives a checked `request.body`. */
  async rawBody(): Promise<unknown> {
    return HttpRequest.bodyOf(this);
  }

  /** `rawBody`, with no promise if the body is at hand. */
  static bodyOf(request: HttpRequest): unknown {
    // Parsing would use up the bytes that the route is waiting for.
    if (request.takesBytes) return {};
    if (request.#isMultipart) return request.#openMultipart().then(({ fields }) => fields);
    try {
      request.#body ??= readBody(request.raw, request.bodyLimitBytes, request.#site.settings.clientTimeoutMs);
    } catch (error) {
      request.#body = Promise.reject(error);
    }
    return request.#body instanceof Promise
      ? request.#body.then((body) => request.#within(body))
      : request.#within(request.#body);
  }

  // A form is read before its route, and so its limit, is known.
  #within({ value, size }: ParsedBody): unknown {
    if (size > this.bodyLimitBytes) throw tooLarge(this.bodyLimitBytes);
    return value;
  }

  /** The body of a route with the `bytes` option, read once. @internal */
  wholeBytes(): Promise<ReceivedBytes> | undefined {
    const type = this.headers["content-type"] ?? "";
    this.#bytes ??= this.takesBytes && ReceivedBytes.receive(this.takesBytes, type, (limit) => this.bodyStream(limit));
    return this.#bytes;
  }

  /** Gives up the file of a large body, once the request is answered. @internal */
  discardBytes(): void {
    this.#bytes?.then(
      (bytes) => bytes.discard(),
      () => {},
    );
  }

  /** The body's bytes as they arrive, whatever their type. */
  bodyStream(limitBytes: number): AsyncIterable<Buffer> {
    return bodyStream(this.raw, limitBytes, this.#site.settings.clientTimeoutMs);
  }

  /** The files of a multipart form as they arrive. `acceptFiles` stores them. */
  async *incomingFiles(): AsyncGenerator<IncomingFile> {
    if (!this.#isMultipart) return;
    const form = await this.#openMultipart();
    yield* form.files();
    await this.onFilesRead?.(form.digest());
  }

  /**
   * Reads the rest of a refused multipart form, without its files. The text after them is then known, and the browser,
   * which shows no answer while it is sending, gets one. @internal
   */
  async skipFiles(): Promise<void> {
    const maxBytes = this.fileBytes + MAX_SKIPPED_BYTES;
    if (Number(this.headers["content-length"]) > maxBytes) return;
    // The form is refused already, so a fault in the rest of it changes nothing.
    await this.#multipart?.then((form) => form.skipFiles(maxBytes)).catch(() => {});
  }

  #openMultipart(): Promise<Multipart> {
    this.#multipart ??= import("./multipart.ts").then(async ({ Multipart }) => {
      const limits = { textBytes: this.bodyLimitBytes, totalBytes: this.fileBytes + this.bodyLimitBytes };
      // An API call is refused by its declared length. A page's form is read up to the limit, so that it can come back.
      const source = this.bodyStream(this.wantsJson ? limits.totalBytes : Number.POSITIVE_INFINITY);
      const form = new Multipart(source, this.headers["content-type"] ?? "", limits);
      await form.toNextFile();
      return form;
    });
    return this.#multipart;
  }

  /** Adds headers to whatever the answer turns out to be, an error included. The answer's own win. */
  replyWith(headers: Record<string, string>): void {
    this.replyHeaders = this.replyHeaders ? { ...this.replyHeaders, ...headers } : headers;
  }

  /** A cookie's value as the client sent it, decoded and unchecked. */
  cookie(name: string): string | undefined {
    this.#cookies ??= parseCookie(this.headers.cookie ?? "");
    return this.#cookies[name];
  }

  /** The path of a named route. Values that aren't parameters of the route go to the query. */
  url(name: string, values?: UrlValues): string {
    return this.#site.url(name, values);
  }

  /** The same, from `APP_URL`. */
  absoluteUrl(name: string, values?: UrlValues): string {
    return this.#site.absoluteUrl(name, values);
  }

  /** @internal */
  hasRoute(name: string): boolean {
    return this.#site.hasRoute(name);
  }

  /** The versioned URL of a static file. */
  asset(path: string): string {
    return this.#site.asset(path);
  }
}

/** What follows `Authorization: Bearer`. */
export const bearerOf = ({ headers }: Request): string | undefined =>
  /^bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
