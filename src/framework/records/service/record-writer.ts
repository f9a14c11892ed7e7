import { ConflictError, ForbiddenError, NotFoundError } from "#framework/errors";
import {
  type Fields,
  fieldOfType,
  isDerived,
  movesFrom,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { type Access, accessOf } from "../access/access.ts";
import { writableValues } from "../access/field-rights.ts";
import { holds, mayCreate, mayDelete, mayEdit, mayMove, mayPurge } from "../access/rights.ts";
import { isReadOnly } from "../access/visible-rows.ts";
import { takenCurrencies } from "../computed/currencies.ts";
import { lockRolledUp, type RolledUp, refreshRolledUp, rolledUpFromFamily } from "../computed/roll-ups.ts";
import { forgetHistory, writeHistory } from "../history/write-history.ts";
import { readOnlyShare } from "./checks.ts";
import { findRecord } from "./find.ts";
import { refuseIfFrozen } from "./frozen.ts";
import type { Hooks } from "./hooks.ts";
import { complete } from "./load.ts";
import { RecordSaver } from "./record-saver.ts";
import { checkRestorable, checkRestoredChildren } from "./restore.ts";
import { type Rows, repositoryOf, rowsOf, type Scope, withDeleted } from "./scope.ts";
import { dropFiles, filesUnder } from "./stored-files.ts";
import { refuseIfKept, refuseIfUsed, removeInnerUses } from "./uses.ts";
import { blanksOf, definedValues } from "./values.ts";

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
  readonly #saver: RecordSaver;

  constructor(scope: Scope, model: Model, fields: Fields, hooks: Hooks) {
    this.#scope = scope;
    this.#model = model;
    this.#fields = fields;
    this.#hooks = hooks;
    this.#access = accessOf(model);
    this.#saver = new RecordSaver(scope, model, fields, hooks);
  }

  async create(input: object): Promise<Row> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    this.#require(mayCreate(scope.actor, model));
    const values = { ...blanksOf(fields), ...writableValues(scope.actor, fields, definedValues(input)) };
    return this.afterSave(await this.#saver.add(values));
  }

  /** With no access rule, and without `saved`. */
  async insert(input: object): Promise<Row> {
    return this.#read(await this.#saver.add({ ...blanksOf(this.#fields), ...definedValues(input) }));
  }

  async update(id: number, input: object): Promise<Row> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    const before = await this.lock(id);
    this.#require(mayEdit(scope.actor, model, before));
    const changes = writableValues(scope.actor, fields, definedValues(input), before);
    refuseIfFrozen(scope, fields, before, changes);
    await this.#saver.change(before, changes, { checking: { operation: "update", isImport: false } });
    return this.afterSave(id, before);
  }

  async move(id: number, to: string, also: object = {}): Promise<Row> {
    const before = await this.lock(id);
    const [name, from] = await this.#checkMove(before, to);
    const changes = { ...definedValues(also), [name]: to };
    refuseIfFrozen(this.#scope, this.#fields, before, changes);
    await this.#saver.change(before, changes);
    const after = await this.#read(id);
    await this.#hooks.moved(after, from);
    return after;
  }

  /** Makes an action's change to a record that is locked. The action's own permission has taken the place of `write` and of the `edit` rule. */
  async act(before: Row, { name, values, to }: ActionChange): Promise<Row> {
    const [status, from] = to === undefined ? [] : await this.#checkMove(before, to, true);
    const hasValues = Object.keys(values).length > 0;
    if (hasValues) refuseIfFrozen(this.#scope, this.#fields, before, values);
    await this.#saver.change(before, values, {
      checking: hasValues ? { operation: "update", isImport: false, action: name } : undefined,
      afterCheck: status ? { [status]: to } : {},
      happening: { event: "action", detail: name },
    });
    const after = await (hasValues ? this.afterSave(before.id, before) : this.#read(before.id));
    if (from !== undefined) await this.#hooks.moved(after, from);
    return after;
  }

  async delete(id: number): Promise<void> {
    const [scope, model, { deleter }] = [this.#scope, this.#model, this.#access];
    const record = await this.lock(id);
    const rolledUp = await this.#lockAbove(record);
    await this.#checkDelete(record);
    await refuseIfUsed(scope, model, id);
    if (deleter)
      await rowsOf(scope, model)
        .where("id", id)
        .update({ [deleter]: scope.actor.user.id });
    await repositoryOf(scope, model).delete(id);
    await writeHistory(scope, model, [{ id, event: "deleted" }]);
    await refreshRolledUp(scope, rolledUp);
    await this.#hooks.deleted?.(record);
  }

  async restore(id: number): Promise<Row> {
    const [scope, model, { deleter = "" }] = [this.#scope, this.#model, this.#access];
    const { actor } = scope;
    const record = await this.lock(id, (rows) => rows.onlyTrashed());
    this.#require(mayDelete(actor, model, record));
    if ((record[deleter] ?? actor.user.id) !== actor.user.id && !holds(actor, model, "moderate"))
      throw new ForbiddenError("Someone else deleted this, so you can't restore it.");
    const rolledUp = await this.#lockAbove(record);
    const rule = async (): Promise<void> => {
      await takenCurrencies(scope, model, this.#fields, record, record);
      await this.#hooks.check(record, undefined, { operation: "restore", isImport: false });
    };
    await checkRestorable(scope, model, this.#fields, record, rule);
    await repositoryOf(scope, model).restore(id);
    await checkRestoredChildren(scope, model, id);
    if (typeof record[deleter] === "number")
      await rowsOf(scope, model)
        .where("id", id)
        .update({ [deleter]: null });
    await writeHistory(scope, model, [{ id, event: "restored" }]);
    // A formula may have changed while it was deleted.
    if (specsOf(this.#fields).some(([, spec]) => isDerived(spec)))
      await refreshRolledUp(scope, new Map([[model, new Set([id])]]));
    await refreshRolledUp(scope, rolledUp);
    return this.afterSave(id);
  }

  async purge(id: number): Promise<void> {
    const [scope, model] = [this.#scope, this.#model];
    const record = await this.lock(id, (rows) => withDeleted(rows, model));
    const isLive = !record[model.deletedAt ?? ""];
    // Where deletes aren't soft, this is the only way to delete.
    if (model.deletedAt) this.#require(mayPurge(scope.actor, model));
    const rolledUp = isLive ? await this.#lockAbove(record) : new Map();
    if (isLive) await this.#checkDelete(record);
    await refuseIfUsed(scope, model, id, { forGood: true });
    await dropFiles(scope, await filesUnder(scope, model, id));
    await forgetHistory(scope, model, id);
    await removeInnerUses(scope, model, id);
    await repositoryOf(scope, model).forceDelete(id);
    await refreshRolledUp(scope, rolledUp);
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

  /** Locks the records whose roll-ups change when this one goes or comes back. */
  async #lockAbove(record: Row): Promise<RolledUp> {
    const rolledUp = await rolledUpFromFamily(this.#scope, this.#model, record);
    await lockRolledUp(this.#scope, rolledUp);
    return rolledUp;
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
    refuseIfFrozen(this.#scope, this.#fields, record);
    await this.#hooks.checkDelete(record);
    await refuseIfKept(this.#scope, this.#model, record.id);
  }
}
