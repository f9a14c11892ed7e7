import { ConflictError, ForbiddenError, NotFoundError } from "#framework/errors";
import {
  type Fields,
  fieldOfType,
  type InputOf,
  type Links,
  movesFrom,
  parentOf,
  type Row,
  type ValuesOf,
} from "#framework/fields/internal";
import type { Model, NewRowOf, Page, Query, RowOf, TenantRef } from "#framework/orm";
import type { RecordOf } from "../api.ts";
import { CellSaver, type SaverOptions } from "../cells/cell-saver.ts";
import type { Cells } from "../cells/cells.ts";
import { readCells } from "../cells/read-cells.ts";
import type { ListQuery } from "../list-query.ts";
import { checkValues } from "./checks.ts";
import { blanksOf, given } from "./given.ts";
import { listRows } from "./list.ts";
import { complete } from "./load.ts";
import { linksFor, relatedTo } from "./look-ups.ts";
import { checkRestorable, checkRestoredChildren } from "./restore.ts";
import { insertRecord, updateRecord } from "./save.ts";
import {
  type Actor,
  holds,
  type RecordParts,
  type Rows,
  reachOf,
  repositoryOf,
  rowsOf,
  type Scope,
  withDeleted,
} from "./scope.ts";
import { dropFiles, filesUnder } from "./stored-files.ts";
import { duplicatesIn, type Write } from "./unique.ts";
import { refuseIfUsed, removeInnerUses } from "./uses.ts";

/** Values for the model's other columns, such as a parent's id. */
type Extra<M extends Model, F extends Fields> = Partial<Omit<NewRowOf<M>, keyof InputOf<F>>>;
type StatusOf<F extends Fields> = "status" extends keyof F ? ValuesOf<F>["status"] : never;

// The casts in this class only attach its types: the ORM checks every name and value when it runs.
/**
 * What a feature's service extends: it reads and writes records with their lines, links and files, as far as the actor
 * reaches. Routes check the permissions. A rule of your own goes in `check`, `checkMove` or `checkDelete`, and an effect in `saved` or `moved`.
 */
export class Records<M extends Model, F extends Fields> {
  readonly model: M;
  readonly fields: F;
  readonly parts: RecordParts;

  constructor(parts: RecordParts, model: M, fields: F) {
    this.model = model;
    this.fields = fields;
    this.parts = parts;
  }

  /** `narrow` adds conditions of your own. */
  list(actor: Actor<M>, query: ListQuery = {}, narrow?: (rows: Query<M>) => Query<M>): Promise<Page<RecordOf<M, F>>> {
    return listRows(this.scopeOf(actor), this.model, this.fields, query, narrow as never) as never;
  }

  /** `list` for a page, which says "1,000+" rather than count further. */
  browse(actor: Actor<M>, query: ListQuery = {}, narrow?: (rows: Query<M>) => Query<M>): Promise<Page<RecordOf<M, F>>> {
    return listRows(this.scopeOf(actor), this.model, this.fields, query, narrow as never, 1000) as never;
  }

  find(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#first(this.scopeOf(actor), (rows) => rows.where("id", id)) as never;
  }

  findDeleted(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#first(this.scopeOf(actor), (rows) => rows.onlyTrashed().where("id", id)) as never;
  }

  /** Deleted or not. */
  findAny(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#first(this.scopeOf(actor), (rows) => withDeleted(rows, this.model).where("id", id)) as never;
  }

