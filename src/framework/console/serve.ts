import cluster from "node:cluster";
import { once } from "node:events";
import { type CacheSettings, RedisConnection, type RedisSettings } from "#framework/cache";
import type { Migrator } from "#framework/database";
import { UnavailableError, UsageError } from "#framework/errors";
import type { HttpServer } from "#framework/http";
import type { Logger } from "#framework/log";
import type { Queue, QueueSettings } from "#framework/queue";
import type { Schedule } from "#framework/schedule";
import { type Command, defineCommand } from "./command.ts";
import { announceHold } from "./held-migration.ts";

interface Options {
  /** Called only when serving, so that other commands don't compile the routes. */
  server: () => HttpServer;
  migrator: Migrator;
  queue: Queue;
  schedule: Schedule;
  log: Logger;
  config: {
    name: string;
    production: boolean;
    storageDir?: string;
    http: { host: string; url?: string; devPages?: string; processes?: number };
    database?: { database: string };
    cache?: CacheSettings;
    queue?: QueueSettings;
    sessionDriver?: string;
    redis?: RedisSettings;
  };
}

/** How long open connections are left to end by themselves, when a server stops and when it is replaced. */
const LINGER_MS = { stopped: 1000, replaced: 3000 };
/** How long a server that has been replaced goes on with the requests that it has, such as an export. */
const REPLACED_FINISH_MS = 3_600_000;

/**
 * Serves until SIGINT or SIGTERM. Outside production it first applies the migrations that lose no data, and runs a
 * worker and the schedule too.
 */
export const serveCommand = (options: Options): Command =>
  defineCommand({
    name: "serve",
    description: "Serve the app",
    longRunning: true,
    options: { all: { type: "boolean", description: "Run a worker and the schedule too, as development always does" } },
    async run({ all }, signal) {
      const { config, log } = options;
      const { processes = 1 } = config.http;
      if (processes === 1) return serve(options, all, signal);
      refuseUnshared(config);
      if (cluster.isWorker) return serve(options, all, signal, { isSupervised: true });
      const { Supervisor } = await import("./supervisor.ts");
      return new Supervisor(log, signal).run(processes, (port) =>
        announce(options, config.http.url?.replace(/:0$/, `:${port}`) ?? "", port),
      );
    },
  });

async function serve(
  options: Options,
  all: boolean,
  stopped: AbortSignal,
  { isSupervised = false } = {},
): Promise<void> {
  const { server, migrator, queue, schedule, log, config } = options;
  const [toldToStop, replaced] = [new AbortController(), new AbortController()];
  const stopping = AbortSignal.any([stopped, toldToStop.signal]);
  const signal = AbortSignal.any([stopping, replaced.signal]);
  const obey = (order: unknown): void => {
    if (order === "plainwire:stop") toldToStop.abort();
    if (order === "plainwire:replaced") replaced.abort();
  };
  // Unheard, SIGUSR2 would end the process.
  const ignore = (): unknown => isSupervised || log.warn("SIGUSR2 replaces servers only if WEB_CONCURRENCY is above 1");
  using _heard = { [Symbol.dispose]: () => process.off("message", obey).off("SIGUSR2", ignore) };
  process.on("SIGUSR2", ignore);
  if (isSupervised) process.on("message", obey);

  const http = server();
  if (config.storageDir) http.watchDisk(config.storageDir);
  await refuseRedisCluster(config, log);
  if (config.production) await warnOfPending(migrator, log);
  const hold = config.production ? undefined : await migrator.migrateSafely((name) => log.info(`Migrated ${name}`));
  const { url, port } = await http.listen();
  if (!isSupervised) announce(options, url, port);
  if (hold) announceHold(hold, log);

  const serving = async (): Promise<void> => {
    if (!signal.aborted) await once(signal, "abort");
    log.info("Shutting down");
    const isReplaced = !stopping.aborted;
    if (!isReplaced) await http.drain();
    if (isSupervised || config.production) await http.linger(isReplaced ? LINGER_MS.replaced : LINGER_MS.stopped);
    if (isReplaced) await http.finishRequests(AbortSignal.any([stopping, AbortSignal.timeout(REPLACED_FINISH_MS)]));
    await http[Symbol.asyncDispose]();
  };
  const working = async (): Promise<void> => {
    await using _present = queue.presence.announce("worker");
    await Promise.all([queue.work({ signal }), schedule.work(signal)]);
  };
  await Promise.all([serving(), (all || !config.production) && working()]);
}

function announce({ config, log }: Options, url: string, port: number): void {
  log.announce(`${config.name} is running at ${url}`, url.endsWith(`:${port}`) ? {} : { host: config.http.host, port });
  if (!config.production) warnOfDevelopment(config.http, log);
}

function refuseUnshared({ cache, database }: Options["config"]): void {
  const own =
    cache?.driver === "memory" ? "CACHE_DRIVER=memory" : database?.database === ":memory:" && "a database in memory";
  if (!own) return;
  const fix = "Use CACHE_DRIVER=file, redis or memcached and a database on disk, or set WEB_CONCURRENCY=1.";
  throw new UsageError("NOT_SHARED", `With WEB_CONCURRENCY above 1 and ${own}, each process would have its own.`, fix);
}

function warnOfDevelopment({ host, devPages }: Options["config"]["http"], log: Logger): void {
  // Whatever the log level, since a proxy that adds no header can't be told from a browser on this machine.
  log.announce("This is a development server. Don't expose it, even behind a proxy: set APP_ENV=production for that.");
  if (!/^(127\.|localhost$|::1$)/.test(host)) log.warn("Other machines can reach this development server.");
  if (devPages === "open") log.warn("DEV_PAGES=open shows its mail and errors to everyone who can reach it.");
}

async function refuseRedisCluster(
  { cache, queue, sessionDriver, redis }: Options["config"],
  log: Logger,
): Promise<void> {
  const users = [cache, queue, { driver: sessionDriver, redis }];
  const servers = users.flatMap((user) => (user?.driver === "redis" && user.redis) || []);
  for (const settings of new Map(servers.map((each) => [each.url, each])).values()) {
    await using connection = new RedisConnection(settings, log);
    await connection.refuseCluster();
  }
}

// Neither stops the start: a database may come up after the app, and a deployment may migrate after it too.
async function warnOfPending(migrator: Migrator, log: Logger): Promise<void> {
  try {
    const pending = (await migrator.status()).filter(({ state }) => state === "pending").map(({ name }) => name);
    if (pending.length > 0) log.warn("Migrations are pending. Run `npm run cli -- migrate`.", { pending });
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    log.warn(error.message);
  }
}
