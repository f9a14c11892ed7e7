import { ConflictError, ForbiddenError, NotFoundError } from "#framework/errors";
import { type Fields, fieldOfType, movesFrom, type Row, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { type Access, accessOf } from "../access/access.ts";
import { writableValues } from "../access/field-rights.ts";
import { holds, mayCreate, mayDelete, mayEdit, mayMove, mayPurge } from "../access/rights.ts";
import { isReadOnly } from "../access/visible-rows.ts";
import { forgetHistory, type Happening, writeHistory } from "../history/write-history.ts";
import { checkValues, readOnlyShare } from "./checks.ts";
import { findRecord } from "./find.ts";
import { complete } from "./load.ts";
import { checkRestorable, checkRestoredChildren } from "./restore.ts";
import { insertRecord, updateRecord } from "./save.ts";
import { type Rows, repositoryOf, rowsOf, type Scope, withDeleted } from "./scope.ts";
import { dropFiles, filesUnder } from "./stored-files.ts";
import { duplicatesIn, type Write } from "./unique.ts";
import { refuseIfKept, refuseIfUsed, removeInnerUses } from "./uses.ts";
import { blanksOf, definedValues } from "./values.ts";

/** What is asking a service's `check`. */
export interface Checking {
  /** An imported row is a create or an update, and so is what an action sets. */
  operation: "create" | "update" | "restore";
  isImport: boolean;
  /** The name of the action that is asking, if one is. */
  action?: string;
}

/** A service's own code, for one actor. It has `saved` only if it overrides that. */
export interface Hooks {
  check(values: Values, before: Row | undefined, checking: Checking): void | Promise<void>;
  saved?(record: Row, before: Row | undefined): void | Promise<void>;
  checkMove(record: Row, to: string): void | Promise<void>;
  moved(record: Row, from: string): void | Promise<void>;
  checkDelete(record: Row): void | Promise<void>;
  deleted?(record: Row): void | Promise<void>;
}

/** What an action changes: some values, the status, or both. */
export interface ActionChange {
  name: string;
  values: Values;
  to: string | undefined;
}

/** Each way of changing a record, with its access rules, its checks and its hooks. Call it in a transaction. */
export class RecordWriter {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #fields: Fields;
  readonly #hooks: Hooks;
  readonly #access: Access;

  constructor(scope: Scope, model: Model, fields: Fields, hooks: Hooks) {
    this.#scope = scope;
    this.#model = model;
    this.#fields = fields;
    this.#hooks = hooks;
    this.#access = accessOf(model);
  }

  async create(input: object): Promise<Row> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    this.#require(mayCreate(scope.actor, model));
    const values = { ...blanksOf(fields), ...writableValues(scope.actor, fields, definedValues(input)) };
    const rule = () => this.#hooks.check(values, undefined, { operation: "create", isImport: false });
    await checkValues(scope, model, fields, values, undefined, rule);
    await this.#refuseDuplicate({ values });
    return this.afterSave(await insertRecord(scope, model, fields, values));
  }

  /** With no rule and no hook. */
  async insert(input: object): Promise<Row> {
    const values = { ...blanksOf(this.#fields), ...definedValues(input) };
    await checkValues(this.#scope, this.#model, this.#fields, values);
    await this.#refuseDuplicate({ values });
    return this.#read(await insertRecord(this.#scope, this.#model, this.#fields, values));
  }

  async update(id: number, input: object): Promise<Row> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    const before = await this.lock(id);
    this.#require(mayEdit(scope.actor, model, before));
    const changes = writableValues(scope.actor, fields, definedValues(input), before);
    await this.#checkChanges(before, changes);
    await updateRecord(scope, model, fields, before, changes);
    return this.afterSave(id, before);
  }

  async move(id: number, to: string, also: object = {}): Promise<Row> {
    const before = await this.lock(id);
    const [name, from] = await this.#checkMove(before, to);
    await updateRecord(this.#scope, this.#model, this.#fields, before, { ...also, [name]: to });
    const after = await this.#read(id);
    await this.#hooks.moved(after, from);
    return after;
  }

  /** Makes an action's change to a record that is locked. The action's own permission has taken the place of `write` and of the `edit` rule. */
  async act(before: Row, { name, values, to }: ActionChange): Promise<Row> {
    const [status, from] = to === undefined ? [] : await this.#checkMove(before, to, true);
    const hasValues = Object.keys(values).length > 0;
    if (hasValues) await this.#checkChanges(before, values, name);
    const happening: Happening = { event: "action", detail: name };
    const changes = { ...values, ...(status && { [status]: to }) };
    await updateRecord(this.#scope, this.#model, this.#fields, before, changes, { happening });
    const after = await (hasValues ? this.afterSave(before.id, before) : this.#read(before.id));
    if (from !== undefined) await this.#hooks.moved(after, from);
    return after;
  }

  async delete(id: number): Promise<void> {
    const [scope, model, { deleter }] = [this.#scope, this.#model, this.#access];
    const record = await this.lock(id);
    await this.#checkDelete(record);
    await refuseIfUsed(scope, model, id);
    if (deleter)
      await rowsOf(scope, model)
        .where("id", id)
        .update({ [deleter]: scope.actor.user.id });
    await repositoryOf(scope, model).delete(id);
    await writeHistory(scope, model, [{ id, event: "deleted" }]);
    await this.#hooks.deleted?.(record);
  }

  async restore(id: number): Promise<Row> {
    const [scope, model, { deleter = "" }] = [this.#scope, this.#model, this.#access];
    const { actor } = scope;
    const record = await this.lock(id, (rows) => rows.onlyTrashed());
    this.#require(mayDelete(actor, model, record));
    if ((record[deleter] ?? actor.user.id) !== actor.user.id && !holds(actor, model, "moderate"))
      throw new ForbiddenError("Someone else deleted this, so you can't restore it.");
    const rule = () => this.#hooks.check(record, undefined, { operation: "restore", isImport: false });
    await checkRestorable(scope, model, this.#fields, record, rule);
    await repositoryOf(scope, model).restore(id);
    await checkRestoredChildren(scope, model, id);
    if (typeof record[deleter] === "number")
      await rowsOf(scope, model)
        .where("id", id)
        .update({ [deleter]: null });
    await writeHistory(scope, model, [{ id, event: "restored" }]);
    return this.afterSave(id);
  }

  async purge(id: number): Promise<void> {
    const [scope, model] = [this.#scope, this.#model];
    const record = await this.lock(id, (rows) => withDeleted(rows, model));
    const isLive = !record[model.deletedAt ?? ""];
    // Where deletes aren't soft, this is the only way to delete.
    if (model.deletedAt) this.#require(mayPurge(scope.actor, model));
    if (isLive) await this.#checkDelete(record);
    await refuseIfUsed(scope, model, id, { forGood: true });
    await dropFiles(scope, await filesUnder(scope, model, id));
    await forgetHistory(scope, model, id);
    await removeInnerUses(scope, model, id);
    await repositoryOf(scope, model).forceDelete(id);
    if (isLive) await this.#hooks.deleted?.(record);
  }

  /** The whole record, which nobody else can change until the transaction ends. One that the actor can't reach is a 404. */
  async lock(id: number, narrow = (rows: Rows) => rows): Promise<Row> {
    const record = await findRecord(this.#scope, this.#model, this.#fields, (rows) =>
      narrow(rows.where("id", id)).lock(),
    );
    if (!record) throw new NotFoundError();
    if (await isReadOnly(this.#scope, this.#model, id)) throw readOnlyShare();
    return record;
  }

  /** The whole record, also if a change has deleted it or put it out of the actor's reach. */
  async reread(id: number): Promise<Row | undefined> {
    const row = await withDeleted(rowsOf(this.#scope, this.#model), this.#model).where("id", id).first();
    return row && (await complete(this.#scope, this.#model, this.#fields, [row]))[0];
  }

  async afterSave(id: number, before?: Row): Promise<Row> {
    const record = await this.#read(id);
    if (!this.#hooks.saved) return record;
    await this.#hooks.saved(record, before);
    // It may have written a total.
    return this.#read(id);
  }

  async #read(id: number): Promise<Row> {
    const record = await this.reread(id);
    if (!record) throw new NotFoundError();
    return record;
  }

  /** The routes of a model with no `defineAccess` have decided already. */
  #require(isAllowed: boolean): void {
    if (this.#access.isDeclared && !isAllowed) throw new ForbiddenError();
  }

  async #checkChanges(before: Row, changes: Values, action?: string): Promise<void> {
    const checking: Checking = { operation: "update", isImport: false, ...(action && { action }) };
    const rule = () => this.#hooks.check({ ...before, ...changes }, before, checking);
    await checkValues(this.#scope, this.#model, this.#fields, changes, before, rule);
    await this.#refuseDuplicate({ values: changes, before });
  }

  async #checkMove(record: Row, to: string, writes?: boolean): Promise<[column: string, from: string]> {
    const { actor } = this.#scope;
    const [name = "", spec] = fieldOfType(this.#fields, "status") ?? [];
    const from = String(record[name]);
    if (!spec || !movesFrom(spec, from).includes(to)) {
      const label = (status: string): string => actor.t?.message(spec?.choices?.[status] ?? status) ?? status;
      throw new ConflictError("The status is :from, which can't change to :to.", {
        values: { from: label(from), to: label(to) },
      });
    }
    this.#require(mayMove(actor, this.#model, record, to, writes));
    await this.#hooks.checkMove(record, to);
    return [name, from];
  }

  async #checkDelete(record: Row): Promise<void> {
    this.#require(mayDelete(this.#scope.actor, this.#model, record));
    await this.#hooks.checkDelete(record);
    await refuseIfKept(this.#scope, this.#model, record.id);
  }

  async #refuseDuplicate(write: Write): Promise<void> {
    const [duplicate] = await duplicatesIn(this.#scope, this.#model, this.#fields, [write]);
    if (duplicate) throw duplicate;
  }
}
