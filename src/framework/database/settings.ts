import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { defineOptions, type Env, type ParsedOptions } from "#framework/config";
import { readUrlOptions, type UrlOptions } from "./url-options.ts";

const SCHEMA_NAME = /^[A-Za-z_][\w-]{0,62}$/;
const [text, duration] = [z.string().optional(), z.int().min(1)];

const server = z.object({
  driver: z.enum(["sqlite", "mysql", "postgres"]),
  /** The database's name, or for SQLite its file. */
  database: z.string().min(1),
  host: z.string().default("127.0.0.1"),
  port: z.int().min(0).max(65535).default(0),
  user: text,
  password: text,
  /** Paths of PEM files. With `verify`, the server's certificate is checked, and its name unless `anyName` is set. */
  tls: z.object({ verify: z.boolean(), anyName: z.boolean().optional(), ca: text, cert: text, key: text }).optional(),
  /** For PostgreSQL: whether signing in proves that nobody stands between the two ends of the TLS connection. */
  channelBinding: z.enum(["prefer", "require"]).optional(),
  /** For PostgreSQL: what `pg_stat_activity` calls the app. */
  applicationName: text,
  /** For PostgreSQL: where the tables are, if not where the user's own `search_path` says. */
  schema: z.string().regex(SCHEMA_NAME).optional(),
  /** For PostgreSQL: what tells a provider's proxy which server is meant, such as `endpoint=ep-1`. */
  route: text,
  /** For SQLite: opens the file so that nothing can change it, and fails if it isn't there. */
  readOnly: z.boolean().optional(),
  poolSize: z.int().min(1).default(10),
  acquireTimeoutMs: duration.default(5000),
  /** While so many queries wait for a connection, new requests are refused. 0 is no limit. */
  maxWaiting: z.int().min(0).default(250),
  /** 0 is no limit. */
  statementTimeoutMs: z.int().min(0).default(0),
  idleTimeoutMs: duration.default(60_000),
  maxLifetimeMs: duration.default(1_800_000),
  heldWarningMs: duration.default(10_000),
});
const withPort = <T extends z.output<typeof server>>(settings: T): T => ({
  ...settings,
  port: settings.port || PORTS[settings.driver],
});

export const databaseOptions = defineOptions(
  "Database",
  server
    .extend({
      replica: server.overwrite(withPort).optional(),
      /** `APP_CURRENCY`: what a stored amount is in, unless its row says. It is here so that every service and job knows it. */
      currency: text,
    })
    .overwrite(withPort),
);
/** Where one database is and how to connect to it, checked and with the defaults filled in. */
export type DatabaseSettings = ParsedOptions<typeof databaseOptions>;

type Server = z.output<typeof server>;
type Driver = DatabaseSettings["driver"];
type Address = Pick<DatabaseSettings, "driver" | "database" | "host" | "port" | "user" | "password"> & {
  options?: UrlOptions;
};
type Locate = (path?: string) => string;

const TLS_MODES = ["off", "verify", "unverified"] as const;
const PORTS = { sqlite: 0, mysql: 3306, postgres: 5432 };
const DRIVERS = {
  sqlite: "sqlite",
  mysql: "mysql",
  mariadb: "mysql",
  postgres: "postgres",
  postgresql: "postgres",
} as const;

/**
 * Reads `DATABASE_URL` or the `DB_*` parts, and the pool and TLS settings. A second connection passes a `prefix`,
 * such as `ANALYTICS_`, which goes before each name. Relative paths start at `root`. `statementTimeoutMs` is the
 * default of `DB_STATEMENT_TIMEOUT_MS`, which otherwise is off.
 */
