import { isDeepStrictEqual } from "node:util";
import { Env } from "#framework/config";
import { UsageError } from "#framework/errors";
import { Logger, type Terminal } from "#framework/log";
import { Database } from "../database.ts";
import { type DatabaseSettings, readDatabaseSettings } from "../settings.ts";

const placeOf = ({ driver, host, port, database, schema }: DatabaseSettings): unknown => [
  driver,
  host,
  port,
  database,
  schema,
];

/** The settings that a URL gives by itself: the app's `DB_*` settings are the source's. No message repeats the URL. */
export function targetSettings(url: string, source: DatabaseSettings): DatabaseSettings {
  const refusal = (problem: string): UsageError =>
    new UsageError("COPY_REFUSED", problem, "Give the URL of a new database, written as DATABASE_URL would be.");
  if (/^(sqlite:(\/\/)?(:memory:)?)?$/i.test(url.trim())) throw refusal("The URL names no database.");
  const env = new Env({ DATABASE_URL: url });
  let settings: DatabaseSettings;
  try {
    settings = env.finish(readDatabaseSettings(env, { root: ".", storageDir: "." }));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw refusal(error.message.split("\n").slice(1, -1).join("\n").replaceAll("DATABASE_URL", "The URL"));
  }
  if (isDeepStrictEqual(placeOf(settings), placeOf(source))) throw refusal("The target is the app's own database.");
  return { ...settings, currency: source.currency };
}

/** A connection for a copy. It has no time limit, and none of the app's listeners, caches and replica. */
export function connectForCopy(app: Database, settings: DatabaseSettings, terminal: Terminal): Database {
  const { clock, cipher, keysFor } = app;
  const log = new Logger({ settings: { level: "warn", format: "text" }, clock, terminal });
  const db = new Database({ settings: { ...settings, replica: undefined, statementTimeoutMs: 0 }, clock, log });
  // A migration's code may encrypt, and a database doesn't tell the key that it was given.
  return Object.assign(db, { cipher, keysFor });
}
