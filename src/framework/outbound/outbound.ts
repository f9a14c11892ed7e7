import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import type { Env } from "#framework/config";
import { hostOf, isPublic, webAddress } from "./addresses.ts";
import type { Exchange } from "./exchange.ts";
import type { OutboundAnswer } from "./outbound-answer.ts";
import { OutboundError } from "./outbound-error.ts";

export interface OutboundSettings {
  /** Whether private, loopback and link-local addresses may be called. */
  readonly allowPrivate: boolean;
}

/** Reads `OUTBOUND_ALLOW_PRIVATE`, which is off in production. */
export const readOutboundSettings = (env: Env, { production }: { production: boolean }): OutboundSettings => ({
  allowPrivate: env.boolean("OUTBOUND_ALLOW_PRIVATE", !production),
});

/** What is sent, and how much of an answer is waited for. */
export interface OutboundCall {
  /** By default `POST` if there is a body, and else `GET`. */
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** In place of `body`. */
  json?: unknown;
  /** For all of it, from looking the name up to the last byte. The default is 10,000. */
  timeoutMs?: number;
  /** Of the answer. The default is 1,000,000. */
  maxBytes?: number;
  /** Answers as soon as the status and headers have come, with an empty body. */
  ignoreBody?: boolean;
  /** How many a `GET` or `HEAD` follows, each checked like the first. By default none, and a redirect is the answer. */
  redirects?: number;
  signal?: AbortSignal;
}

interface Options {
  settings: OutboundSettings;
  /** Stand-ins for tests: a name's addresses, and a socket to one of them. */
  resolve?: (host: string) => Promise<readonly string[]>;
  connect?: (address: string, port: number) => Socket;
}

const CONNECT_MS = 3000;
const REDIRECTS = [301, 302, 303, 307, 308];

const lookUp = async (host: string): Promise<string[]> =>
  (await (await import("node:dns/promises")).lookup(host, { all: true })).map(({ address }) => address);

/** Calls URLs that customers give. It throws an `OutboundError` unless there is a whole answer, of any status. */
export class Outbound {
  readonly #options: Required<Options>;

  constructor({ settings, resolve = lookUp, connect: open = (address, port) => connect(port, address) }: Options) {
    this.#options = { settings, resolve, connect: open };
  }

  /** For a form: refuses a URL that can be seen to be uncallable, without looking its name up. */
  async check(url: string): Promise<void> {
    const host = hostOf(webAddress(url));
    if (isIP(host) || /(^|\.)localhost\.?$/.test(host)) await this.#refusePrivate([host]);
  }

  async send(url: string, call: OutboundCall = {}): Promise<OutboundAnswer> {
    const { timeoutMs = 10_000, maxBytes = 1_000_000, redirects = 0, ignoreBody = false, json } = call;
    const body = json === undefined ? call.body : JSON.stringify(json);
    const method = (call.method ?? (body === undefined ? "GET" : "POST")).toUpperCase();
    const given = new Headers({ ...(json !== undefined && { "content-type": "application/json" }) });
    for (const [name, value] of Object.entries(call.headers ?? {})) given.set(name, value);
    const deadline = AbortSignal.timeout(timeoutMs);
    const signal = call.signal ? AbortSignal.any([call.signal, deadline]) : deadline;
    let [target, headers] = [webAddress(url), Object.fromEntries(given)];
    try {
      for (let followed = 0; ; followed++) {
        const answer = await this.#call(target, { method, headers, body, maxBytes, ignoreBody, signal });
        const { location } = answer.headers;
        if (!location || redirects === 0 || !REDIRECTS.includes(answer.status) || !/^(GET|HEAD)$/.test(method))
          return answer;
        const next = webAddress(String(URL.parse(location, target.href)));
        if (followed === redirects || (target.protocol === "https:" && next.protocol === "http:"))
          throw new OutboundError("bad_redirect", "The server redirects too often, or from https to http.");
        // Any header may be a secret.
        if (next.origin !== target.origin) headers = {};
        target = next;
      }
    } catch (cause) {
      call.signal?.throwIfAborted();
      if (cause instanceof OutboundError) throw cause;
      if (deadline.aborted)
        throw new OutboundError("timeout", `There was no whole answer within ${timeoutMs} ms.`, { cause });
      throw new OutboundError(
        "unreachable",
        `The server could not be reached (${Object(cause).code ?? "no answer"}).`,
        { cause },
      );
    }
  }

  // The name is looked up once, and the socket goes to an address that was checked, so a second answer can't differ.
  async #call(url: URL, what: Exchange): Promise<OutboundAnswer> {
    const { exchange } = await import("./exchange.ts");
    const { signal } = what;
    const host = hostOf(url);
    signal.throwIfAborted();
    const aborted = once(signal, "abort").then(() => Promise.reject(signal.reason));
    aborted.catch(() => {});
    const addresses = isIP(host) ? [host] : await Promise.race([this.#options.resolve(host), aborted]);
    await this.#refusePrivate(addresses);
    let failure: unknown = new Error("The name has no address.");
    for (const [place, address] of addresses.entries()) {
      const socket = this.#options.connect(address, Number(url.port || (url.protocol === "https:" ? 443 : 80)));
      socket.on("error", () => {});
      const patience =
        place < addresses.length - 1 ? AbortSignal.any([signal, AbortSignal.timeout(CONNECT_MS)]) : signal;
      try {
        if (socket.connecting) await once(socket, "connect", { signal: patience });
      } catch (error) {
        socket.destroy();
        signal.throwIfAborted();
        failure = error;
        continue;
      }
      return exchange(url, socket, what);
    }
    throw failure;
  }

  async #refusePrivate(addresses: readonly string[]): Promise<void> {
    if (this.#options.settings.allowPrivate || (await Array.fromAsync(addresses, isPublic)).every(Boolean)) return;
    throw new OutboundError("private_address", "This address is not on the public Internet.");
  }
}
