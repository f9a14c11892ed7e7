import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout } from "node:timers/promises";
import type { Cache } from "#framework/cache";
import type { Clock } from "#framework/clock";
import { type AppKeys, type DerivedKeys, deriveKeys, type GivenOptions } from "#framework/config";
import { UsageError } from "#framework/errors";
import type { Events } from "#framework/events";
import type { Logger } from "#framework/log";
import { ColumnCipher } from "./column-cipher.ts";
import type { QueryResult, Row } from "./connections/driver.ts";
import { HealthCheck } from "./connections/health-check.ts";
import { Pool, type PoolStats, type QueryObserver } from "./connections/pool.ts";
import { type AfterCommit, isRetryable, Scope, type Transaction } from "./connections/transaction.ts";
import { announceQueries } from "./diagnostics/events.ts";
import type { Capabilities, Isolation } from "./engines/dialect.ts";
import type { Engine } from "./engines/engine.ts";
import { mysqlEngine } from "./engines/mysql/engine.ts";
import { postgresEngine } from "./engines/postgres/engine.ts";
import { sqliteEngine } from "./engines/sqlite/engine.ts";
import { SearchIndexes } from "./search-indexes.ts";
import { type DatabaseSettings, databaseOptions } from "./settings.ts";
import { Sql, type Statement } from "./sql.ts";

const ENGINES = { sqlite: sqliteEngine, mysql: mysqlEngine, postgres: postgresEngine };
const ISOLATIONS: readonly Isolation[] = ["read uncommitted", "read committed", "repeatable read", "serializable"];

/** Names a method that only this module calls. */
export const OBSERVE = Symbol("observe");

interface Options {
  settings: GivenOptions<typeof databaseOptions>;
  clock: Clock;
  log: Logger;
  /** Tells this connection from others in logs. */
  name?: string;
  observers?: readonly QueryObserver[];
  /** Where query and entity events go. */
  events?: Events;
  /** Where the results of `query.cached()` go. */
  cache?: Cache;
  /** `APP_KEY`, for encrypted columns and public links. */
  appKey?: AppKeys;
}

interface QueryOptions {
  /** Why the statement is run, for logs and diagnostics. */
  purpose?: string;
  /** Read from the replica, if there is one and no transaction is open. */
  replica?: boolean;
  /** The statement is one of a series that each handle many rows, so repeating it is no N+1 problem. */
  batched?: boolean;
}

/** One database. It connects on first use. Statements join the transaction that their caller is in. */
export class Database implements AsyncDisposable {
  /** Set by the ORM. @internal */
  static buildTable: ((db: Database, name: string) => never) | undefined;
  readonly name: string;
  readonly dialect: Engine;
  readonly settings: DatabaseSettings;
  readonly clock: Clock;
  readonly events: Events | undefined;
  readonly cache: Cache | undefined;
  /** Set if it was given an `appKey`. @internal */
  readonly cipher: ColumnCipher | undefined;
  /** The app's keys for one purpose, if it was given an `appKey`. @internal */
  readonly keysFor: (purpose: string) => DerivedKeys | undefined;
  /** @internal */
  readonly searchIndexes: SearchIndexes;
  readonly #log: Logger;
  #observers: readonly QueryObserver[];
  readonly #primary: Pool;
  readonly #replica: Pool | undefined;
  readonly #health: HealthCheck;
  readonly #scopes = new AsyncLocalStorage<Scope | undefined>();
  readonly #unlimited = new AsyncLocalStorage<true>();

  constructor({ settings: given, clock, log, name = "default", observers = [], events, cache, appKey }: Options) {
    const settings = databaseOptions.parse(given);
    this.name = name;
    this.dialect = ENGINES[settings.driver];
    this.settings = settings;
    this.clock = clock;
    this.#log = log;
    this.searchIndexes = new SearchIndexes(this, log);
    this.events = events;
    this.cache = cache;
    this.cipher = appKey ? new ColumnCipher(appKey) : undefined;
    this.keysFor = (purpose) => (appKey ? deriveKeys(appKey, purpose) : undefined);
    this.#observers = events ? [...observers, announceQueries(events)] : observers;
    const isLimited = (): boolean => !this.#unlimited.getStore();
    this.#primary = new Pool(name, settings, this.dialect, log, isLimited);
    this.#replica = settings.replica && new Pool(`${name} replica`, settings.replica, this.dialect, log, isLimited);
    this.#health = new HealthCheck(name, settings, this.dialect, log);
  }

