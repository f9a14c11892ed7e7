import { type Fields, fieldOfType, isFrozen, type Row, type Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { deriveValues } from "../computed/derive.ts";
import { lockRolledUp, refreshRolledUp, rolledUpFrom } from "../computed/roll-ups.ts";
import { dropFrozenCopies, keepFrozenCopies } from "../documents/frozen-copies.ts";
import type { Happening } from "../history/write-history.ts";
import { checkValues } from "./checks.ts";
import { fillDefaults } from "./defaults.ts";
import type { Checking, Hooks } from "./hooks.ts";
import { insertRecord, updateRecord, withAuthor } from "./save.ts";
import type { Scope } from "./scope.ts";
import { giveDueNumbers } from "./sequences.ts";
import { duplicatesIn } from "./unique.ts";
import { definedValues } from "./values.ts";

interface ChangeOptions {
  /** Without it, the service's `fill` and `check` aren't asked. */
  checking?: Checking | undefined;
  /** An action's new status, which `check` doesn't see. */
  afterCheck?: Values;
  happening?: Happening;
}

/** Completes, checks and stores one record's values, and updates what follows from them. It asks no access rule. */
export class RecordSaver {
  readonly #scope: Scope;
  readonly #model: Model;
  readonly #fields: Fields;
  readonly #hooks: Hooks;

  constructor(scope: Scope, model: Model, fields: Fields, hooks: Hooks) {
    this.#scope = scope;
    this.#model = model;
    this.#fields = fields;
    this.#hooks = hooks;
  }

  /** Adds to `changes` what the service fills in and what is computed, with the records above locked. An import calls it for each row. */
  async prepare(changes: Values, before: Row | undefined): Promise<void> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    // A formula may read the author. A released service's `check` has never been given one.
    if (!before && accessOf(model).isDeclared) Object.assign(changes, withAuthor(scope, model, changes));
    if (this.#hooks.fill && !(before && isFrozen(fields, before))) {
      Object.assign(changes, definedValues((await this.#hooks.fill({ ...before, ...changes }, before)) ?? {}));
      await fillDefaults(scope, fields, changes, { isNew: !before });
      await lockRolledUp(scope, rolledUpFrom(scope, model, [changes]));
    }
    await deriveValues(scope, model, fields, changes, { before });
  }

  async add(values: Values): Promise<number> {
    const [scope, model, fields] = [this.#scope, this.#model, this.#fields];
    await fillDefaults(scope, fields, values, { isNew: true });
    await this.#check(values, undefined, { operation: "create", isImport: false });
    const id = await insertRecord(scope, model, fields, values);
    if (isFrozen(fields, values)) await keepFrozenCopies(scope, model, fields, { ...values, id });
    await refreshRolledUp(scope, rolledUpFrom(scope, model, [values]));
    return id;
  }

  async change(before: Row, sent: Values, { checking, afterCheck, happening }: ChangeOptions = {}): Promise<void> {
    const [scope, model, fields, changes] = [this.#scope, this.#model, this.#fields, { ...sent }];
    await fillDefaults(scope, fields, changes, { isNew: false });
    if (checking) await this.#check(changes, before, checking);
    else await lockRolledUp(scope, rolledUpFrom(scope, model, [before, changes]));
    Object.assign(changes, afterCheck);
    const [status = ""] = fieldOfType(fields, "status") ?? [];
    if (status in changes) {
      await giveDueNumbers(scope, model, fields, { before, changes });
      await deriveValues(scope, model, fields, changes, { before });
    }
    const hasChanged = await updateRecord(scope, model, fields, before, changes, { happening });
    const after = { ...before, ...changes };
    if (isFrozen(fields, after) && !isFrozen(fields, before)) await keepFrozenCopies(scope, model, fields, after);
    if (isFrozen(fields, before) && !isFrozen(fields, after)) await dropFrozenCopies(scope, model, before.id);
    if (hasChanged) await refreshRolledUp(scope, rolledUpFrom(scope, model, [before, after]));
  }

  async #check(changes: Values, before: Row | undefined, checking: Checking): Promise<void> {
    const [scope, model] = [this.#scope, this.#model];
    await checkValues(scope, model, this.#fields, changes, before, async () => {
      await lockRolledUp(scope, rolledUpFrom(scope, model, [before, changes]));
      await this.prepare(changes, before);
      await this.#hooks.check(before ? { ...before, ...changes } : changes, before, checking);
    });
    const [duplicate] = await duplicatesIn(scope, model, this.#fields, [{ values: changes, before }]);
    if (duplicate) throw duplicate;
  }
}
