import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { Server as Listener, type Socket } from "node:net";
import { performance } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import { UsageError } from "#framework/errors";
import type { Events } from "#framework/events";
import { isShed } from "#framework/fairness";
import type { Languages } from "#framework/i18n";
import { continueAs, currentWork, type Logger, type StartSpan } from "#framework/log";
import { ResponseSent } from "../events.ts";
import type { Handler } from "../middleware/middleware.ts";
import { nodeHttp } from "../node-http.ts";
import { clientAddresses } from "../request/client-address.ts";
import { loggedPath } from "../request/logged-path.ts";
import { HttpRequest, type Link, type Request, type Site } from "../request/request.ts";
import type { Assets } from "../response/assets.ts";
import type { ErrorHandler } from "../response/error-handler.ts";
import { json, type Response } from "../response/response.ts";
import type { Services } from "../routing/controller-method.ts";
import type { Router } from "../routing/router.ts";
import type { HttpSettings } from "../settings.ts";
import { DiskWatch } from "./disk-watch.ts";
import { dispatcher } from "./dispatch.ts";
import { inRuns } from "./in-runs.ts";
import { keepTicksQuick } from "./quick-ticks.ts";
import { RequestCaller } from "./request-caller.ts";
import { send } from "./send.ts";

// Longer than the 60 seconds that load balancers keep an idle connection, so that they close it first.
const KEEP_ALIVE_MS = 72_000;
// With Node's 511, a burst of connections makes the system drop some, and each of those is tried again a second later.
const LISTEN_BACKLOG = 4096;
/** For so long after a write has failed for want of room, the server isn't ready. */
const DISK_FAULT_MS = 5000;

interface Options {
  settings: HttpSettings;
  appName: string;
  links?: readonly Link[];
  router: Router;
  /** Where controllers come from. */
  container: Services;
  assets?: Assets;
  languages: Languages;
  errors: ErrorHandler;
  events: Events;
  log: Logger;
  startSpan?: StartSpan;
}

/** A request that is being answered. */
interface Exchange {
  request: Request;
  out: ServerResponse;
  caller: RequestCaller;
  startedAt: number;
}

/** Serves a router on `node:http`. Building one compiles the routes, so their mistakes show before it listens. */
export class HttpServer implements AsyncDisposable {
  readonly #options: Options;
  readonly #site: Site;
  readonly #dispatch: Handler;
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  #inFlight = 0;
  readonly #isFromProxy: (raw: IncomingMessage) => boolean;
  #closing = false;
  #isOpen = false;
  #isDraining = false;
  #disk: DiskWatch | undefined;