  get capabilities(): Capabilities {
    return this.dialect.capabilities;
  }

  /** 0 outside a transaction, 1 inside one, and one more for each that is nested. */
  get transactionDepth(): number {
    return this.#scope()?.depth ?? 0;
  }

  /** The level of the open transaction. Unless another is asked for, it is the same on every engine. */
  get isolation(): Isolation {
    return this.#scope()?.isolation ?? "read committed";
  }

  /** The rows of raw SQL. It is not scoped to a tenant, and values come as the driver gives them. */
  async query<T = Row>(statement: Sql, options?: QueryOptions): Promise<T[]> {
    // The caller states the row type of its own SQL.
    return (await this.execute(statement, options)).rows as T[];
  }

  /** Runs one raw statement. It is not scoped to a tenant. */
  async execute(
    source: Sql | Statement,
    { purpose, replica = false, batched = false }: QueryOptions = {},
  ): Promise<QueryResult> {
    const statement = source instanceof Sql ? source.compile(this.dialect) : source;
    this.#check(statement);
    if (this.#observers.length === 0) return this.#run(statement, replica);
    // Before the observers, to whom it would look like a slow query that failed.
    const refusal = ((replica && this.#replica) || this.#primary).refusal();
    if (refusal) return refusal;
    const query = { text: statement.text, purpose, batched, connection: this.name };
    const listeners = this.#observers.map((observe) => observe(query));
    const startedAt = performance.now();
    let error: unknown;
    try {
      return await this.#run(statement, replica);
    } catch (thrown) {
      error = thrown;
      throw thrown;
    } finally {
      const durationMs = performance.now() - startedAt;
      for (const listener of listeners) listener?.({ durationMs, error });
    }
  }

  /**
   * Commits if `task` returns and rolls back if it throws. Inside another transaction it is a savepoint.
   * With `attempts` above 1, a deadlock runs the outermost `task` again, so keep other effects in `afterCommit`.
   */
  async transaction<T>(
    task: () => T | Promise<T>,
    { isolation, attempts = 1 }: { isolation?: Isolation; attempts?: number } = {},
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const scope = await this.#open(isolation);
      try {
        const result = await this.#scopes.run(scope, task);
        await this.#commit(scope);
        return result;
      } catch (error) {
        await scope.rollback();
        if (scope.depth > 1 || attempt >= attempts || !isRetryable(error)) throw error;
        await setTimeout(Math.random() * 20 * attempt);
      }
    }
  }

  /** Begins a transaction that the caller ends. Only queries made inside its `run` join it. */
  async begin({ isolation }: { isolation?: Isolation } = {}): Promise<Transaction> {
    const scope = await this.#open(isolation);
    return {
      run: (task) => this.#scopes.run(scope, task),
      commit: () => this.#commit(scope),
      rollback: () => scope.rollback(),
      [Symbol.asyncDispose]: () => scope.rollback(),
    };
  }

  /** Runs `callback` once the outermost transaction has committed, or now if there is none. A failure is logged. */
  async afterCommit(callback: AfterCommit): Promise<void> {
    const scope = this.#scope();
    if (scope && scope.depth > 0) scope.afterCommit.push(callback);
    else await this.#runAfterCommit(callback);
  }

  /** The query builder for a table that has no model, as `api Table` lists it. It refuses one that has a `tenant_id`. */
  table<Row extends object = Record<string, unknown>>(name: string): TableQuery<Row> {
    if (Database.buildTable) return Database.buildTable(this, name);
    throw new UsageError("NO_ORM", "db.table() is part of the ORM, which isn't loaded.", 'Import "#framework/orm".');
  }

  /** Runs `callback` as the last part of the open transaction, which fails if it does. With none open, it runs now in its own. */
  async beforeCommit(callback: () => unknown): Promise<void> {
    const scope = this.#scope();
    if (scope && scope.depth > 0) scope.beforeCommit.push(callback);
    else await this.transaction(callback);
  }

  /** Runs `task` apart from the caller's transaction. On SQLite its queries wait for that to end, so don't await them. */
  outsideTransaction<T>(task: () => T): T {
    return this.#scopes.run(undefined, task);
  }

  /** Runs `task` with all its statements on one connection, for locks and settings that belong to a session. */
  async withConnection<T>(task: () => Promise<T>): Promise<T> {
    if (this.#scope()) return task();
    const scope = new Scope(await this.#primary.acquire({ longTask: true }), 0, this.settings.acquireTimeoutMs);
    try {
      return await this.#scopes.run(scope, task);
    } finally {
      await scope.commit();
    }
  }

  /** Runs `task` with no limit on how long each of its statements may take, as migrations are run. */
  withoutTimeLimit<T>(task: () => T): T {
    return this.#unlimited.run(true, task);
  }

  /** Adds an observer until the result is disposed of. */
  [OBSERVE](observer: QueryObserver): Disposable {
    this.#observers = [...this.#observers, observer];
    const remove = (): void => {
      this.#observers = this.#observers.filter((each) => each !== observer);
    };
    return { [Symbol.dispose]: remove };
  }

  /** Whether the database answers within two seconds. It asks on a connection of its own, outside the pool's queue. */
  healthy(): Promise<boolean> {
    return this.#health.passes();
  }

  /** How many connections are open and in use, and how many callers are waiting for one. */
  poolStats(): PoolStats & { replica?: PoolStats } {
    return { ...this.#primary.stats(), ...(this.#replica && { replica: this.#replica.stats() }) };
  }

  /** Creates the database itself. False if it was already there. */
  create(): Promise<boolean> {
    return this.#primary.createDatabase();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all([this.#primary.close(), this.#replica?.close(), this.#health.close()]);
  }

  // Work that outlives a committed transaction goes on outside it. After a rollback it must not go on at all.
  #scope(): Scope | undefined {
    let scope = this.#scopes.getStore();
    while (scope?.state === "committed") scope = scope.parent;
    if (scope?.state !== "rolled back") return scope;
    const problem = "This work was started in a transaction that has been rolled back.";
    throw new UsageError("TRANSACTION_ENDED", problem, "Await every query inside the transaction's callback.");
  }

  async #run(statement: Statement, replica: boolean): Promise<QueryResult> {
    for (let scope = this.#scope(); scope; scope = this.#scope()) {
      const result = await scope.execute(statement);
      if (result) return result;
    }
    return ((replica && this.#replica) || this.#primary).execute(statement);
  }

  #check(statement: Statement): void {
    if (typeof statement?.text !== "string") {
      throw new UsageError("BAD_STATEMENT", "A statement was given as plain text.", "Write it with the sql tag.");
    }
    const { maxParameters } = this.capabilities;
    if (statement.params.length > maxParameters) {
      const problem = `A statement has ${statement.params.length} values, and ${this.dialect.name} takes ${maxParameters}.`;
      throw new UsageError("TOO_MANY_VALUES", problem, "Split the list, or use a subquery.");
    }
  }

  async #open(isolation: Isolation | undefined): Promise<Scope> {
    if (isolation !== undefined && (!ISOLATIONS.includes(isolation) || this.transactionDepth > 0)) {
      const fix = `Only the outermost transaction takes a level, one of: ${ISOLATIONS.join(", ")}.`;
      throw new UsageError("BAD_ISOLATION", `The isolation level "${isolation}" can't be set here.`, fix);
    }
    const begin = this.dialect.begin(isolation);
    for (let parent = this.#scope(); parent; parent = this.#scope()) {
      const nested = await parent.nest(begin);
      if (!nested) continue;
      nested.isolation ??= isolation;
      return nested;
    }
    const scope = new Scope(await this.#primary.acquire(), 1, this.settings.acquireTimeoutMs);
    scope.isolation = isolation;
    await scope.open(begin);
    return scope;
  }

  async #commit(scope: Scope): Promise<void> {
    try {
      // One may add another.
      for (const callback of scope.depth === 1 && scope.state === "open" ? scope.beforeCommit : [])
        await this.#scopes.run(scope, callback);
    } catch (error) {
      await scope.rollback();
      throw error;
    }
    await scope.commit();
    for (const callback of scope.afterCommit.splice(0)) {
      await this.#scopes.run(scope.parent, () => this.#runAfterCommit(callback));
    }
  }

  // The data is committed by now, so the caller must not be told that its transaction failed.
  async #runAfterCommit(callback: AfterCommit): Promise<void> {
    try {
      await callback();
    } catch (error) {
      this.#log.error("A callback failed after its transaction had committed", { error });
    }
  }
}

/** What `db.table` gives. The ORM fills it in. @internal */
// biome-ignore lint/suspicious/noEmptyInterface lint/correctness/noUnusedVariables: it exists to be extended
export interface TableQuery<Row> {}
