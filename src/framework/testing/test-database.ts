import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Clock } from "#framework/clock";
import { Env } from "#framework/config";
import { Database, type DatabaseSettings, readDatabaseSettings, sql } from "#framework/database";
import { Logger, Terminal } from "#framework/log";

/** The name of a test's database, which the caller creates, and a scratch folder. Disposal removes both. */
export class TestDatabase implements AsyncDisposable {
  readonly directory = mkdtempSync(join(tmpdir(), "plainwire-"));
  /** The database's name, or for SQLite its file. */
  readonly name: string;
  readonly serverUrl: string | undefined;
  #isOnServer = false;

  constructor(serverUrl?: string) {
    this.serverUrl = serverUrl;
    this.name = serverUrl ? `test_${randomBytes(8).toString("hex")}` : join(this.directory, "database.sqlite");
  }

  get url(): string {
    if (!this.serverUrl) return `sqlite:${this.name}`;
    return new URL(`/${this.name}${new URL(this.serverUrl).search}`, this.serverUrl).href;
  }

  /**
   * Creates the database on its server; SQLite needs no such step. `options` is SQL to follow the name, and `fill`
   * is given the connection to the server.
   */
  async create(options = "", fill?: (server: Database) => Promise<void>): Promise<void> {
    if (!this.serverUrl) return;
    await using server = connectToUrl(this.serverUrl);
    await server.execute(sql`create database ${sql.id(this.name)} ${sql.raw(options)}`);
    this.#isOnServer = true;
    await fill?.(server);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    rmSync(this.directory, { recursive: true, force: true });
    if (!this.serverUrl || !this.#isOnServer) return;
    await using server = connectToUrl(this.serverUrl);
    await server.execute(sql`drop database ${sql.id(this.name)}`);
  }
}

/** A connection that logs nothing. */
export function connectTo(settings: DatabaseSettings, clock = new Clock()): Database {
  const log = new Logger({ settings: { level: "silent", format: "text" }, clock, terminal: new Terminal() });
  return new Database({ settings, clock, log });
}

function connectToUrl(url: string): Database {
  const env = new Env({ DATABASE_URL: url });
  return connectTo(env.finish(readDatabaseSettings(env, { root: ".", storageDir: "." })));
}