  constructor(options: Options) {
    const { settings, router, container, assets, errors } = options;
    this.#options = options;
    this.#dispatch = dispatcher(router.compile(container), errors, options.events);
    const clients = clientAddresses(settings.trustedProxies);
    this.#isFromProxy = clients.isFromProxy;
    this.#site = {
      settings,
      appName: options.appName,
      links: options.links ?? [],
      languages: options.languages,
      log: options.log,
      url: (name, values) => router.url(name, values),
      absoluteUrl: (name, values) => router.absoluteUrl(name, values),
      hasRoute: (name) => router.hasRoute(name),
      asset: (path) => assets?.url(path) ?? noAssets(path),
      clientAddress: clients.of,
      forwardedId: clients.idOf,
    };
    const timeouts = {
      keepAliveTimeout: KEEP_ALIVE_MS,
      headersTimeout: settings.clientTimeoutMs,
      connectionsCheckingInterval: Math.min(1000, settings.clientTimeoutMs),
    };
    const accept = inRuns((raw, out) => this.#accept(raw, out));
    this.#server = nodeHttp.createServer(timeouts, (raw, out) => {
      this.#inFlight++;
      accept(raw, out);
    });
    this.#server.on("connection", (socket) => {
      clients.note(socket);
      this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
    });
  }

  /** Starts listening. Gives the public URL, and the port, which the system picks when `PORT` is 0. */
  async listen(): Promise<{ url: string; port: number }> {
    const { settings, router } = this.#options;
    keepTicksQuick();
    try {
      await once(this.#server.listen(settings.port, settings.host, LISTEN_BACKLOG), "listening");
    } catch (cause) {
      const { code, message } = Object(cause);
      const reason = code === "EADDRINUSE" ? "the port is already in use" : message;
      const fix =
        code === "EADDRINUSE" ? "Stop the program that has it, or set PORT to another." : "Check HOST and PORT.";
      throw new UsageError("CANNOT_LISTEN", `Cannot listen on ${settings.host}:${settings.port}: ${reason}.`, fix);
    }
    this.#isOpen = true;
    const port: number = Object(this.#server.address()).port;
    router.origin = router.origin.replace(/:0$/, `:${port}`);
    return { url: router.origin, port };
  }

  /** Answers `/ready`, for a load balancer. `proxy` tells `doctor` how the request came. */
  readiness({ raw }: Request): Response {
    const proxy = !raw.headers["x-forwarded-for"] ? "none" : this.#isFromProxy(raw) ? "trusted" : "untrusted";
    const isFull = this.#options.errors.sinceDiskFaultMs < DISK_FAULT_MS || this.#disk?.isFull();
    const ready = !this.#isDraining && !isFull;
    const answer = { ready, proxy, ...(isFull && { problem: "disk_full" }) };
    return json(answer, { status: ready ? 200 : 503 }).header("cache-control", "no-store");
  }

  /** Makes `readiness` fail while this folder's disk is full. @internal */
  watchDisk(folder: string): void {
    this.#disk = new DiskWatch(folder, this.#options.log);
  }

  /** Goes on serving for `HTTP_DRAIN_MS`, while `readiness` fails. @internal */
  async drain(): Promise<void> {
    this.#isDraining = true;
    await setTimeout(this.#options.settings.drainMs ?? 0);
  }

  /**
   * Stops accepting, and for up to `ms` leaves it to each connection's next answer to close it. Closing an idle one
   * instead would lose a request that is just on its way. @internal
   */
  async linger(ms: number): Promise<void> {
    this.#closing = true;
    // An HTTP server's own `close` would close the idle ones.
    if (this.#server.listening) Listener.prototype.close.call(this.#server);
    for (const until = performance.now() + ms; this.#sockets.size > 0 && performance.now() < until; )
      await setTimeout(10);
  }

  /** After `linger`, waits for the requests in flight, however long they take, or until `patience` ends. @internal */
  async finishRequests(patience: AbortSignal): Promise<void> {
    while (this.#inFlight > 0 && !patience.aborted) await setTimeout(50);
  }

  /** Stops accepting, lets requests in flight finish, and cuts off what is left at the shutdown time-out. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#closing = true;
    const closed = new Promise((resolve) => this.#server.close(resolve));
    const deadline = performance.now() + this.#options.settings.shutdownTimeoutMs;
    // A handler outlives its connection when the client leaves, and still needs the database.
    while ((this.#sockets.size > 0 || this.#inFlight > 0) && performance.now() < deadline) {
      await setTimeout(10);
      this.#server.closeIdleConnections();
      // Browsers open connections ahead of need, and Node doesn't count one that never spoke as idle.
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    }
    if (this.#inFlight > 0)
      this.#options.log.warn("The shutdown time-out cut requests off", { requests: this.#inFlight });
    this.#server.closeAllConnections();
    await closed;
    await Promise.race([
      this.#options.events.settled(),
      setTimeout(Math.max(0, deadline - performance.now()), undefined, { ref: false }),
    ]);
  }

  #accept(raw: IncomingMessage, out: ServerResponse): void {
    const request = new HttpRequest(raw, this.#site);
    const startedAt = performance.now();
    const span = this.#options.startSpan?.(request.method, {
      kind: "SERVER",
      parent: raw.headers.traceparent?.toString(),
    });
    const caller = new RequestCaller(request, out);
    continueAs({ id: request.id, span, who: { ip: request.ip }, caller });
    const exchange = { request, out, caller, startedAt };
    const ready = this.#options.languages.refresh();
    if (ready) ready.then(() => this.#answer(exchange));
    else this.#answer(exchange);
  }

  #answer(exchange: Exchange): void {
    const reply = this.#dispatch(exchange.request);
    if (reply instanceof Promise) reply.then((response) => this.#send(exchange, response));
    else this.#send(exchange, reply);
  }

  #send(exchange: Exchange, response: Response): void {
    const { request, out } = exchange;
    try {
      const streaming = send(request, response, out, this.#closing);
      if (streaming) {
        streaming.catch((error) => this.#recover(request, out, error)).then(() => this.#finish(exchange));
        return;
      }
    } catch (error) {
      this.#recover(request, out, error);
    }
    this.#finish(exchange);
  }

  #recover(request: Request, out: ServerResponse, error: unknown): void {
    const { errors, log } = this.#options;
    if (out.headersSent) {
      if (Object(error).code !== "ERR_STREAM_PREMATURE_CLOSE" && !isShed(error))
        log.error("A streamed response broke off", { error });
      return;
    }
    try {
      out.statusMessage = "";
      send(request, errors.respond(request, error), out, true);
    } catch {
      out.destroy();
    }
  }

  #finish({ request, out, caller, startedAt }: Exchange): void {
    caller.answered();
    request.discardBytes();
    const { log, events } = this.#options;
    const status = out.statusCode;
    const durationMs = performance.now() - startedAt;
    if (log.writes("info"))
      log.info(`${request.method} ${loggedPath(request)}`, { status, duration_ms: Math.round(durationMs * 10) / 10 });
    if (events.hasListeners(ResponseSent)) {
      const { method, path, ip, route } = request;
      events.notify(ResponseSent, { method, path, ip, route, status, durationMs });
    }
    if (this.#options.startSpan) {
      currentWork()?.span?.end({
        name: `${request.method} ${request.route ?? ""}`.trim(),
        attributes: {
          "http.request.method": request.method,
          "http.route": request.route,
          "http.response.status_code": status,
          request_id: request.id,
        },
        error: status >= 500 ? status : undefined,
      });
    }
    this.#inFlight--;
  }
}

function noAssets(path: string): never {
  throw new UsageError("UNKNOWN_ASSET", `There is no static file "${path}".`, "Give the HttpServer its `assets`.");
}
