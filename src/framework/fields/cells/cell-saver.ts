import { isDeepStrictEqual } from "node:util";
import { AppError, ConflictError, type FieldErrors, ValidationError } from "#framework/errors";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { type Schema, validator } from "#framework/validation";
import { type Fields, type Row, specsOf, type Values } from "../field.ts";
import type { Links } from "../links.ts";
import { checkFiles, checkReferences, checkValues } from "../records/checks.ts";
import { linksFor } from "../records/look-ups.ts";
import { blanksOf, given, insertRecords, updateRecord } from "../records/save.ts";
import type { Scope } from "../records/scope.ts";
import { presented } from "../schemas.ts";
import { choiceIn, importedIn, isAsExported, isImported } from "./cells.ts";
import { keysReader, keyText, matchesOf } from "./matches.ts";
import { References, type Resolved } from "./references.ts";
import { roomFor } from "./room.ts";

/** A row of a file: its number there, and its cells by field, each in the standard form of its type. */
export interface CellRow {
  readonly number: number;
  readonly values: Readonly<Record<string, string | undefined>>;
}

export type Outcome = "created" | "updated" | "unchanged" | AppError;

export interface SaverOptions {
  t: Translator;
  /** The form's schema. */
  input: Schema<object>;
  /** The columns that the rows have. In one that is `byId`, a plain number is the id of the row that it refers to. */
  columns: ReadonlyMap<string, { byId: boolean }>;
  /** Values for every new record, such as its parent's id. */
  fixed: Values;
  dryRun: boolean;
}

/** The service's own code. It has `saved` only if it overrides that. */
interface Hooks {
  check(values: Values, before: Row | undefined): void | Promise<void>;
  saved?(id: number, before: Row | undefined): Promise<unknown>;
}

const ONE_BY_ONE = Symbol("A rule may read the rows before this one.");
const ROLL_BACK = Symbol("This was a dry run.");

const isRefusal = (error: unknown): error is AppError => error instanceof AppError && error.status < 500;

/**
 * Creates or updates a record for each row of one file, by the rules of the form, and with no events. A batch is written
 * together. Where rows may depend on each other, or the database refuses one, each takes its own turn.
 */
export class CellSaver {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #fields: Fields;
  readonly #hooks: Hooks;
  readonly #options: SaverOptions;
  readonly #references: References;
  readonly #keysOf: ReturnType<typeof keysReader>;
  readonly #validate: ReturnType<typeof validator<object>>;
  /** The first row that had each key. */
  readonly #seen = new Map<string, number>();
  #oneByOne: boolean;
  /** The rows that a dry run's earlier batches would have added. */
  #previewed = 0;

  constructor(scope: Scope, model: Model, fields: Fields, hooks: Hooks, options: SaverOptions) {
    this.#scope = scope;
    this.#model = model;
    this.#fields = fields;
    this.#hooks = hooks;
    this.#options = options;
    this.#references = new References(scope, model, fields, options.t, options.columns);
    this.#keysOf = keysReader(fields);
    this.#validate = validator(options.input);
    this.#oneByOne = this.#references.isTree || hooks.saved !== undefined;
  }

