import { AppError, ConflictError, ValidationError } from "#framework/errors";
import { TimeSlices } from "#framework/fairness";
import { type FieldSpec, type Fields, fieldsOf, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { Schema } from "#framework/validation";
import { comparisonKey } from "../compare.ts";
import { isRolledUp, lockRolledUp, refreshRolledUp, rolledUpFrom } from "../computed/roll-ups.ts";
import { checkFiles, checkReferences, checkValues } from "../service/checks.ts";
import { linksFor } from "../service/look-ups.ts";
import { insertRecords, updateRecords } from "../service/save.ts";
import type { Scope } from "../service/scope.ts";
import { countedIn, counterName, lockCounter } from "../service/sequences.ts";
import { Spellings } from "../service/spellings.ts";
import { duplicatesIn } from "../service/unique.ts";
import { type CellRow, importedIn, numberIn } from "./cells.ts";
import { isCutNumber } from "./converted.ts";
import { type MarkedRow, rowMarker } from "./marked-row.ts";
import { keyIn, matchesOf, TAKEN } from "./matches.ts";
import type { Outcome } from "./outcome.ts";
import { References, type Resolved, type RowFate } from "./references.ts";
import { remainingQuota } from "./remaining-quota.ts";
import { ignoredInNew } from "./row-edits.ts";
import { type Plan, RowPlanner } from "./row-planner.ts";
import { signChecker } from "./signs.ts";

export interface SaverOptions {
  t: Translator;
  /** The form's schema. */
  input: Schema<object>;
  /** The columns that the rows have. In one that is `byId`, a plain number is the id of the row that it refers to. */
  columns: ReadonlyMap<string, { byId: boolean }>;
  /** Values for every new record, such as its parent's id. */
  fixed: Values;
  dryRun: boolean;
  /** `id`, `none` or a unique field. */
  match: string | undefined;
  /** That of this workspace's exports. */
  origin: string | undefined;
  rowCount: number;
}

/** The service's own code. It has `saved` only if it overrides that. */
interface Hooks {
  /** Asks the access rules, and adds to a row's values what is filled in and computed. */
  prepare(values: Values, before: Row | undefined): Promise<void>;
  /** Whether `prepare` runs code of the service's, which may read the rows before. */
  readonly fills: boolean;
  check(values: Values, before: Row | undefined): void | Promise<void>;
  saved?(id: number, before: Row | undefined): Promise<unknown>;
}

/** For so few, a query for each unique value is quicker than reading the whole column. */
const FEW_ROWS = 5;
const ONE_BY_ONE = Symbol("A rule may read the rows before this one.");
const ROLL_BACK = Symbol("This was a dry run.");

const isRefusal = (error: unknown): error is AppError => error instanceof AppError && error.status < 500;
const isPlan = (plan: Plan | AppError): plan is Plan => !(plan instanceof AppError);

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
  readonly #spellings: Spellings;
  readonly #planner: RowPlanner;
  readonly #marked: ReturnType<typeof rowMarker>;
  readonly #checkSigns: ReturnType<typeof signChecker>;
  /** The first row that had each key. */
  readonly #seen = new Map<string, number>();
  /** By counter, the file's highest number. A row without one gets a higher, so that it takes no later row's. */
  readonly #reserved: Record<string, number> = {};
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
    this.#spellings = new Spellings(scope, model, { remember: options.rowCount > FEW_ROWS });
    this.#planner = new RowPlanner(model, fields, options);
    this.#marked = rowMarker(fields, options.match, options.origin);
    this.#checkSigns = signChecker(fields, options.t);
    // A roll-up refuses a row only once that is written.
    const triesRollUps = options.dryRun && isRolledUp(scope, model);
    this.#oneByOne = this.#references.tree !== undefined || hooks.saved !== undefined || hooks.fills || triesRollUps;
  }

  /** For a tree, what has become of each row so far. An import that is resumed fills it in again. */
  get fates(): Map<number, RowFate> | undefined {
    return this.#references.tree && this.#references.fates;
  }

  /** The file's rows in the order to save them in. It reads the file twice where a row depends on later ones. */
  async *inOrder<T extends CellRow>(rows: () => AsyncIterable<T>, { sort = true } = {}): AsyncGenerator<T> {
    const { tree } = this.#references;
    const sequences = this.#sequences().filter(([name]) => this.#options.columns.has(name));
    for await (const row of tree || sequences.length > 0 ? rows() : []) {
      tree?.see(row);
      for (const [name, spec] of sequences) {
        const { year, count = 0 } = countedIn(spec, numberIn(spec, row.values[name])) ?? {};
        const counter = counterName(this.#model, name, year);
        this.#reserved[counter] = Math.max(this.#reserved[counter] ?? 0, count);
      }
    }
    yield* tree && sort ? tree.parentsFirst(rows()) : rows();
  }

  /** Notes a row's id and unique values, and refuses one that an earlier row had, which it would otherwise overwrite. */
  repeated(cells: CellRow): AppError | undefined {
    const { number, values, keys, own: mark } = this.#marked(cells);
    const id = keys[0]?.[0] === "id" ? keyIn(undefined, values.id) : undefined;
    const own = importedIn(this.#fields).flatMap(([name, spec]) => {
      const value = spec.unique ? keyIn(spec, values[name]) : undefined;
      const cell = values[name] ?? "";
      // A spreadsheet may have made two values one, and neither is saved.
      if (value === undefined || (id && isCutNumber(cell)) || mark?.wroteAsText(name, cell)) return [];
      // Records from before spellings were compared may differ only in those, and their ids tell them apart.
      return { name, key: id && typeof value === "string" ? value : comparisonKey(spec, value) };
    });
    for (const { name, key } of id ? [{ name: "id", key: id }, ...own] : own) {
      const row = this.#seen.get(`${name} ${key}`) ?? number;
      this.#seen.set(`${name} ${key}`, row);
      if (row !== number)
        return new ValidationError({
          [name]: [this.#options.t.message("Row :row has this too.", { row: String(row) })],
        });
    }
    return undefined;
  }

  /** What became of each row. Call it in a transaction. */
  async save(rows: readonly CellRow[]): Promise<Outcome[]> {
    // This may be a second attempt.
    for (const { number } of rows) this.fates?.delete(number);
    const outcomes = await this.#saveBatch(rows.map(this.#marked));
    const created = rows.filter((_, place) => this.#options.dryRun && Object(outcomes[place]).kind === "created");
    for (const { number } of created) this.fates?.set(number, "previewed");
    this.#previewed += created.length;
    return outcomes;
  }

  async #saveBatch(rows: readonly MarkedRow[]): Promise<Outcome[]> {
    const { db } = this.#scope;
    await this.#checkParent({ lock: false });
    try {
      if (!this.#oneByOne) return await db.transaction(() => this.#together(rows, false));
    } catch (error) {
      if (error === ONE_BY_ONE) this.#oneByOne = true;
      else if (!isRefusal(error)) throw error;
    }
    const outcomes: Outcome[] = [];
    const inTurns = async (): Promise<void> => {
      for (const row of rows) {
        const alone = db.transaction(() => this.#together([row], true));
        outcomes.push(...(await alone.catch((error) => (isRefusal(error) ? [error] : Promise.reject(error)))));
        if (!this.fates?.has(row.number)) this.fates?.set(row.number, "refused");
      }
      if (this.#options.dryRun) throw ROLL_BACK;
    };
    await db.transaction(inTurns).catch((error) => (error === ROLL_BACK ? undefined : Promise.reject(error)));
    return outcomes;
  }

  // Locks come in the order of a form's save: the record, those that it rolls up to, the rule's own, references, unique values, numbers, the plan's limit.
  async #together(rows: readonly MarkedRow[], isAlone: boolean): Promise<Outcome[]> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    const writes = isAlone || !this.#options.dryRun;
    const plans = await this.#plansFor(rows, isAlone);
    const fresh = (): Plan[] => plans.filter(isPlan).filter(({ kind }) => kind === "created");
    const refuse = (plan: Plan, error: AppError): void => {
      // A rule may have written something, which must be rolled back.
      if (isAlone) throw error;
      plans[plans.indexOf(plan)] = error;
    };
    if (writes && fresh().length > 0) {
      await this.#checkParent({ lock: true });
      await this.#references.hold(fresh().map(({ values }) => values));
    }
    const accepted = plans.filter(isPlan);
    const claims = accepted.map(({ values, numbers, before }) => ({ values: { ...values, ...numbers }, before }));
    const options = { spellings: this.#spellings, lock: writes, numbers: true, message: TAKEN };
    for (const [place, error] of (await duplicatesIn(scope, model, fields, claims, options)).entries())
      if (error) refuse(accepted[place] as Plan, error);
    if (fresh().length > 0) {
      for (const [name] of writes ? this.#sequences() : []) await lockCounter(scope, counterName(model, name));
      const quota = await remainingQuota(scope, model);
      if (quota)
        for (const plan of fresh().slice(Math.max(0, quota.rows - this.#previewed))) refuse(plan, quota.refusal);
    }

    const changed = plans
      .filter(isPlan)
      .flatMap(({ kind, before, values }) => (before && kind === "updated" ? { before, values } : []));
    if (this.#options.dryRun) {
      const links = await linksFor(
        scope,
        model,
        fields,
        changed.map(({ values }) => ({ id: 0, ...values })),
      );
      for (const plan of plans.filter(isPlan)) plan.report = plan.describe?.(links);
    }
    if (writes) {
      // A computed field changes even if the importer may not see it.
      const [all, added] = [{ ...fieldsOf(model), ...fields }, fresh().map(({ values }) => values)];
      await updateRecords(scope, model, all, changed);
      const [id] = await insertRecords(scope, model, all, added, this.#reserved);
      const written = [...added, ...changed.flatMap(({ before, values }) => [before, values])];
      await refreshRolledUp(scope, rolledUpFrom(scope, model, written));
      // With this hook, and in a tree, there is only one row.
      if (id) await this.#hooks.saved?.(id, undefined);
      for (const { before } of changed) await this.#hooks.saved?.(before.id, before);
      if (id && rows[0]) this.fates?.set(rows[0].number, id);
    }
    return plans.map((plan) =>
      isPlan(plan) ? { kind: plan.kind, ignored: plan.ignored, converted: plan.converted, report: plan.report } : plan,
    );
  }

  /** What each row would write, once the service's rule has passed it. */
  async #plansFor(rows: readonly MarkedRow[], isAlone: boolean): Promise<(Plan | AppError)[]> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    const resolved = await this.#references.resolve(rows);
    const pairs = rows.map((row, place) => [row, resolved[place] as Resolved] as const);
    const matches = await matchesOf(scope, model, fields, pairs, {
      fixed: this.#options.fixed,
      spellings: this.#spellings,
    });
    const stored = matches.flatMap((match) => (match && !match.refusal ? match.record : []));
    // Two rows can name one record by different keys.
    if (new Set(stored).size < stored.length) throw new ConflictError();
    const named = [this.#options.fixed, ...stored, ...resolved.map(({ values }) => values)];
    await lockRolledUp(scope, rolledUpFrom(scope, model, named));
    const links = await linksFor(scope, model, fields, stored);
    const plans: (Plan | AppError)[] = [];
    const time = new TimeSlices();
    for (const [place, [row, cells]] of pairs.entries()) {
      if (time.isUp) await time.next();
      const match = matches[place];
      if (match && !match.refusal) this.fates?.set(row.number, match.record.id);
      try {
        const plan = await (match ? this.#planner.update(row, cells, match, links) : this.#planner.create(row, cells));
        await this.#check(plan, isAlone);
        this.#checkSigns(row, { ...plan.before, ...plan.values });
        if (plan.kind === "created") plan.ignored = ignoredInNew(fields, row, plan.values, this.#options.t);
        plans.push(plan);
      } catch (error) {
        if (isAlone || !isRefusal(error)) throw error;
        plans.push(error);
      }
    }
    return plans;
  }

  async #check({ kind, values, before }: Plan, isAlone: boolean): Promise<void> {
    const rule = async (): Promise<void> => {
      await this.#hooks.prepare(values, before);
      const checking = this.#hooks.check(before ? { ...before, ...values } : values, before);
      if (!checking || isAlone) return checking;
      await checking.catch(() => {});
      throw ONE_BY_ONE;
    };
    if (kind === "updated") await checkValues(this.#scope, this.#model, this.#fields, values, before, rule);
    if (kind !== "created") return;
    checkFiles(this.#fields, values);
    await rule();
  }

  #checkParent(options: { lock: boolean }): Promise<void> {
    const parent = Object.fromEntries(Object.entries(this.#fields).filter(([, { spec }]) => spec.type === "parent"));
    return checkReferences(this.#scope, this.#model, parent, this.#options.fixed, options);
  }

  /** Those that a new record gets a number of. */
  #sequences(): [name: string, spec: FieldSpec][] {
    return specsOf(this.#fields).filter(([, { type, numbering }]) => type === "sequence" && !numbering?.on);
  }
}
