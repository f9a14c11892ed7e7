import type { Logger } from "#framework/log";
import type { Engine, Queryable, Sought, StoredIndex, Trigrams } from "./engines/engine.ts";
import { foldText } from "./engines/folding.ts";
import type { Sql } from "./sql.ts";

/** Another process's migration is seen within this time. */
const KNOWN_FOR_MS = 60_000;

type Db = Queryable & { dialect: Engine; transactionDepth: number };

/** A database's indexes for `search` and `searchWords`. */
export class SearchIndexes {
  readonly #db: Db;
  readonly #log: Logger;
  #engine: Promise<Trigrams> | undefined;
  #known: { indexes: Map<string, StoredIndex>; until: number } | undefined;

  constructor(db: Db, log: Logger) {
    this.#db = db;
    this.#log = log;
  }

  /** The indexed columns of each table, or nothing where there can be no index. */
  async stored(): Promise<Map<string, string[]> | undefined> {
    const engine = await this.#trigrams();
    if (await engine.lack()) return undefined;
    return new Map(Array.from(await engine.stored(), ([table, { columns }]) => [table, columns]));
  }

  /** Indexes just these columns, or with none drops the index. `run` is given each statement. */
  async set(
    table: string,
    columns: readonly string[],
    hasTenants: boolean,
    run: (text: string) => Promise<void>,
  ): Promise<void> {
    const engine = await this.#trigrams();
    this.#known = undefined;
    for (const text of (await engine.stored()).has(table) ? engine.drop(table) : []) await run(text);
    if (columns.length === 0) return;
    const why = await engine.lack({ install: true });
    if (why) this.#log.warn(`"${table}" gets no search index, so a search reads all of a tenant's rows. ${why}`);
    else for (const text of await engine.add(table, columns, hasTenants)) await run(text);
  }

  /** Selects the `id` of at least every row that matches in these columns, if an index covers them. */
  async candidates(sought: Sought, columns: readonly string[]): Promise<Sql | undefined> {
    const engine = await this.#trigrams();
    if (!this.#known || this.#known.until < performance.now())
      this.#known = { indexes: await engine.stored(), until: performance.now() + KNOWN_FOR_MS };
    const index = this.#known.indexes.get(sought.table);
    if (!index || !columns.every((name) => index.columns.includes(name))) return undefined;
    if (sought.ignoresAccents && !index.isFolded) return undefined;
    // An unfolded index is asked for both forms, since another process may have just rebuilt it.
    const windows = sought.windows
      .map((spellings) => ({ spellings, folded: spellings.map((each) => [...foldText(each)].slice(0, 3)) }))
      .filter(({ folded }) => folded.every((letters) => letters.length === 3))
      .map(({ spellings, folded }) => [
        ...new Set([...(index.isFolded ? [] : spellings), ...folded.map((letters) => letters.join(""))]),
      ]);
    if (windows.length === 0) return undefined;
    return engine.candidates({ ...sought, windows }, index, this.#db.transactionDepth > 0);
  }

  #trigrams(): Promise<Trigrams> {
    this.#engine ??= this.#db.dialect.trigrams(this.#db);
    return this.#engine;
  }
}