  /** Notes a row's keys, and refuses one that an earlier row had, which it would otherwise overwrite. */
  repeated({ number, values }: CellRow): AppError | undefined {
    for (const [name, value] of this.#keysOf(values)) {
      const key = `${name} ${keyText(value)}`;
      const row = this.#seen.get(key) ?? number;
      this.#seen.set(key, row);
      if (row !== number)
        return new ValidationError({
          [name]: [this.#options.t.message("Row :row has this too.", { row: String(row) })],
        });
    }
    return undefined;
  }

  /** What became of each row. Call it in a transaction. */
  async save(rows: readonly CellRow[]): Promise<Outcome[]> {
    const outcomes = await this.#saveBatch(rows);
    if (this.#options.dryRun) this.#previewed += outcomes.filter((outcome) => outcome === "created").length;
    return outcomes;
  }

  async #saveBatch(rows: readonly CellRow[]): Promise<Outcome[]> {
    const { db } = this.#scope;
    const { dryRun } = this.#options;
    await this.#checkParent({ lock: false });
    try {
      if (!this.#oneByOne) return await db.transaction(() => this.#together(rows, false));
    } catch (error) {
      if (error === ONE_BY_ONE) this.#oneByOne = true;
      else if (!isRefusal(error)) throw error;
    }
    const outcomes: Outcome[] = [];
    this.#references.forgetAdded();
    const inTurns = async (): Promise<void> => {
      for (const row of rows) {
        const alone = db.transaction(() => this.#together([row], true));
        outcomes.push(...(await alone.catch((error) => (isRefusal(error) ? [error] : Promise.reject(error)))));
      }
      if (dryRun) throw ROLL_BACK;
    };
    await db.transaction(inTurns).catch((error) => (error === ROLL_BACK ? undefined : Promise.reject(error)));
    return outcomes;
  }

  async #together(rows: readonly CellRow[], isAlone: boolean): Promise<Outcome[]> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    const { fixed, dryRun } = this.#options;
    const resolved = await this.#references.resolve(rows.map(({ values }) => values));
    const keys = resolved.map(({ values }) => this.#keysOf(values));
    const matches = await matchesOf(scope, model, fields, keys, fixed);
    const stored = matches.filter((each): each is Row => each !== undefined && !(each instanceof ConflictError));
    // Two rows can name one record by different keys.
    if (new Set(stored).size < stored.length) throw new ConflictError();
    const links = await linksFor(scope, model, fields, stored);
    const blanks = blanksOf(fields);
    let asked: ReturnType<typeof roomFor> | undefined;
    const fresh: Values[] = [];
    const changed = new Map<Row, Values>();

    const judge = async (row: CellRow, cells: Resolved, before: Row | undefined): Promise<Outcome> => {
      const changes = await this.#changesIn(row, cells, before, links);
      if (before && Object.keys(changes).length === 0) return "unchanged";
      const values = before ? { ...before, ...changes } : { ...blanks, ...changes, ...fixed };
      const rule = (): Promise<void> => this.#check(values, before, isAlone);
      if (before) {
        await checkValues(scope, model, fields, changes, before, rule);
        changed.set(before, changes);
        return "updated";
      }
      checkFiles(fields, values);
      // As in a form's save, the rule takes its locks before the plan's limit and the references take theirs.
      await rule();
      asked ??= roomFor(scope, model);
      const room = await asked;
      if (room && this.#previewed + fresh.length >= room.rows) throw room.refusal;
      fresh.push(values);
      return "created";
    };
    const outcomes: Outcome[] = [];
    for (const [place, row] of rows.entries()) {
      const [match, cells] = [matches[place], resolved[place] as Resolved];
      try {
        outcomes.push(match instanceof ConflictError ? match : await judge(row, cells, match));
      } catch (error) {
        // A rule may have written something, which must be rolled back.
        if (isAlone || !isRefusal(error)) throw error;
        outcomes.push(error);
      }
    }
    if (dryRun && !isAlone) return outcomes;
    if (fresh.length > 0) await this.#checkParent({ lock: true });
    await this.#references.hold(fresh);
    for (const [before, changes] of changed) await updateRecord(scope, model, fields, before, changes, { quiet: true });
    const [id] = await insertRecords(scope, model, fields, fresh);
    if (id && isAlone) this.#references.added({ ...fresh[0], id }, dryRun);
    // With this hook there is only one row.
    if (id) await this.#hooks.saved?.(id, undefined);
    for (const before of changed.keys()) await this.#hooks.saved?.(before.id, before);
    return outcomes;
  }

  async #check(values: Values, before: Row | undefined, isAlone: boolean): Promise<void> {
    const checking = this.#hooks.check(values, before);
    if (!checking || isAlone) return checking;
    await checking.catch(() => {});
    throw ONE_BY_ONE;
  }

  #checkParent(options: { lock: boolean }): Promise<void> {
    const parent = Object.fromEntries(Object.entries(this.#fields).filter(([, { spec }]) => spec.type === "parent"));
    return checkReferences(this.#scope, this.#model, parent, this.#options.fixed, options);
  }

  /** The checked values of a new record, or those that differ from a stored one's. */
  async #changesIn(row: CellRow, cells: Resolved, before: Row | undefined, links: Links): Promise<Values> {
    const { t } = this.#options;
    const typed: Values = {};
    const errors: FieldErrors = {};
    for (const [name, spec] of importedIn(this.#fields)) {
      const cell = row.values[name];
      // A cell that is as it was exported stays, even if its name is ambiguous, or of a row that has gone.
      if (cell === undefined || (before && isAsExported(cell, spec, before[name], links))) continue;
      typed[name] = spec.choices ? choiceIn(spec, cell, t) : cells.values[name];
      if (cells.errors[name]) errors[name] = cells.errors[name];
    }
    if (before && Object.keys(typed).length === 0) return {};
    const shown = Object.fromEntries(Object.entries(this.#fields).filter(([, { spec }]) => spec.input && !spec.upload));
    let values: Values = {};
    try {
      const sent = before ? { ...presented(shown, before), ...typed } : typed;
      values = given(await this.#validate(sent, { source: "form", t: () => t }));
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      throw new ValidationError({ ...error.fields, ...errors });
    }
    if (Object.keys(errors).length > 0) throw new ValidationError(errors);
    for (const [name, spec] of specsOf(this.#fields)) {
      const value =
        spec.type === "many" ? Object(values[name]).toSorted?.((a: number, b: number) => a - b) : values[name];
      if (!isImported(spec) || (before && isDeepStrictEqual(value, before[name]))) delete values[name];
    }
    return values;
  }
}
