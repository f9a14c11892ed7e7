import { ForbiddenError } from "#framework/errors";
import type { Fields, Row, Values } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { fieldsFor, inputFor } from "../access/field-rights.ts";
import { holds, mayCreate, mayEdit, mayRead } from "../access/rights.ts";
import { fillDefaults } from "../service/defaults.ts";
import { refuseIfFrozen } from "../service/frozen.ts";
import type { Hooks } from "../service/hooks.ts";
import { RecordSaver } from "../service/record-saver.ts";
import { RecordWriter } from "../service/record-writer.ts";
import type { Scope } from "../service/scope.ts";
import { blanksOf } from "../service/values.ts";
import { CellSaver, type SaverOptions } from "./cell-saver.ts";

/** What saves a file's rows for one actor: only the fields that they may write, by the access rules and the service's hooks. */
export function saverFor(scope: Scope, model: Model, fields: Fields, hooks: Hooks, options: SaverOptions): CellSaver {
  const [{ actor }, { isDeclared }] = [scope, accessOf(model)];
  if (isDeclared && !(mayRead(actor, model) && holds(actor, model, "write"))) throw new ForbiddenError();
  const seen = fieldsFor(actor, fields);
  const hidden = Object.fromEntries(Object.entries(fields).filter(([name]) => !Object.hasOwn(seen, name)));
  const [saver, writer] = [new RecordSaver(scope, model, fields, hooks), new RecordWriter(scope, model, fields, hooks)];
  async function prepare(values: Values, before: Row | undefined): Promise<void> {
    if (isDeclared && !(before ? mayEdit(actor, model, before) : mayCreate(actor, model)))
      throw new ForbiddenError(before ? "You may not change this record." : undefined);
    if (before) refuseIfFrozen(scope, fields, before);
    await fillDefaults(scope, fields, values, { isNew: !before });
    await saver.prepare(values, before);
  }
  const check = (values: Values, before: Row | undefined): void | Promise<void> =>
    hooks.check(values, before, { operation: before ? "update" : "create", isImport: true });
  const saved = hooks.saved && ((id: number, before: Row | undefined) => writer.afterSave(id, before));
  const own = { input: inputFor(actor, fields, options.input), fixed: { ...blanksOf(hidden), ...options.fixed } };
  return new CellSaver(
    scope,
    model,
    seen,
    { prepare, fills: hooks.fill !== undefined, check, saved },
    { ...options, ...own },
  );
}
