import { ForbiddenError, NotFoundError } from "#framework/errors";
import {
  type Fields,
  type InputOf,
  type Links,
  parentOf,
  type Row,
  type Values,
  type ValuesOf,
} from "#framework/fields/internal";
import type { Model, NewRowOf, Page, Query, RowOf, TenantRef } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { type Actor, type AnyActor, anonymousActor } from "../access/actor.ts";
import { fieldsFor, hideFields } from "../access/field-rights.ts";
import { mayRead } from "../access/rights.ts";
import type { RecordOf } from "../api.ts";
import type { CellSaver, SaverOptions } from "../cells/cell-saver.ts";
import type { Cells } from "../cells/cells.ts";
import { readCells } from "../cells/read-cells.ts";
import { saverFor } from "../cells/saver-for.ts";
import type { ListQuery } from "../list-query.ts";
import { findRecord, findSingle } from "./find.ts";
import type { Checking, Hooks } from "./hooks.ts";
import { COUNTED_ON_A_PAGE, listRows, type Narrowing } from "./list.ts";
import { linksFor, relatedTo } from "./look-ups.ts";
import { RecordWriter } from "./record-writer.ts";
import { type Loose, type RecordParts, type Rows, type Scope, withDeleted } from "./scope.ts";
import { asNarrowing, asRecord, asRow, asStatus, type StatusOf } from "./typed.ts";

/** Values for the model's other columns, such as a parent's id. */
export type Extra<M extends Model, F extends Fields> = Partial<Omit<NewRowOf<M>, keyof InputOf<F>>>;

/** Conditions of your own for a list, or an order that comes before its `sort`. */
export type Narrow<M extends Model> = (rows: Query<M>) => Query<M>;

