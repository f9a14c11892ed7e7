import type { Redis } from "ioredis";
import { importOptional, UnavailableError, UsageError } from "#framework/errors";
import type { Logger } from "#framework/log";
import { tlsOptions } from "./redis-tls.ts";
import { type RedisSettings, redisOptions } from "./settings.ts";

/**
 * Whether a live server said no, as when it is full. A replica's refusal counts as having the wrong server.
 * @internal
 */
export const isRefusal = (error: unknown): boolean =>
  Object(error).name === "ReplyError" && !/^READONLY/.test(Object(error).message);

const CLUSTER_REPLY = /^(ERR )?(CROSSSLOT|MOVED|CLUSTERDOWN)\b|not allowed in cluster mode/;
const UNKNOWN_AUTHORITY = /^(SELF_SIGNED_CERT_IN_CHAIN|DEPTH_ZERO_SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER))/;

const NO_CLUSTER =
  "It is a cluster, which the cache, sessions and the queue can't use, since their commands span several keys. Point REDIS_URL at a server with cluster mode off.";

const isCluster = (error: unknown): boolean => isRefusal(error) && CLUSTER_REPLY.test(Object(error).message);

function reasonOf(error: unknown): string {
  const { message, code } = Object(error);
  if (isCluster(error)) return NO_CLUSTER;
  if (!UNKNOWN_AUTHORITY.test(code)) return message || code;
  return `${message}. If its certificate is from a private authority, set REDIS_TLS_CA to that authority's PEM file.`;
}

/**
 * A Redis client that connects when it is needed, fails within the time-out, and never queues or repeats a command.
 * @internal
 */
export class RedisConnection implements AsyncDisposable {
  readonly #settings: RedisSettings;
  readonly #log: Logger;
  #connecting: Promise<Redis> | undefined;

  constructor(settings: RedisSettings, log: Logger) {
    this.#settings = redisOptions.parse(settings);
    this.#log = log;
  }

  /** Runs commands. Any failure is an `UnavailableError`. */
  async run<T>(commands: (redis: Redis) => Promise<T>): Promise<T> {
    this.#connecting ??= this.#connect();
    const connecting = this.#connecting;
    try {
      return await commands(await connecting);
    } catch (cause) {
      if (Object(cause).code === "MISSING_PACKAGE") throw cause;
      // A refusal comes from a live server. After anything else, the next call starts afresh.
      if (!isRefusal(cause) || !(await connecting.catch(() => undefined))) await this.#drop(connecting);
      throw new UnavailableError(`Cannot use Redis at ${this.#host()}: ${reasonOf(cause)}`, { cause });
    }
  }

  /** At start-up: throws if the server is a cluster. One that is away may yet come, and passes. @internal */
  async refuseCluster(): Promise<void> {
    await this.run(async () => {}).catch(({ cause }) => {
      if (isCluster(cause)) throw new UsageError("REDIS_CLUSTER", `Cannot use Redis at ${this.#host()}.`, NO_CLUSTER);
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#connecting) await this.#drop(this.#connecting);
  }

  #host(): string {
    return new URL(this.#settings.url).host;
  }

  async #drop(connecting: Promise<Redis>): Promise<void> {
    if (this.#connecting !== connecting) return;
    this.#connecting = undefined;
    (await connecting.catch(() => undefined))?.disconnect();
  }

  async #connect(): Promise<Redis> {
    const { url, prefix, timeoutMs, maxMemory, evictionPolicy } = this.#settings;
    const { Redis } = await importOptional("ioredis", () => import("ioredis"));
    const redis = new Redis(url, {
      tls: tlsOptions(this.#settings),
      lazyConnect: true,
      // The check would wait, with no time-out, for a server that is loading its data.
      enableReadyCheck: false,
      enableOfflineQueue: false,
      retryStrategy: null,
      maxRetriesPerRequest: null,
      connectTimeout: timeoutMs,
      commandTimeout: timeoutMs,
      disconnectTimeout: 50,
    });
    // The first error says why; the promise itself only reports that the connection closed.
    const failure = new Promise<never>((_, reject) => redis.on("error", reject));
    try {
      await Promise.race([failure, redis.connect()]);
      // These keys are in different slots. Trying them also finds a cluster behind a proxy, and needs no INFO right.
      const probe = redis.eval("return 1", 2, `${prefix}:{a}`, `${prefix}:{b}`).catch((error) => {
        if (isCluster(error) || !isRefusal(error)) throw error;
      });
      await Promise.race([failure, probe]);
    } catch (error) {
      redis.disconnect();
      throw error;
    }
    const connecting = this.#connecting;
    redis.on("close", () => connecting && this.#drop(connecting));

    for (const [name, value] of Object.entries({ maxmemory: maxMemory, "maxmemory-policy": evictionPolicy })) {
      if (value === undefined) continue;
      // Hosted servers often forbid this, and work all the same.
      await redis
        .config("SET", name, value)
        .catch((error) => this.#log.warn(`Redis did not set ${name}: ${error.message}`));
    }
    return redis;
  }
}
