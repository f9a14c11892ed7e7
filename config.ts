import { join, resolve } from "node:path";
import { type OAuthSettings, readOAuthSettings, readTokenLifetimes, type TokenLifetimes } from "#framework/auth";
import { type BillingSettings, readBillingSettings } from "#framework/billing";
import { type CacheSettings, type RedisSettings, readCacheSettings, readRedisSettings } from "#framework/cache";
import {
  type AppKeys,
  Env,
  type Mlc,
  readAppKeys,
  readEnvFile,
  readMlc,
  type ShownSettings,
  storedKey,
  type Variables,
} from "#framework/config";
import {
  type DatabaseSettings,
  type MonitorSettings,
  readDatabaseSettings,
  readMonitorSettings,
} from "#framework/database";
import { type ListenerLimits, readListenerLimits } from "#framework/events";
import { type FileSettings, readFileSettings } from "#framework/files";
import { type HttpSettings, readHttpSettings } from "#framework/http";
import { type LogSettings, readLogSettings } from "#framework/log";
import { type MailSettings, readMailSettings } from "#framework/mail";
import { type OutboundSettings, readOutboundSettings } from "#framework/outbound";
import { type RetentionSettings, readRetentionSettings } from "#framework/privacy";
import { type QueueSettings, readQueueSettings } from "#framework/queue";
import { readSessionLifetimes, type SessionLifetimes } from "#framework/session";
import {
  type MetricsSettings,
  readMetricsSettings,
  readTracingSettings,
  type TracingSettings,
} from "#framework/telemetry";

export interface Config {
  readonly env: "development" | "production" | "test";
  readonly production: boolean;
  readonly name: string;
  readonly key: string;
  /** `key`, and then those that it replaced. This is what an `appKey` option takes. */
  readonly keys: AppKeys;
  readonly root: string;
  readonly storageDir: string;
  readonly http: HttpSettings;
  readonly log: LogSettings;
  readonly metrics: MetricsSettings;
  readonly tracing: TracingSettings;
  readonly files: FileSettings;
  readonly database: DatabaseSettings;
  readonly queries: MonitorSettings;
  readonly mail: MailSettings;
  readonly cache: CacheSettings;
  /** A store of its own for throttles, so that clearing or filling the cache doesn't reset them. */
  readonly limits: CacheSettings;
  /** Members' rights, in each process's memory. Its keys change when they do, so it needs no shared store. */
  readonly access: CacheSettings;
  readonly oauth: OAuthSettings;
  readonly tokenLifetimes: TokenLifetimes;
  readonly outbound: OutboundSettings;
  readonly billing: BillingSettings;
  readonly retention: RetentionSettings;
  readonly signup: "open" | "invite";
  readonly sessionDriver: "database" | "redis";
  readonly sessionLifetimes: SessionLifetimes;
  readonly redis: RedisSettings;
  readonly queue: QueueSettings;
  readonly storedTranslations: boolean;
  readonly listeners: ListenerLimits | undefined;
  /** The files in `config/` as they are, for lists and sections that don't fit in a variable. */
  readonly mlc: Mlc;
  readonly shown: ShownSettings;
}

const root = import.meta.dirname;

/** The settings, checked and frozen. Every variable that is read here belongs in `.env.example` too. */
export function loadConfig(variables: Variables = environment()): Config {
  const appEnv = readAppEnv(new Env(variables));
  const mlc = readMlc(join(root, "config"), { appEnv, variables });
  const env = new Env({ ...mlc.toVariables(), ...variables });
  if (readAppEnv(env) !== appEnv) env.problem("APP_ENV", "can't be set in a .mlc file, since it chooses among them.");
  const production = appEnv === "production";
  const name = env.string("APP_NAME", "Plainwire");
  const storageDir = resolve(root, env.string("STORAGE_DIR", "storage"));
  const http = readHttpSettings(env, { production });
  const redis = readRedisSettings(env, { appName: name });

  const key = env.secret("APP_KEY") ?? (production ? "" : storedKey(join(storageDir, "app.key")));
  if (key.length < 32) {
    const rule = key ? "must have at least 32 characters" : "is required in production";
    env.problem("APP_KEY", `${rule}. Make one with: npm run cli -- key:generate`);
  }

  return env.finish({
    env: appEnv,
    production,
    name,
    key,
    keys: readAppKeys(env, key),
    root,
    storageDir,
    http,
    log: readLogSettings(env, { production, storageDir }),
    metrics: readMetricsSettings(env, { production }),
    tracing: readTracingSettings(env, { appName: name }),
    files: readFileSettings(env, { storageDir }),
    database: readDatabaseSettings(env, { root, storageDir, statementTimeoutMs: 30_000 }),
    queries: readMonitorSettings(env, { production }),
    mail: readMailSettings(env, { production, name, url: http.url, root }),
    cache: readCacheSettings(env, { name: "default", appName: name, storageDir }),
    limits: readCacheSettings(env, { name: "limits", appName: name, storageDir }),
    access: {
      ...readCacheSettings(env, { name: "access", appName: name, storageDir }),
      driver: "memory" as const,
      local: { maxEntries: 10_000, ttlMs: 1000 },
    },
    oauth: readOAuthSettings(env),
    tokenLifetimes: readTokenLifetimes(env),
    outbound: readOutboundSettings(env, { production }),
    billing: readBillingSettings(env),
    retention: readRetentionSettings(env),
    signup: env.oneOf("SIGNUP", ["open", "invite"], "open"),
    sessionDriver: env.oneOf("SESSION_DRIVER", ["database", "redis"], "database"),
    sessionLifetimes: readSessionLifetimes(env),
    redis,
    queue: readQueueSettings(env, { redis }),
    storedTranslations: env.boolean("STORED_TRANSLATIONS", false),
    listeners: readListenerLimits(env),
    mlc,
    // Last, so that it has all that was read above.
    shown: env.shown(),
  });
}

function readAppEnv(env: Env): Config["env"] {
  const implied = env.string("NODE_ENV")?.toLowerCase() === "production" ? "production" : "development";
  return env.oneOf("APP_ENV", ["development", "production", "test"], implied);
}

// Real environment variables win over .env, and both win over the .mlc files.
function environment(): Variables {
  const { variables, warnings } = readEnvFile(join(root, ".env"));
  for (const warning of warnings) console.warn(`Warning: ${warning}`);
  return { ...variables, ...process.env };
}