export function readDatabaseSettings(
  env: Env,
  {
    root,
    storageDir,
    prefix = "",
    statementTimeoutMs = 0,
  }: { root: string; storageDir: string; prefix?: string; statementTimeoutMs?: number },
): DatabaseSettings {
  const name = (suffix: string): string => `${prefix}DB_${suffix}`;
  const file: Locate = (path) =>
    path === ":memory:" ? path : resolve(root, path || join(storageDir, `${prefix.toLowerCase()}database.sqlite`));
  const address = fromUrl(env, `${prefix}DATABASE_URL`, file) ?? fromParts(env, name, file);
  if (!prefix) refuseMove(env, address, { root, storageDir });
  const replica = fromUrl(env, `${prefix}DATABASE_REPLICA_URL`, file);
  if (replica && replica.driver !== address.driver) {
    env.problem(`${prefix}DATABASE_REPLICA_URL`, "must name the same engine as the main database.");
  }

  const pem = (setting: string, given: string | undefined, rule: string): string | undefined => {
    const path = given && resolve(root, given);
    if (path && !existsSync(path)) env.problem(setting, rule);
    return path;
  };
  const [ca, cert, key] = ["TLS_CA", "TLS_CERT", "TLS_KEY"].map((suffix) =>
    pem(name(suffix), env.string(name(suffix)), "must be the path of a PEM file that exists."),
  );
  if (!cert !== !key) env.problem(name("TLS_CERT"), `and ${name("TLS_KEY")} must be set together.`);
  const asked = address.options?.tls ?? (ca || cert ? "verify" : "off");
  const chosen = env.oneOf(name("TLS"), TLS_MODES, asked === "authority" ? "verify" : asked);
  const mode = env.string(name("TLS")) ? chosen : asked;

  // A DB_* setting wins over the same thing in a URL.
  const serverAt = (urlName: string, { options = {}, ...place }: Address, tls: UrlOptions["tls"]): Server => {
    const named = (role: "ca" | "cert" | "key"): string | undefined =>
      pem(urlName, options[role] ?? address.options?.[role], "names a certificate or key file that doesn't exist.");
    const files = { ca: ca ?? named("ca"), cert: cert ?? named("cert"), key: key ?? named("key") };
    if (!cert === !key && !files.cert !== !files.key) env.problem(urlName, "must have sslcert and sslkey together.");
    const { channelBinding, route } = options;
    const applicationName = env.string(name("APPLICATION_NAME")) ?? options.applicationName;
    const schema = env.string(name("SCHEMA")) ?? options.schema ?? address.options?.schema;
    if (schema !== undefined && (place.driver !== "postgres" || !SCHEMA_NAME.test(schema)))
      env.problem(name("SCHEMA"), "is for PostgreSQL, and must be one name of letters, digits, - and _.");
    if (channelBinding === "require" && tls === "off")
      env.problem(urlName, `has channel_binding=require, so ${name("TLS")} can't be off.`);
    const { defaultOf } = databaseOptions;
    const integer = (suffix: string, fallback: number, max?: number): number =>
      env.integer(name(suffix), fallback, { min: 1, max });
    return {
      ...place,
      // Anyone can get a certificate for some name from a public authority, so only a private one is enough by itself.
      tls:
        tls === "off"
          ? undefined
          : { verify: tls !== "unverified", anyName: tls === "authority" && !!files.ca, ...files },
      channelBinding,
      applicationName,
      schema,
      route,
      poolSize: integer("POOL_SIZE", options.poolSize ?? defaultOf("poolSize"), 1000),
      acquireTimeoutMs: integer("ACQUIRE_TIMEOUT_MS", options.acquireTimeoutMs ?? defaultOf("acquireTimeoutMs")),
      maxWaiting: env.integer(name("MAX_WAITING"), defaultOf("maxWaiting")),
      statementTimeoutMs: env.integer(name("STATEMENT_TIMEOUT_MS"), options.statementTimeoutMs ?? statementTimeoutMs),
      idleTimeoutMs: integer("IDLE_TIMEOUT_MS", defaultOf("idleTimeoutMs")),
      maxLifetimeMs: integer("MAX_LIFETIME_MS", defaultOf("maxLifetimeMs")),
      heldWarningMs: integer("HELD_WARNING_MS", defaultOf("heldWarningMs")),
    };
  };
  return {
    ...serverAt(`${prefix}DATABASE_URL`, address, mode),
    replica: replica && serverAt(`${prefix}DATABASE_REPLICA_URL`, replica, replica.options?.tls ?? mode),
    currency: env.string("APP_CURRENCY")?.toUpperCase(),
  };
}

