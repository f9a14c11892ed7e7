import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { DatabaseSync, type SQLInputValue, type StatementSync } from "node:sqlite";
import { setImmediate, setTimeout } from "node:timers/promises";
import { UnavailableError, UsageError } from "#framework/errors";
import type { ClashingKey, Connection, Driver, Failure, QueryResult, Row } from "../../connections/driver.ts";
import { Mutex } from "../../connections/mutex.ts";
import { narrowInteger } from "../../schema/column-values.ts";
import type { DatabaseSettings } from "../../settings.ts";
import type { Parameter, Statement } from "../../sql.ts";
import { DecimalColumns } from "./decimal-columns.ts";
import { withExactDecimals } from "./exact-decimals.ts";
import { defineFunctions } from "./functions.ts";
import { withTenantHint } from "./tenant-hint.ts";

const MAX_CACHED_STATEMENTS = 200;
// SQLite's own waiting blocks the event loop, so it waits only briefly and the rest is waited here.
const BLOCKING_WAIT_MS = 10;
const YIELD_EVERY_MS = 20;

// Result codes, from https://sqlite.org/rescode.html
const FAILURES: Record<number, Failure> = { 1555: "duplicate", 2067: "duplicate", 787: "reference", 1811: "reference" };
const BUSY = 5;
const STORAGE_FAULTS = [8, 10, 13, 14];

export const isBusy = (error: unknown): boolean => (Object(error).errcode & 0xff) === BUSY;

/** One connection, lent to one caller at a time, so that nobody's query lands in another's transaction. */
export class SqliteDriver implements Driver {
  readonly #settings: DatabaseSettings;
  readonly #turns = new Mutex();
  readonly #prepared = new Map<string, { statement: StatementSync; reads: boolean }>();
  #db: DatabaseSync | undefined;
  #decimals: DecimalColumns | undefined;
  #yieldedAt = 0;

  constructor(settings: DatabaseSettings) {
    this.#settings = settings;
  }

  async acquire(): Promise<Connection> {
    const endTurn = await this.#turns.lock();
    try {
      this.#db ??= await this.#patiently(() => this.#open());
    } catch (error) {
      endTurn();
      throw error;
    }
    const db = this.#db;
    return {
      execute: (statement) => this.#patiently(() => this.#execute(db, statement)),
      release: () => {
        try {
          if (db.isOpen && db.isTransaction) db.exec("rollback");
        } finally {
          endTurn();
        }
      },
    };
  }

  classify(error: unknown): Failure {
    const code: number = Object(error).errcode;
    return FAILURES[code] ?? (isBusy(error) || STORAGE_FAULTS.includes(code & 0xff) ? "busy" : "other");
  }

  // The message ends with: notes.tenant_id, notes.title
  async clashingKey(error: unknown): Promise<ClashingKey | undefined> {
    const named = Array.from(String(Object(error).message).matchAll(/(\w+)\.(\w+)/g));
    const table = named[0]?.[1];
    return table ? { table, columns: named.map(([, , column = ""]) => column) } : undefined;
  }

  advice(error: unknown): string | undefined {
    const { errcode, syscall } = Object(error);
    return syscall || STORAGE_FAULTS.includes(errcode & 0xff)
      ? "Check that its disk has room, and that the app may write there."
      : undefined;
  }

  openConnections(): number {
    return this.#db?.isOpen ? 1 : 0;
  }

  async createDatabase(): Promise<boolean> {
    const existed = existsSync(this.#settings.database);
    (await this.acquire()).release(false);
    return !existed;
  }

  async close(): Promise<void> {
    this.#db?.close();
  }

  #open(): DatabaseSync {
    const { database: path, readOnly = false } = this.#settings;
    if (!readOnly) mkdirSync(dirname(path), { recursive: true });
    else if (!existsSync(path)) throw new UnavailableError(`There is no database at ${path}. Check DATABASE_URL.`);
    const db = new DatabaseSync(path, { timeout: BLOCKING_WAIT_MS, readBigInts: true, readOnly });
    try {
      if (!readOnly) db.exec("pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on");
    } catch (error) {
      db.close();
      throw error;
    }
    defineFunctions(db);
    return db;
  }

  async #patiently<T>(attempt: () => T): Promise<T> {
    const startedAt = performance.now();
    // Queries here never wait for I/O, so a loop of them would keep timers and sockets from ever being served.
    if (startedAt - this.#yieldedAt > YIELD_EVERY_MS) {
      await setImmediate();
      this.#yieldedAt = performance.now();
    }
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!isBusy(error) || performance.now() - startedAt > this.#settings.acquireTimeoutMs) throw error;
        await setTimeout(Math.random() * BLOCKING_WAIT_MS);
      }
    }
  }

  #execute(db: DatabaseSync, { text, params }: Statement): QueryResult {
    const { statement, reads } = this.#prepared.get(text) ?? this.#prepare(db, text, params.length);
    const values = params.map(toSqlite);
    if (!reads) return { rows: [], affected: Number(statement.run(...values).changes) };
    const rows = statement.all(...values).map(fromSqlite);
    return { rows, affected: rows.length };
  }

  #prepare(db: DatabaseSync, text: string, parameters: number): { statement: StatementSync; reads: boolean } {
    this.#decimals ??= new DecimalColumns(db);
    const exact = withTenantHint(withExactDecimals(text, this.#decimals));
    const statement = db.prepare(exact);
    if (/[^\s;]/.test(exact.slice(statement.sourceSQL.length))) {
      throw new UsageError("BAD_STATEMENT", "SQL holds more than one statement.", "Run them one at a time.");
    }
    const prepared = { statement, reads: statement.columns().length > 0 };
    if (this.#prepared.size >= MAX_CACHED_STATEMENTS || /^\s*(alter|drop)/i.test(text)) this.#prepared.clear();
    if (parameters > 0 && parameters < 1000) this.#prepared.set(text, prepared);
    return prepared;
  }
}

// node:sqlite binds every number as a double, and binds neither booleans nor dates.
function toSqlite(value: Parameter): SQLInputValue {
  if (typeof value === "boolean" || (typeof value === "number" && Number.isSafeInteger(value))) return BigInt(value);
  return value instanceof Date ? value.toISOString() : value;
}

function fromSqlite(stored: Row): Row {
  const row = { ...stored };
  for (const name in row) {
    const value = row[name];
    if (typeof value === "bigint") row[name] = narrowInteger(value);
  }
  return row;
}