/**
 * Reads and writes records with their lines, links and files, by the model's access rules. A new feature's service
 * extends `RecordService`, which adds actions, filters and history to this. A rule of your own goes in `check`,
 * `checkMove` or `checkDelete`, and an effect in `saved` or `moved`.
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

  /** One page of the records that the actor may read. `narrow` adds conditions of your own. */
  list(actor: Actor<M>, query: ListQuery = {}, narrow?: Narrow<M>): Promise<Page<RecordOf<M, F>>> {
    return this.#list(actor, query, narrow);
  }

  /** `list` for a page, which says "1,000+" rather than count further. */
  browse(actor: Actor<M>, query: ListQuery = {}, narrow?: Narrow<M>): Promise<Page<RecordOf<M, F>>> {
    return this.#list(actor, query, narrow, COUNTED_ON_A_PAGE);
  }

  /** Nothing if the actor may not read it. Like every record that the service returns, it lacks the fields that they may not read. */
  find(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#find(actor, (rows) => rows.where("id", id));
  }

  findDeleted(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#find(actor, (rows) => rows.onlyTrashed().where("id", id));
  }

  /** Deleted or not. */
  findAny(actor: Actor<M>, id: number): Promise<RecordOf<M, F> | undefined> {
    return this.#find(actor, (rows) => withDeleted(rows, this.model).where("id", id));
  }

  /** The workspace's one record. It is made, blank, when it is first asked for. */
  async single(actor: Actor<M>): Promise<RecordOf<M, F>> {
    const row = await findSingle(this.#reading(actor), this.model, this.fields);
    if (!row) throw new NotFoundError();
    return this.#shown(actor, row);
  }

  create(actor: Actor<M>, input: InputOf<F> & Extra<M, F>): Promise<RecordOf<M, F>> {
    return this.#save(actor, input, (writer) => writer.create(input));
  }

  /**
   * `create` with no author. **No access rule is asked, and neither `check` nor `saved` runs.** To keep to those, call
   * `create` with a `systemActor`.
   */
  async createWithoutActor(
    tenant: M["tenant"] extends false ? never : TenantRef,
    input: Partial<ValuesOf<F>> & Extra<M, F>,
  ): Promise<RecordOf<M, F>> {
    const permissions = new Set(this.parts.models.flatMap((model) => Object.values(accessOf(model).permissions ?? {})));
    const scope = { ...this.parts, workspaces: undefined, actor: anonymousActor(tenant, permissions) };
    const nothing = (): void => {};
    const hooks = { check: nothing, checkMove: nothing, moved: nothing, checkDelete: nothing };
    const writer = new RecordWriter(scope, this.model, this.fields, hooks);
    return asRecord<M, F>(await this.parts.db.transaction(() => writer.insert(input), { attempts: 3 }));
  }

  /** What is left out stays as it is. Lines and lists that are given replace the old ones. */
  update(actor: Actor<M>, id: number, input: Partial<InputOf<F>> & Extra<M, F>): Promise<RecordOf<M, F>> {
    return this.#save(actor, id, (writer) => writer.update(id, input));
  }

  /**
   * Changes the status, or throws a `ConflictError` if `to` can't follow the present one. Of several at once, one wins.
   * `also` has columns that change with it, such as a reason.
   */
  move(actor: Actor<M>, id: number, to: StatusOf<F>, also?: Partial<NewRowOf<M>>): Promise<RecordOf<M, F>> {
    return this.#save(actor, id, (writer) => writer.move(id, String(to), also));
  }

  /** Marks it as deleted, or throws a `ConflictError` that names the live rows which refer to it. */
  delete(actor: Actor<M>, id: number): Promise<void> {
    if (!this.model.deletedAt) return this.purge(actor, id);
    return this.writingAs(actor, id, (writer) => writer.delete(id));
  }

  /** Where the model notes who deleted a row, undoing someone else's delete takes the right to moderate. */
  restore(actor: Actor<M>, id: number): Promise<RecordOf<M, F>> {
    return this.#save(actor, id, (writer) => writer.restore(id));
  }

  /** Removes it for good, deleted or not, with its lines, its children, their files and their history. */
  purge(actor: Actor<M>, id: number): Promise<void> {
    return this.writingAs(actor, id, (writer) => writer.purge(id));
  }

  /** For a list's page: the names of what its rows refer to, and the choices of its filters. */
  listLinks(actor: Actor<M>, rows: readonly RecordOf<M, F>[], query: ListQuery = {}): Promise<Links> {
    const wanted = {
      query,
      offer: ({ within }: { within?: unknown }) => !within,
      parentId: query[parentOf(this.model)?.key ?? ""],
    };
    return linksFor(this.scopeOf(actor), this.model, this.fields, rows.map(asRow), wanted);
  }

  /** For a record's page: the names of what it refers to, and the rows that refer to it. */
  async pageLinks(actor: Actor<M>, record: RecordOf<M, F>): Promise<Links> {
    const links = await linksFor(this.scopeOf(actor), this.model, this.fields, [asRow(record)]);
    links.related.push(...(await relatedTo(this.scopeOf(actor), this.model, asRow(record))));
    return links;
  }

  /** For a form: what each reference offers. */
  formLinks(actor: Actor<M>, record?: RecordOf<M, F>): Promise<Links> {
    return linksFor(this.scopeOf(actor), this.model, this.fields, record ? [asRow(record)] : [], { offer: () => true });
  }

  /** For an export. @internal */
  cells(actor: Actor<M>, asked: ListQuery, timeZone?: string): AsyncGenerator<Cells> {
    const [scope, { query, narrow }] = [this.#reading(actor), this.listingFor(actor, asked)];
    return readCells(scope, this.model, this.fields, query, { narrow, timeZone });
  }

  /** For an import. @internal */
  saver(actor: Actor<M>, options: SaverOptions): CellSaver {
    return saverFor({ ...this.scopeOf(actor), isImport: true }, this.model, this.fields, this.hooksFor(actor), options);
  }

  /** The fields as they are for this actor. @internal */
  fieldsSeenBy(actor: Actor<M>): Fields {
    return fieldsFor(this.scopeOf(actor).actor, this.fields);
  }

  /** @internal */
  scopeOf(actor: Actor<M>): Scope {
    const anyActor: AnyActor = actor;
    return { ...this.parts, actor: anyActor };
  }

  /** What a list, its export and its selection all go by. @internal */
  listingFor(_actor: Actor<M>, query: ListQuery): { query: ListQuery; narrow: Narrowing } {
    return { query, narrow: (rows) => rows };
  }

  /** Runs a write in its transaction. `about` is a record's id, a new one's values, or nothing for many records. @internal */
  writingAs<T>(
    actor: Actor<M>,
    _about: number | object | undefined,
    task: (writer: RecordWriter) => Promise<T>,
  ): Promise<T> {
    const writer = new RecordWriter(this.scopeOf(actor), this.model, this.fields, this.hooksFor(actor));
    return this.parts.db.transaction(() => task(writer), { attempts: 3 });
  }

  /** @internal */
  hooksFor(actor: Actor<M>): Hooks {
    const typed = (row: Values): RecordOf<M, F> => asRecord<M, F>(row);
    const saved: Hooks["saved"] = (record, before) => this.saved(actor, typed(record), before && typed(before));
    return {
      check: (values, before, checking) => this.check(actor, typed(values), before && typed(before), checking),
      saved: this.saved === Records.prototype.saved ? undefined : saved,
      checkMove: (record, to) => this.checkMove(actor, typed(record), asStatus<F>(to)),
      moved: (record, from) => this.moved(actor, typed(record), asStatus<F>(from)),
      checkDelete: (record) => this.checkDelete(actor, typed(record)),
    };
  }

  /**
   * Runs before each create, update, restore and imported row, in its transaction, with the values as they would be.
   * `before` is the live record, which is locked. Throw a `ValidationError`, `ConflictError` or `ForbiddenError` to refuse.
   */
  protected check(
    _actor: Actor<M>,
    _values: ValuesOf<F> & Partial<RowOf<M>>,
    _before: RecordOf<M, F> | undefined,
    _checking?: Checking,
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

  /** The routes of a model with no `defineAccess` have decided already. */
  #mayRead(actor: AnyActor): boolean {
    return !accessOf(this.model).isDeclared || mayRead(actor, this.model);
  }

  #reading(actor: Actor<M>): Scope {
    if (!this.#mayRead(actor)) throw new ForbiddenError();
    return this.scopeOf(actor);
  }

  #shown(actor: AnyActor, row: Row): RecordOf<M, F> {
    return asRecord<M, F>(hideFields(actor, this.fields, row));
  }

  async #list(actor: Actor<M>, asked: ListQuery, own?: Narrow<M>, countUpTo?: number): Promise<Page<RecordOf<M, F>>> {
    const [scope, { query, narrow }] = [this.#reading(actor), this.listingFor(actor, asked)];
    const both: Narrowing = own ? (rows) => asNarrowing(own)(narrow(rows)) : narrow;
    const found = await listRows(scope, this.model, this.fields, query, both, countUpTo);
    return { ...found, items: found.items.map((row) => asRecord<M, F>(row)) };
  }

  async #find(actor: Actor<M>, narrow: (rows: Rows) => Rows): Promise<RecordOf<M, F> | undefined> {
    const row = this.#mayRead(actor) && (await findRecord(this.scopeOf(actor), this.model, this.fields, narrow));
    return row ? this.#shown(actor, row) : undefined;
  }

  async #save(
    actor: Actor<M>,
    about: number | object,
    task: (writer: RecordWriter) => Promise<Row>,
  ): Promise<RecordOf<M, F>> {
    return this.#shown(actor, await this.writingAs(actor, about, task));
  }
}

/** A service whose model the type checker doesn't know. It takes any actor, and plain rows. */
export type AnyRecords = Records<Loose<false>, Fields>;

/** For the code that all features share. The ORM checks every name and value when it runs. */
export const anyRecords = (records: { readonly model: Model; readonly parts: RecordParts }): AnyRecords =>
  records as AnyRecords;