  /** The workspace's one record. It is made, blank, when it is first asked for. */
  async single(actor: Actor<M>): Promise<RecordOf<M, F>> {
    const scope = this.scopeOf(actor);
    const found = await this.#first(scope, (rows) => rows);
    if (found) return found as never;
    // The model's unique key lets only one of several at once in.
    const blank = Object.entries(blanksOf(this.fields)).filter(([name]) => name in this.model.columns);
    await this.parts.db
      .transaction(() => rowsOf(scope, this.model).insert(Object.fromEntries(blank)), { attempts: 3 })
      .catch((error) => (error instanceof ConflictError ? undefined : Promise.reject(error)));
    return (await this.#first(scope, (rows) => rows)) as never;
  }

  create(actor: Actor<M>, input: InputOf<F> & Extra<M, F>): Promise<RecordOf<M, F>> {
    const values = { ...blanksOf(this.fields), ...given(input) };
    return this.#write(actor, async (scope) => {
      await checkValues(scope, this.model, this.fields, values, undefined, () =>
        this.check(actor, values as never, undefined),
      );
      await this.#refuseDuplicate(scope, { values });
      return this.#saved(actor, await insertRecord(scope, this.model, this.fields, values));
    });
  }

  /**
   * `create` for a job or an outsider. The record gets its number, first status and lines, and has no author. **Neither
   * `check` nor `saved` runs**, and it may refer to any live row of the workspace.
   */
  createWithoutActor(
    tenant: M["tenant"] extends false ? never : TenantRef,
    input: Partial<ValuesOf<F>> & Extra<M, F>,
  ): Promise<RecordOf<M, F>> {
    const values = { ...blanksOf(this.fields), ...given(input) };
    const permissions = new Set(
      this.parts.models.flatMap(({ display }) => (display ? [`${display.name}.read`, `${display.name}.moderate`] : [])),
    );
    // With these permissions, only the author is taken from the user.
    return this.#write({ tenant, permissions } as never, async (scope) => {
      await checkValues(scope, this.model, this.fields, values);
      await this.#refuseDuplicate(scope, { values });
      return this.#get(scope, await insertRecord(scope, this.model, this.fields, values));
    });
  }

  /** What is left out stays as it is. Lines and lists that are given replace the old ones. */
  update(actor: Actor<M>, id: number, input: Partial<InputOf<F>> & Extra<M, F>): Promise<RecordOf<M, F>> {
    const changes = given(input);
    return this.#write(actor, async (scope) => {
      const before = await this.#get(scope, id, (rows) => rows.lock());
      const rule = () => this.check(actor, { ...(before as Row), ...changes } as never, before);
      await checkValues(scope, this.model, this.fields, changes, before, rule);
      await this.#refuseDuplicate(scope, { values: changes, before });
      await updateRecord(scope, this.model, this.fields, before, changes);
      return this.#saved(actor, id, before);
    });
  }

  /**
   * Changes the status, or throws a `ConflictError` if `to` can't follow the present one. Of several at once, one wins.
   * `also` has columns that change with it, such as a reason.
   */
  move(actor: Actor<M>, id: number, to: StatusOf<F>, also?: Partial<NewRowOf<M>>): Promise<RecordOf<M, F>> {
    const [name = "", spec] = fieldOfType(this.fields, "status") ?? [];
    return this.#write(actor, async (scope) => {
      const before = await this.#get(scope, id, (rows) => rows.lock());
      const from = before[name];
      if (!spec || !movesFrom(spec, from).includes(String(to))) {
        const label = (status: unknown): string =>
          actor.t?.message(spec?.choices?.[String(status)] ?? String(status)) ?? String(status);
        throw new ConflictError("The status is :from, which can't change to :to.", {
          values: { from: label(from), to: label(to) },
        });
      }
      await this.checkMove(actor, before, to);
      await repositoryOf(scope, this.model).updateMany([id], { ...also, [name]: to });
      const after = await this.#get(scope, id);
      await this.moved(actor, after, from as never);
      return after;
    });
  }

  /** Marks it as deleted, or throws a `ConflictError` that names the live rows which refer to it. */
  delete(actor: Actor<M>, id: number): Promise<void> {
    if (!this.model.deletedAt) return this.purge(actor, id);
    return this.#write(actor, async (scope) => {
      await this.checkDelete(actor, await this.#get(scope, id, (rows) => rows.lock()));
      await refuseIfUsed(scope, this.model, id);
      if (this.model.columns.deleted_by)
        await rowsOf(scope, this.model).where("id", id).update({ deleted_by: actor.user.id });
      await repositoryOf(scope, this.model).delete(id);
    });
  }

  /** Where the model has `deleted_by`, undoing someone else's delete takes the right to moderate. */
  restore(actor: Actor<M>, id: number): Promise<RecordOf<M, F>> {
    return this.#write(actor, async (scope) => {
      const record: Row = await this.#get(scope, id, (rows) => rows.onlyTrashed().lock());
      if ((record.deleted_by ?? actor.user.id) !== actor.user.id && !holds(scope, this.model, "moderate"))
        throw new ForbiddenError("Someone else deleted this, so you can't restore it.");
      await checkRestorable(scope, this.model, this.fields, record, () =>
        this.check(actor, record as never, undefined),
      );
      await repositoryOf(scope, this.model).restore(id);
      await checkRestoredChildren(scope, this.model, id);
      if (record.deleted_by) await rowsOf(scope, this.model).where("id", id).update({ deleted_by: null });
      return this.#saved(actor, id);
    });
  }

  /** Removes it for good, deleted or not, with its lines, its children and all their files. */
  purge(actor: Actor<M>, id: number): Promise<void> {
    return this.#write(actor, async (scope) => {
      const record = await this.#get(scope, id, (rows) => withDeleted(rows, this.model).lock());
      if (!(record as Row)[this.model.deletedAt ?? ""]) await this.checkDelete(actor, record);
      await refuseIfUsed(scope, this.model, id, { forGood: true });
      await dropFiles(scope, await filesUnder(scope, this.model, "id", [id]));
      await removeInnerUses(scope, this.model, id);
      await repositoryOf(scope, this.model).forceDelete(id);
    });
  }

  /** For a list's page: the names of what its rows refer to, and the choices of its filters. */
  listLinks(actor: Actor<M>, rows: readonly RecordOf<M, F>[], query: ListQuery = {}): Promise<Links> {
    const wanted = {
      query,
      offer: ({ within }: { within?: unknown }) => !within,
      parentId: query[parentOf(this.model)?.key ?? ""],
    };
    return linksFor(this.scopeOf(actor), this.model, this.fields, rows as never, wanted);
  }

  /** For a record's page: the names of what it refers to, and the rows that refer to it. */
  async pageLinks(actor: Actor<M>, record: RecordOf<M, F>): Promise<Links> {
    const links = await linksFor(this.scopeOf(actor), this.model, this.fields, [record as never]);
    links.related.push(...(await relatedTo(this.scopeOf(actor), this.model, record as never)));
    return links;
  }

  /** For a form: what each reference offers. */
  formLinks(actor: Actor<M>, record?: RecordOf<M, F>): Promise<Links> {
    return linksFor(this.scopeOf(actor), this.model, this.fields, record ? [record as never] : [], {
      offer: () => true,
    });
  }

  /** For an export. @internal */
  cells(actor: Actor<M>, query: ListQuery, timeZone?: string): AsyncGenerator<Cells> {
    return readCells(this.scopeOf(actor), this.model, this.fields, query, timeZone);
  }

  /** For an import. @internal */
  saver(actor: Actor<M>, options: SaverOptions): CellSaver {
    const check = (values: object, before?: object) => this.check(actor, values as never, before as never);
    const saved = (id: number, before?: object) => this.#saved(actor, id, before as never);
    const hooks = { check, saved: this.#hasSaved() ? saved : undefined };
    return new CellSaver(this.scopeOf(actor), this.model, this.fields, hooks, options);
  }

  /** @internal */
  scopeOf(actor: Actor<M>): Scope {
    return { ...this.parts, actor };
  }

  /**
   * Runs before each create, update, restore and imported row, in its transaction, with the values as they would be.
   * `before` is the live record, which is locked. Throw a `ValidationError`, `ConflictError` or `ForbiddenError` to refuse.
   */
  protected check(
    _actor: Actor<M>,
    _values: ValuesOf<F> & Partial<RowOf<M>>,
    _before: RecordOf<M, F> | undefined,
  ): void | Promise<void> {}

  /** Runs after each create, update, restore and imported row, in its transaction: for a version, a total or a mail. */
  protected saved(
    _actor: Actor<M>,
    _record: RecordOf<M, F>,
    _before: RecordOf<M, F> | undefined,
  ): void | Promise<void> {}

  /** Runs before a change of status that `moves` allows. Throw to refuse it. */
  protected checkMove(_actor: Actor<M>, _record: RecordOf<M, F>, _to: StatusOf<F>): void | Promise<void> {}

  /** Runs before a live record is deleted or purged, with it locked. Throw to refuse. */
  protected checkDelete(_actor: Actor<M>, _record: RecordOf<M, F>): void | Promise<void> {}

  /** Runs after a change of status, in its transaction, so a mail or job that is queued here goes only if that commits. */
  protected moved(_actor: Actor<M>, _record: RecordOf<M, F>, _from: StatusOf<F>): void | Promise<void> {}

  #write<T>(actor: Actor<M>, task: (scope: Scope) => Promise<T>): Promise<T> {
    return this.parts.db.transaction(() => task(this.scopeOf(actor)), { attempts: 3 });
  }

  async #refuseDuplicate(scope: Scope, write: Write): Promise<void> {
    const [duplicate] = await duplicatesIn(scope, this.model, this.fields, [write]);
    if (duplicate) throw duplicate;
  }

  async #saved(actor: Actor<M>, id: number, before?: RecordOf<M, F>): Promise<RecordOf<M, F>> {
    const record = await this.#get(this.scopeOf(actor), id);
    if (!this.#hasSaved()) return record;
    await this.saved(actor, record, before);
    // It may have written a total.
    return this.#get(this.scopeOf(actor), id);
  }

  #hasSaved(): boolean {
    return this.saved !== Records.prototype.saved;
  }

  async #first(scope: Scope, narrow: (rows: Rows) => Rows): Promise<Row | undefined> {
    const row = await narrow(reachOf(scope, this.model)).first();
    return row && (await complete(scope, this.model, this.fields, [row]))[0];
  }

  async #get(scope: Scope, id: number, narrow = (rows: Rows) => rows): Promise<Row & RecordOf<M, F>> {
    const row = await this.#first(scope, (rows) => narrow(rows.where("id", id)));
    if (!row) throw new NotFoundError();
    return row as never;
  }
}
