import { hash } from "node:crypto";
import { request as http, type IncomingMessage } from "node:http";
import { request as https } from "node:https";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { AwsV4Signer } from "aws4fetch";
import type { Clock } from "#framework/clock";
import { UnavailableError } from "#framework/errors";
import type { S3Settings } from "../settings.ts";

export interface Call {
  method: string;
  key?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
}

const ATTEMPTS = 3;
// S3 refuses a signature that is 15 minutes off its own time.
const MAX_SKEW_MS = 5 * 60_000;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const encoded = (part: string): string =>
  encodeURIComponent(part).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** The text of an answer's first element of this name. S3's answers are flat enough to need no parser. */
export const element = (xml: string, name: string): string | undefined =>
  new RegExp(`<${name}>([^<]*)</${name}>`)
    .exec(xml)?.[1]
    ?.replace(/&(?:#(x?[\da-f]+)|(\w+));/gi, (all, code, entity) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[entity] ?? all),
    );

/** Signs and sends requests to one bucket. It uses `node:http`, which unlike `fetch` neither copies nor unpacks a body. */
export class S3Client {
  readonly #settings: S3Settings;
  readonly #clock: Clock;
  readonly #signingKeys = new Map<string, ArrayBuffer>();
  /** How far the server's clock is ahead of the app's, as its last refusal showed. */
  #skewMs = 0;

  constructor(settings: S3Settings, clock: Clock) {
    this.#settings = settings;
    this.#clock = clock;
  }

  sign({ method, key = "", query = {}, headers, body = "" }: Call): Promise<{ url: URL; headers: Headers }> {
    const { endpoint, bucket, region, pathStyle, accessKeyId, secretAccessKey, sessionToken } = this.#settings;
    const origin = new URL(endpoint ?? `https://s3.${region}.amazonaws.com`);
    const base = pathStyle ? `${origin.origin}/${bucket}` : `${origin.protocol}//${bucket}.${origin.host}`;
    const search = Object.entries(query)
      .map((pair) => pair.map(encoded).join("="))
      .join("&");
    return new AwsV4Signer({
      ...{ accessKeyId, secretAccessKey, sessionToken },
      ...{ method, region, service: "s3", allHeaders: true, cache: this.#signingKeys },
      url: `${base}${key && `/${key.split("/").map(encoded).join("/")}`}${search && `?${search}`}`,
      headers: { ...headers, "x-amz-content-sha256": hash("sha256", body) },
      datetime: this.#serverTime()
        .toISOString()
        .replace(/[:-]|\.\d+/g, ""),
    }).sign();
  }

  /** The answer, unread, or `undefined` for a key that isn't there. A server error or a lost connection is tried again. */
  send(call: Call): Promise<IncomingMessage | undefined> {
    return this.#retrying(call, async (answer) => answer);
  }

  async #retrying<T>(call: Call, read: (answer: IncomingMessage) => Promise<T>): Promise<T | undefined> {
    for (let attempt = 1; ; attempt++) {
      let [reason, mayPass] = ["", true];
      try {
        const signedAt = this.#serverTime();
        const answer = await this.#once(call);
        const status = answer.statusCode ?? 0;
        if (status < 300) return await read(answer);
        const xml = await text(answer);
        // An answer to HEAD has no body, so MinIO also gives the code in a header.
        const code = element(xml, "Code") ?? answer.headers["x-minio-error-code"];
        const wasSkewed = status === 403 && this.#adoptTime(answer, signedAt);
        if (status === 404 && (code === "NoSuchKey" || (!code && call.method !== "PUT" && call.method !== "POST")))
          return undefined;
        [reason, mayPass] = [
          `${status} ${code ?? ""} ${element(xml, "Message") ?? ""}`.trim(),
          status >= 500 || status === 429 || code === "RequestTimeout" || wasSkewed,
        ];
      } catch (error) {
        reason = Object(error).message || Object(error).code;
      }
      if (!mayPass || attempt === ATTEMPTS) throw this.failure(reason);
      await setTimeout(Math.random() * 100 * 2 ** attempt);
    }
  }

  /** The same for an answer that is XML or nothing. `root` is the element that it must end with, since S3 can fail after saying 200. */
  async xml(call: Call, root?: string): Promise<string> {
    const read = async (answer: IncomingMessage): Promise<string> => {
      const xml = await text(answer);
      if (root && !xml.includes(`</${root}>`)) throw new Error(element(xml, "Message") ?? "its answer is not whole");
      return xml;
    };
    return (await this.#retrying(call, read)) ?? "";
  }

  failure(reason: string): Error {
    const fix = /self.signed certificate|unable to .* certificate/.test(reason)
      ? "For a private authority, set NODE_EXTRA_CA_CERTS to its PEM file in the real environment, not in .env."
      : `Check the S3_* settings.${this.#settings.sessionToken ? " S3_SESSION_TOKEN and its keys may have expired." : ""}`;
    return new UnavailableError(`Cannot use the S3 bucket "${this.#settings.bucket}": ${reason}\n${fix}`);
  }

  #serverTime(): Date {
    return new Date(this.#clock.now().getTime() + this.#skewMs);
  }

  /** Whether the server's time is far from `signedAt`. If so, later calls are signed with the server's. */
  #adoptTime({ headers }: IncomingMessage, signedAt: Date): boolean {
    const serverMs = Date.parse(headers.date ?? "");
    const isFar = Math.abs(serverMs - signedAt.getTime()) > MAX_SKEW_MS;
    if (isFar) this.#skewMs = serverMs - this.#clock.now().getTime();
    return isFar;
  }

  async #once(call: Call): Promise<IncomingMessage> {
    const { url, headers } = await this.sign(call);
    const { method, body = "" } = call;
    const length = method === "PUT" || method === "POST" ? { "content-length": Buffer.byteLength(body) } : {};
    const options = {
      method,
      headers: { ...Object.fromEntries(headers), ...length },
      timeout: this.#settings.timeoutMs,
    };
    return new Promise((resolve, reject) => {
      const sending = (url.protocol === "https:" ? https : http)(url, options, (answer) => {
        // From here a silence may be a slow reader's, unless the answer is one that is read at once.
        if (method === "GET" && call.key) sending.setTimeout(5 * 60_000);
        resolve(answer);
      });
      sending.on("error", reject).on("timeout", () => sending.destroy(new Error("it did not answer in time")));
      sending.end(body);
    });
  }
}
