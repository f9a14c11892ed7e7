import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Cache } from "#framework/cache";
import { warningsOn } from "#framework/config";
import { Database, Migrator } from "#framework/database";
import { Files } from "#framework/files";
import type { HttpSettings } from "#framework/http";
import { EmailService } from "#framework/mail";
import { Queue } from "#framework/queue";
import type { Project, ProjectConfig } from "./project.ts";

/** What is wrong, and what to do. A `doubt` is no failure. */
export type Fault = { problem: string; fix: string; doubt?: boolean };

type Deployed = Project<
  ProjectConfig & { production: boolean; storageDir: string; http: HttpSettings; cache: { driver: string } }
>;
type Check = { run(project: Deployed): Iterable<Fault> | AsyncIterable<Fault>; ifItThrows: string };

const LEAST_FREE_BYTES = 500_000_000;
const MIGRATE = "Run: node bootstrap.ts migrate";

const CHECKS: Record<string, Check> = {
  settings: {
    ifItThrows: "See .env.example.",
    *run({ config: { production, shown, http, cache } }) {
      if (!production) yield { problem: "This is not running as production.", fix: "Set APP_ENV=production." };
      for (const problem of warningsOn(shown)) yield { problem, fix: "Rename or remove it.", doubt: true };
      if (!http.url.startsWith("https:"))
        yield {
          problem: "APP_URL is not https, so cookies travel in the clear.",
          fix: "Put a proxy with TLS in front.",
          doubt: true,
        };
      if (cache.driver === "memory")
        yield {
          problem: "Each process has a cache and rate limits of its own.",
          fix: "Set CACHE_DRIVER to file, redis or memcached.",
        };
      if (["/.dockerenv", "/run/.containerenv"].some(existsSync) && /^(127\.|localhost$|::1$)/.test(http.host))
        yield { problem: "In a container, only this one can reach the app.", fix: "Set HOST=0.0.0.0.", doubt: true };
    },
  },
  database: {
    ifItThrows: "Check DATABASE_URL, and that the server runs. To make the database, run db:create.",
    async *run({ container, models }) {
      const db = container.make(Database);
      await db.execute({ text: "select 1", params: [] });
      const indexed = await db.searchIndexes.stored();
      if (!indexed && models.some(({ schema }) => schema.search?.length))
        yield {
          problem: "It has no search indexes, so a search reads all of a tenant's rows.",
          fix: "See docs/queries.md.",
          doubt: true,
        };
      for (const hazard of (await db.dialect.hazards?.(db)) ?? []) yield { ...hazard, doubt: true };
    },
  },
  migrations: {
    ifItThrows: "Mend the database first.",
    async *run({ container }) {
      const all = await container.make(Migrator).status();
      const named = (state: string): string =>
        all.flatMap((each) => (each.state === state ? each.name : [])).join(", ");
      if (named("pending")) yield { problem: `Pending: ${named("pending")}.`, fix: MIGRATE };
      if (named("changed"))
        yield {
          problem: `Edited since they ran: ${named("changed")}.`,
          fix: "Put their files back, and write a new migration.",
        };
    },
  },
  cache: {
    ifItThrows: "Check CACHE_DRIVER, and REDIS_URL or MEMCACHED_SERVERS.",
    async *run({ container }) {
      const [cache, key] = [container.make(Cache), `doctor:${randomUUID()}`];
      await cache.update(key, () => key, { ttlSeconds: 10 });
      if ((await cache.get(key)) !== key)
        yield {
          problem: "It doesn't give back what it was given.",
          fix: "Check CACHE_DRIVER and its server's memory.",
        };
      await cache.forget(key);
    },
  },
  disk: {
    ifItThrows: "Let this user write to STORAGE_DIR. With FILES_DRIVER=s3, check the S3_ settings.",
    async *run({ container, config: { storageDir } }) {
      const [disk, name] = [container.make(Files).forApp(), `doctor-${randomUUID()}`];
      mkdirSync(storageDir, { recursive: true });
      writeFileSync(join(storageDir, name), name);
      rmSync(join(storageDir, name));
      await disk.put(name, name);
      await disk.get(name).finally(() => disk.delete(name));
      const { bavail, bsize } = statfsSync(storageDir);
      if (bavail * bsize < LEAST_FREE_BYTES)
        yield {
          problem: `STORAGE_DIR has ${Math.floor((bavail * bsize) / 1e6)} MB free.`,
          fix: "Make room for at least 500 MB.",
        };
    },
  },
  mail: {
    ifItThrows: "Check the MAIL_ settings.",
    async *run({ container }) {
      const problem = await container.make(EmailService).trouble();
      if (problem)
        yield {
          problem,
          fix: "Correct MAIL_HOST or the other MAIL_ settings, and try: node bootstrap.ts mail:test ADDRESS",
        };
    },
  },
  scheduler: {
    ifItThrows: MIGRATE,
    async *run({ container }) {
      if ((await container.make(Queue).presence.recent("scheduler")).length === 0)
        yield { problem: "None has run in the last two minutes.", fix: "Keep schedule:work running, or serve --all." };
    },
  },
  workers: {
    ifItThrows: `Check QUEUE_DRIVER and its server. ${MIGRATE}`,
    async *run({ container }) {
      const queue = container.make(Queue);
      const workers = await queue.presence.recent("worker");
      const queues = new Set([...queue.queues(), ...(await queue.stats()).map((each) => each.queue)]);
      const unserved = [...queues].filter((name) => !workers.some((own) => own?.includes(name) ?? true));
      if (unserved.length > 0)
        yield {
          problem: `None serves: ${unserved.join(", ")}.`,
          fix: "Keep queue:work running with no --queue, or serve --all.",
        };
    },
  },
  proxy: {
    ifItThrows: "Check APP_URL.",
    async *run({ config: { http } }) {
      const trust = "Set TRUSTED_PROXIES to the proxy's address, which the request log gives as ip.";
      const untrusted = {
        problem: "The proxy isn't trusted, so all visitors share its address and its rate limits.",
        fix: trust,
      };
      const isBehindProxy = http.url.startsWith("https:");
      if (isBehindProxy && http.trustedProxies.length === 0) return yield untrusted;
      const asked = fetch(`${http.url}/ready`, { redirect: "manual", signal: AbortSignal.timeout(5000) });
      const { proxy } = Object(Object(await asked.then((answer) => answer.json()).catch(() => {})).data);
      if (!proxy)
        yield {
          problem: `${http.url}/ready gave no answer from here, so its headers weren't checked.`,
          fix: "Check APP_URL, and that the app is up.",
          doubt: true,
        };
      else if (proxy === "untrusted") yield untrusted;
      else if (proxy === "none" && (isBehindProxy || http.trustedProxies.length > 0))
        yield {
          problem: "The request came with no X-Forwarded-For.",
          fix: "Have the proxy send that header, as in docs/deployment.md.",
        };
    },
  },
};

/** Checks a deployment from inside, with its real settings. One check that fails stops no other. */
export function examine(project: Project): Promise<[check: string, faults: Fault[]][]> {
  const tried = Object.entries(CHECKS).map(async ([name, { run, ifItThrows }]): Promise<[string, Fault[]]> => {
    // Every app's `config.ts` has these keys.
    const faults = Array.fromAsync(run(project as Deployed));
    return [
      name,
      await faults.catch((error) => [{ problem: String(Object(error).message).replace(/\s+/g, " "), fix: ifItThrows }]),
    ];
  });
  return Promise.all(tried);
}
