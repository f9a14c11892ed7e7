import { ConflictError, DatabaseError, UnavailableError, UsageError } from "#framework/errors";
import { ClientLeft, currentCaller } from "#framework/fairness";
import type { Caller, Logger, WaitingClient } from "#framework/log";
import type { Engine } from "../engines/engine.ts";
import type { DatabaseSettings } from "../settings.ts";
import type { Statement } from "../sql.ts";
import type { ClashingKey, Connection, Driver, Failure, QueryResult } from "./driver.ts";
import { Sharing } from "./sharing.ts";
import { unlessLeft, withinTime } from "./time-limit.ts";
import { tlsAdvice } from "./tls-options.ts";

const CANCEL_MS = 1000;

/**
 * Told of each statement as it is asked for, while the caller is still on the stack, and never of its values.
 * The function that it returns is told of the end.
 * @internal
 */
export type QueryObserver = (query: {
  text: string;
  purpose: string | undefined;
  connection: string;
  batched: boolean;
}) => ((outcome: { durationMs: number; error?: unknown }) => void) | undefined;

export interface PoolStats {
  size: number;
  open: number;
  inUse: number;
  waiting: number;
}

const clashes = new WeakMap<Error, ClashingKey>();

/** The table and columns that a duplicate's `ConflictError` is about, where the engine tells. @internal */
export const clashingKeyOf = (error: Error): ClashingKey | undefined => clashes.get(error);

