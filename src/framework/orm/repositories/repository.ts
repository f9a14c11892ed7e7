import type { Database } from "#framework/database";
import { NotFoundError, UsageError } from "#framework/errors";
import type { ChangesOf, FieldsOf, Id, IdOf, Model, NewRowOf, RowOf, TenantRef } from "../model/model.ts";
import type { AnyRow } from "../model/row-reader.ts";
import { among, compare } from "../query/comparisons.ts";
import type { Page } from "../query/pagination.ts";
import { Query } from "../query/query.ts";
import { type AnyRelation, initialState, resolve, type Scope, type State, type WriteNote } from "../query/state.ts";
import { insertRows } from "../query/writes.ts";
import { changeLinks } from "../relations/links.ts";
import { announceCreated, announceDeleted, announceUpdated } from "./entity-events.ts";

/** The rows of a model that belongs to no tenant, or of one tenant. Its writes, unlike a query's, emit events. */
export class Repository<M extends Model> {
  readonly model: M;
  readonly #state: State;

  constructor(db: Database, model: M & { tenant: false });
  /** For `TenantRepository`. */
  constructor(db: Database, model: M, scope: ScopeGrant);
  constructor(db: Database, model: M, scope?: ScopeGrant) {
    this.model = model;
    const grant = scope instanceof ScopeGrant ? scope : undefined;
    this.#state = {
      ...initialState(db, model, grant?.scope ?? "none"),
      actorId: grant?.actorId,
      tenant: grant?.tenant,
      note: grant?.note,
    };
  }

  /** The same rows, with writes marked as this user's in their events, and so in the audit trail. */
  by(user: { readonly id: number; readonly email: string }): Repository<M> {
    const { db, scope, tenant, note } = this.#state;
    return new Repository(db, this.model, new ScopeGrant(scope, tenant, user.id, note));
  }

  /** The same rows, with this note on their writes' events. @internal */
  noting(more: WriteNote): Repository<M> {
    const { db, scope, tenant, actorId, note } = this.#state;
    return new Repository(db, this.model, new ScopeGrant(scope, tenant, actorId, { ...note, ...more }));
  }

  /** Starts a query on these rows. Its writes emit no events. */
  query(): Query<M> {
    return new Query(this.#state);
  }

  async find(id: IdOf<M>): Promise<RowOf<M> | undefined> {
    return this.#byIds([id]).first();
  }

  /** Throws `NotFoundError`, which is a 404, if there is no such row in scope. */
  async findOrFail(id: IdOf<M>): Promise<RowOf<M>> {
    return this.#byIds([id]).firstOrFail();
  }

  /** Those of the rows that exist, in order of id. */
  async findMany(ids: readonly IdOf<M>[]): Promise<RowOf<M>[]> {
    return this.#byIds(ids).orderBy("id").get();
  }

  /** The first row with these values. */
  async findBy(values: Partial<FieldsOf<M>>): Promise<RowOf<M> | undefined> {
    if (Object.keys(values).length === 0) {
      throw new UsageError("NO_CONDITION", "findBy() was given no values.", "Pass at least one.");
    }
    return this.#loose().where(values).orderBy("id").first();
  }

  /** Every row with these values, in order of id. */
  async findWhere(values: Partial<FieldsOf<M>>): Promise<RowOf<M>[]> {
    return this.#loose().where(values).orderBy("id").get();
  }

  /** A numbered page of all the rows, with the total. */
  paginate(options?: { page?: number; perPage?: number }): Promise<Page<RowOf<M>>> {
    return this.query().paginate(options);
  }

  /**
   * Checks and writes in one turn: runs `task` in a transaction that holds this row, so that others who ask for it
   * wait, and then see what it wrote. `task` gets the row as it is now. Throws `NotFoundError` if there is none.
   */
  async withLock<T>(id: IdOf<M>, task: (row: RowOf<M>) => T | Promise<T>): Promise<T> {
    const { db } = this.#state;
    // These levels read from a snapshot, which may be from before the wait for the lock.
    if (db.isolation === "repeatable read" || db.isolation === "serializable") {
      const problem = `In a ${db.isolation} transaction, withLock() could miss what the lock's last holder wrote.`;
      throw new UsageError("BAD_ISOLATION", problem, "Leave out the isolation option.");
    }
    // This lock lets other transactions go on referring to the row, where the engine can.
    const locked = new Query<M>({ ...this.#targets([id], "without"), lock: "no key update" });
    return db.transaction(async () => task(await locked.firstOrFail()));
  }

  /** Gives the row as it was stored, with its id and defaults. */
  async create(values: NewRowOf<M>): Promise<RowOf<M>> {
    // One row in gives one row out.
    return (await this.createMany([values]))[0] as RowOf<M>;
  }

  /** Creates all the rows or none. When they aren't needed back, `query().insertMany()` is quicker on MySQL. */
  createMany(rows: readonly NewRowOf<M>[]): Promise<RowOf<M>[]> {
    // The model checks what goes in, and decodes what comes out.
    return announceCreated(this.#state, () => insertRows(this.#state, rows as AnyRow[])) as Promise<RowOf<M>[]>;
  }

  /** Gives the row as it is afterwards. Throws `NotFoundError` if there is none. */
  async update(id: IdOf<M>, changes: ChangesOf<M>): Promise<RowOf<M>> {
    await this.updateMany([id], changes);
    return this.findOrFail(id);
  }

  /** Gives the number of rows matched. Ids with no row in scope are passed over. */
  async updateMany(ids: readonly IdOf<M>[], changes: ChangesOf<M>): Promise<number> {
    return announceUpdated(this.#targets(ids, "without"), () => this.#byIds(ids).update(changes));
  }

  /** Throws `NotFoundError` if there is no such row, as `restore` and `forceDelete` do. */
  async delete(id: IdOf<M>): Promise<void> {
    found(await this.deleteMany([id]));
  }

  /** Gives the number of rows deleted. Ids with no row in scope are passed over. */
  async deleteMany(ids: readonly IdOf<M>[]): Promise<number> {
    return announceDeleted(this.#targets(ids, "without"), () => this.#byIds(ids).delete());
  }

  /** Brings back a soft-deleted row, and gives it. */
  async restore(id: IdOf<M>): Promise<RowOf<M>> {
    found(await announceUpdated(this.#targets([id], "only"), () => this.#byIds([id]).restore()));
    return this.findOrFail(id);
  }

  /** Removes the row for good, whether or not it is marked as deleted. */
  async forceDelete(id: IdOf<M>): Promise<void> {
    const targets = this.#targets([id], "with");
    found(await announceDeleted(targets, () => new Query(targets).forceDelete()));
  }

  /** Links a row to others through a many-to-many relation. Links that exist stay as they are, and deleted ones are restored. */
  attach(id: IdOf<M>, relation: AnyRelation<M, "many">, others: readonly Id[]): Promise<void> {
    return changeLinks(this.#state, id, relation, "add", others);
  }

  /** Removes a row's links to these others. The rows themselves stay. */
  detach(id: IdOf<M>, relation: AnyRelation<M, "many">, others: readonly Id[]): Promise<void> {
    return changeLinks(this.#state, id, relation, "remove", others);
  }

  /** Links a row to exactly these others. */
  sync(id: IdOf<M>, relation: AnyRelation<M, "many">, others: readonly Id[]): Promise<void> {
    return changeLinks(this.#state, id, relation, "only", others);
  }

  #loose(): Query<M, AnyRow> {
    return new Query(this.#state);
  }

  #targets(ids: readonly Id[], trashed: State["trashed"]): State {
    const state = this.#state;
    const id = resolve(state, "id");
    return { ...state, trashed, where: ids.length === 1 ? compare(state, id, "=", ids[0]) : among(state, id, ids) };
  }

  #byIds(ids: readonly Id[]): Query<M, AnyRow> {
    return new Query(this.#targets(ids, "without"));
  }
}

/** The way to a model whose rows belong to tenants. It can't read or write until it is told whose. */
export class TenantRepository<M extends Model> {
  readonly #db: Database;
  readonly #model: M;

  constructor(db: Database, model: M & { tenant: true }) {
    if (!model.tenant) {
      const problem = `"${model.table}" belongs to no tenant, so all tenants would share its rows.`;
      throw new UsageError("BAD_MODEL", problem, "Give its model tenant: true, or use a plain Repository.");
    }
    this.#db = db;
    this.#model = model;
  }

  /** One tenant's rows. Reads see no others, and new rows get its `tenant_id`. */
  forTenant(tenant: TenantRef): Repository<M> {
    if (!Number.isSafeInteger(tenant?.id)) {
      throw new UsageError("TENANT_REQUIRED", "forTenant() was given no tenant.", "Pass request.tenant, or { id }.");
    }
    return new Repository(this.#db, this.#model, new ScopeGrant(tenant.id, tenant));
  }

  /** Every tenant's rows at once. This is the one way round the separation; search for it in a review. */
  acrossTenants(): Repository<M> {
    return new Repository(this.#db, this.#model, new ScopeGrant("across"));
  }
}

/** Not exported, so that only `TenantRepository` can give a repository a scope. */
class ScopeGrant {
  readonly #scope: Scope;

  readonly tenant: TenantRef | undefined;
  readonly actorId: number | undefined;
  readonly note: WriteNote | undefined;

  constructor(scope: Scope, tenant?: TenantRef, actorId?: number, note?: WriteNote) {
    this.note = note;
    this.tenant = tenant;
    this.actorId = actorId;
    this.#scope = scope;
  }

  get scope(): Scope {
    return this.#scope;
  }
}

function found(rows: number): void {
  if (rows === 0) throw new NotFoundError();
}
