import { ConflictError, ForbiddenError } from "#framework/errors";
import type { Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { mayRead } from "../access/rights.ts";
import { checkPlaces } from "../computed/currencies.ts";
import { checkReferences } from "../service/checks.ts";
import { fillDefaults } from "../service/defaults.ts";
import type { RecordWriter } from "../service/record-writer.ts";
import type { Scope } from "../service/scope.ts";
import { blanksOf, definedValues } from "../service/values.ts";
import { type Action, holdsAction } from "./action.ts";

/** Runs an action on a record, which stays locked meanwhile, and gives the whole record as it then is. Call it in a transaction. */
export async function runAction(
  { scope, model, writer }: { scope: Scope; model: Model; writer: RecordWriter },
  id: number,
  [name, action]: [string, Action],
  sent: object,
): Promise<Row> {
  const { actor } = scope;
  if (!mayRead(actor, model) || !holdsAction(actor, action)) throw new ForbiddenError();
  const before = await writer.lock(id);
  if (action.when && !(await action.when(before, actor))) {
    const label = actor.t?.message(action.label) ?? action.label;
    throw new ConflictError('":action" doesn\'t apply to this record now.', { values: { action: label } });
  }
  const input = { ...blanksOf(action.input), ...definedValues(sent) };
  await fillDefaults(scope, action.input, input, { isNew: true });
  checkPlaces(scope, model, action.input, input, before);
  await checkReferences(scope, model, action.input, input, { lock: false });
  const values = definedValues((await action.set?.(actor, before, input)) ?? {});
  const after = await writer.act(before, { name, values, to: action.to });
  if (!action.run) return after;
  await action.run(actor, after, input);
  // It may have changed the record again, or purged it.
  return (await writer.reread(id)) ?? after;
}