// An upgrade reads files that were ignored before, which must not leave an app's data behind unnoticed.
function refuseMove(env: Env, now: Address, { root, storageDir }: { root: string; storageDir: string }): void {
  const { before, files } = env.withoutNewFiles();
  if (files.length === 0) return;
  const [oldDir, newDir] = [before, env].map((each) => each.string("STORAGE_DIR", "storage"));
  const folder = oldDir === newDir ? storageDir : resolve(root, oldDir ?? "");
  const file: Locate = (path) => resolve(root, path || join(folder, "database.sqlite"));
  const old = fromUrl(before, "DATABASE_URL", file) ?? fromParts(before, (suffix) => `DB_${suffix}`, file);
  if (old.driver !== "sqlite" || (now.driver === "sqlite" && now.database === old.database)) return;
  if (!statSync(old.database, { throwIfNoEntry: false })?.size) return;
  const ways = "Move that file away to use the new database, or set DATABASE_URL to the one that you mean.";
  env.problem(
    files.join(" and "),
    `would move the app to the ${now.driver} database ${now.database}, off its data in ${old.database}. ${ways}`,
  );
}

const sqlite = (path: string): Address => ({
  driver: "sqlite",
  database: path,
  host: "",
  port: 0,
  user: undefined,
  password: undefined,
});

function fromParts(env: Env, name: (suffix: string) => string, file: Locate): Address {
  // Object.keys forgets which keys there are.
  const driver = DRIVERS[env.oneOf(name("DRIVER"), Object.keys(DRIVERS) as (keyof typeof DRIVERS)[], "sqlite")];
  const address = {
    driver,
    database: env.string(name("NAME"), ""),
    host: env.string(name("HOST"), "127.0.0.1"),
    port: env.integer(name("PORT"), PORTS[driver], { min: 1, max: 65535 }),
    user: env.string(name("USER")),
    password: env.secret(name("PASSWORD")),
  };
  if (driver !== "sqlite") {
    if (!address.database) env.problem(name("NAME"), `is required when ${name("DRIVER")} is ${driver}.`);
    return address;
  }
  if (!env.string(name("DRIVER")) && (env.string(name("HOST")) || address.user || address.password)) {
    env.problem(name("DRIVER"), `must be mysql or postgres when ${name("HOST")} or ${name("USER")} is set.`);
  }
  return sqlite(file(address.database));
}

function fromUrl(env: Env, name: string, file: Locate): Address | undefined {
  const text = env.string(name);
  if (text === undefined) return undefined;
  if (/^sqlite:/i.test(text)) return sqlite(file(text.replace(/^sqlite:(\/\/)?/i, "")));
  try {
    const url = new URL(text);
    const driver: Driver | undefined = Object.entries(DRIVERS).find(([scheme]) => url.protocol === `${scheme}:`)?.[1];
    if (driver && url.hostname && /^\/[^/]+$/.test(url.pathname) && !url.hash) {
      const options = readUrlOptions(url, driver === "postgres", (problem) => env.problem(name, problem));
      return {
        driver,
        database: decodeURIComponent(url.pathname.slice(1)),
        host: options.socket ?? decodeURIComponent(url.hostname).replace(/^\[|\]$/g, ""),
        port: Number(url.port || PORTS[driver]),
        user: decodeURIComponent(url.username) || undefined,
        password: decodeURIComponent(url.password) || undefined,
        options,
      };
    }
  } catch {
    // Reported below, without the text, which holds the password.
  }
  const shapes = "mysql://user:password@host:3306/name, postgres://user:password@host:5432/name or sqlite:path";
  env.problem(name, `must look like ${shapes}. Percent-encode # / ? and % in the password.`);
  return sqlite(file());
}
