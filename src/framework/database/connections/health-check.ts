import { forAllCallers } from "#framework/fairness";
import type { Logger } from "#framework/log";
import type { Engine } from "../engines/engine.ts";
import type { DatabaseSettings } from "../settings.ts";
import { sql } from "../sql.ts";
import { Pool } from "./pool.ts";
import { withinTime } from "./time-limit.ts";

const TIMEOUT_MS = 2000;

/** Asks a database whether it answers. It has a connection of its own, so that a busy pool doesn't look like a dead server. */
export class HealthCheck {
  readonly #engine: Engine;
  readonly #pool: Pool;
  #running: Promise<boolean> | undefined;

  constructor(name: string, settings: DatabaseSettings, engine: Engine, log: Logger) {
    const own = { ...settings, poolSize: 1, statementTimeoutMs: TIMEOUT_MS };
    this.#engine = engine;
    this.#pool = new Pool(`${name} health`, own, engine, log, () => true);
  }

  /** Callers who ask at the same time share one question. */
  passes(): Promise<boolean> {
    this.#running ??= this.#ask().finally(() => {
      this.#running = undefined;
    });
    return this.#running;
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #ask(): Promise<boolean> {
    const answer = forAllCallers(() => this.#pool.execute(sql`select 1`.compile(this.#engine)));
    return withinTime(answer, TIMEOUT_MS, () => new Error("No answer")).then(
      () => true,
      () => false,
    );
  }
}