const isRead = (text: string): boolean =>
  /^[\s(]*select\b/i.test(text) || (/^\s*with\b/i.test(text) && !/\b(insert|update|delete|merge)\b/i.test(text));

/** A statement ran out of time. Its connection is of no more use, since the answer may still come. */
class Overdue extends UnavailableError {}

/** A driver's pool, with what all engines share: time limits, typed errors and statistics. */
export class Pool {
  readonly #name: string;
  readonly #settings: DatabaseSettings;
  readonly #engine: Engine;
  readonly #log: Logger;
  readonly #isLimited: () => boolean;
  readonly #sharing: Sharing;
  #loading: Promise<Driver> | undefined;
  #driver: Driver | undefined;
  #inUse = 0;
  #waiting = 0;
  #closed = false;
  #silentAt = 0;

  /** `isLimited` says whether the statement that is being sent has the time limit. */
  constructor(name: string, settings: DatabaseSettings, engine: Engine, log: Logger, isLimited: () => boolean) {
    this.#name = name;
    this.#settings = settings;
    this.#engine = engine;
    this.#log = log;
    this.#isLimited = isLimited;
    const connections = engine.maxConnections ?? settings.poolSize;
    this.#sharing = new Sharing({ connections, maxWaiting: settings.maxWaiting, log });
  }

  /**
   * A connection whose errors are typed, once it is the caller's turn. `longTask` turns off the warning about holding
   * it. With `onlyReads`, the wait and the statement are given up when the request's client has gone.
   */
  async acquire({ longTask = false, onlyReads = false } = {}): Promise<Connection> {
    if (this.#closed) throw new UnavailableError(`The connection to ${this.#label} has been closed.`);
    const { heldWarningMs } = this.#settings;
    const driver = this.#driver ?? (await this.#load());
    const caller = currentCaller();
    const refusal = this.refusal();
    if (refusal) return refusal;
    const client = caller?.client;
    if (client && !onlyReads) client.hasWritten = true;
    const connection = await this.#inTurn(driver, caller, client);

    this.#inUse++;
    let lastText = "";
    let lost = false;
    let overdue: Error | undefined;
    const warn = (): void =>
      this.#log.warn("A database connection is being held for a long time", {
        connection: this.#name,
        held_ms: heldWarningMs,
        last_sql: lastText,
      });
    const warning = longTask ? undefined : setTimeout(warn, heldWarningMs).unref();
    const execute = (statement: Statement): Promise<QueryResult> => {
      lastText = statement.text;
      if (overdue) return Promise.reject(overdue);
      return this.#limited(connection, statement, client).catch(async (error) => {
        if (error instanceof Overdue || error instanceof ClientLeft) {
          [overdue, lost] = [error, true];
          throw error;
        }
        const failure = driver.classify(error);
        lost ||= failure === "disconnected";
        const translated = this.#translate(failure, error, statement);
        // Asked here, since a transaction takes no more statements once it hears of the failure.
        const key = failure === "duplicate" && (await driver.clashingKey(error, statement, execute));
        if (key) clashes.set(translated, key);
        throw translated;
      });
    };
    return {
      execute,
      release: (broken) => {
        clearTimeout(warning);
        this.#inUse--;
        connection.release(broken || lost);
      },
    };
  }

  /** A promise that rejects, if the caller is a request that comes past the backlog. */
  refusal(): Promise<never> | undefined {
    const caller = currentCaller();
    return caller && this.#sharing.refusalOf(caller);
  }

  /** Runs one statement by itself. */
  async execute(statement: Statement): Promise<QueryResult> {
    const connection = await this.acquire({ onlyReads: isRead(statement.text) });
    try {
      return await connection.execute(statement);
    } finally {
      connection.release(false);
    }
  }

  async createDatabase(): Promise<boolean> {
    const driver = await this.#load();
    return driver.createDatabase().catch((cause) => {
      throw new UnavailableError(`Cannot create ${this.#label}: ${this.#explained(cause, tlsAdvice(cause))}`, {
        cause,
      });
    });
  }

  stats(): PoolStats {
    const open = this.#driver?.openConnections() ?? 0;
    return { size: this.#settings.poolSize, open, inUse: this.#inUse, waiting: this.#waiting };
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await (await this.#loading?.catch(() => undefined))?.close();
  }

  async #inTurn(driver: Driver, caller: Caller | undefined, client: WaitingClient | undefined): Promise<Connection> {
    const ticket = this.#sharing.join(caller);
    const connect = (): Promise<Connection> => {
      if (client?.hasLeft) throw new ClientLeft();
      return this.#trusted(driver);
    };
    this.#waiting++;
    try {
      const connection = await withinTime(
        ticket.granted ? ticket.granted.then(connect) : connect(),
        this.#settings.acquireTimeoutMs,
        () => this.#timedOut(),
        (late) => late.release(false),
      );
      const release = (broken: boolean): void => {
        try {
          connection.release(broken);
        } finally {
          ticket.leave();
        }
      };
      return { execute: connection.execute, remote: connection.remote, release };
    } catch (error) {
      ticket.leave();
      throw error instanceof UnavailableError || error instanceof ClientLeft ? error : this.#unreachable(error);
    } finally {
      this.#waiting--;
    }
  }

  // What silenced one connection, such as a failover, has probably silenced all that were open with it.
  async #trusted(driver: Driver): Promise<Connection> {
    for (;;) {
      const connection = await driver.acquire();
      if (!connection.remote || connection.remote.openedAt > this.#silentAt) return connection;
      connection.release(true);
    }
  }

  // Timed here, since a server's own limit is lost behind a pooler, and a silent server enforces none.
  #limited(connection: Connection, statement: Statement, client: WaitingClient | undefined): Promise<QueryResult> {
    const { remote } = connection;
    const limitMs = this.#settings.statementTimeoutMs;
    let answer = connection.execute(statement);
    if (remote && client && !client.hasWritten)
      answer = unlessLeft(answer, client, (ranMs) => remote.cancel(CANCEL_MS, ranMs));
    if (!remote || limitMs === 0 || !this.#isLimited()) return answer;
    const overdue = (): Error => {
      const fix = "Make it faster, raise DB_STATEMENT_TIMEOUT_MS, or run it in db.withoutTimeLimit().";
      return new Overdue(`No answer from ${this.#label} in ${limitMs} ms to: ${statement.text.slice(0, 1000)}\n${fix}`);
    };
    return withinTime(answer, limitMs, overdue).catch(async (error) => {
      if (error instanceof Overdue) {
        this.#silentAt = performance.now();
        await remote.cancel(CANCEL_MS, limitMs);
      }
      throw error;
    });
  }

  async #load(): Promise<Driver> {
    this.#loading ??= this.#engine.driver(this.#settings);
    this.#driver = await this.#loading;
    return this.#driver;
  }

  get #label(): string {
    const { driver, database, host, port } = this.#settings;
    return `the ${driver} database "${database}"${host ? ` at ${host}:${port}` : ""}`;
  }

  #explained(cause: unknown, usualFix?: string): string {
    return [reasonOf(cause), this.#driver?.advice?.(cause) ?? usualFix].filter(Boolean).join("\n");
  }

  #unreachable(cause: unknown): Error {
    const fix = "Check that it is running and that DATABASE_URL is right. `npm run cli -- db:create` creates it.";
    return new UnavailableError(`Cannot reach ${this.#label}: ${this.#explained(cause, tlsAdvice(cause) ?? fix)}`, {
      cause,
    });
  }

  #timedOut(): Error {
    const waited = `${this.#settings.acquireTimeoutMs} ms`;
    if (this.#inUse === 0) return this.#unreachable(new Error(`no answer within ${waited}`));
    const fix = "Look for slow queries and long transactions, or raise DB_POOL_SIZE.";
    return new UnavailableError(
      `No connection to ${this.#label} came free in ${waited}; ${this.#inUse} in use.\n${fix}`,
    );
  }

  #translate(failure: Failure, cause: unknown, { text }: Statement): Error {
    if (cause instanceof UsageError) return cause;
    switch (failure) {
      case "duplicate":
        return new ConflictError("A record with these values already exists.", { cause });
      case "reference":
        return new ConflictError("This refers to a record that doesn't exist, or others still refer to it.", { cause });
      case "disconnected":
      case "busy":
        return new UnavailableError(`Cannot use ${this.#label} now: ${this.#explained(cause)}`, { cause });
      default:
        return new DatabaseError(`${reasonOf(cause)}\nin: ${text.slice(0, 1000)}`, {
          cause,
          retryable: failure === "deadlock",
        });
    }
  }
}

// A refused connection to a name with several addresses has a code and no message.
const reasonOf = (error: unknown): string => Object(error).message || Object(error).code || String(error);
