import { type Fields, isFrozen, type Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { fieldsFor } from "../access/field-rights.ts";
import { mayDelete, mayEdit, mayMove, mayShare } from "../access/rights.ts";
import { isReadOnly } from "../access/visible-rows.ts";
import { findRecord } from "../service/find.ts";
import type { Scope } from "../service/scope.ts";
import { type Action, type Actions, actionMovingTo, holdsAction, nextStatuses } from "./action.ts";

/** What someone may do to one record now. Its page has a button for each. */
export interface Abilities {
  edit: boolean;
  delete: boolean;
  share: boolean;
  /** The statuses that they may move it to, other than by an action. */
  moves: string[];
  /** By name. */
  actions: Actions;
}

/** What the access rules and the actions' conditions allow. A service's `check` may still refuse. */
export async function abilitiesOf(
  scope: Scope,
  model: Model,
  fields: Fields,
  actions: Actions,
  shown: Row,
): Promise<Abilities> {
  const { actor } = scope;
  // A rule may look at a field that is hidden from the actor.
  const isWhole = fieldsFor(actor, fields) === fields;
  const record = isWhole ? shown : await findRecord(scope, model, fields, (rows) => rows.where("id", shown.id));
  if (!record || (await isReadOnly(scope, model, record.id)))
    return { edit: false, delete: false, share: false, moves: [], actions: {} };
  const next = nextStatuses(fields, record);
  const isOffered = async ({ to, ...action }: Action): Promise<boolean> =>
    holdsAction(actor, action) &&
    (to === undefined || (next.includes(to) && mayMove(actor, model, record, to, true))) &&
    (!action.when || (await action.when(record, actor)));
  const offered: Record<string, Action> = {};
  for (const [name, action] of Object.entries(actions)) if (await isOffered(action)) offered[name] = action;
  return {
    edit: !isFrozen(fields, record) && mayEdit(actor, model, record),
    delete: !isFrozen(fields, record) && mayDelete(actor, model, record),
    share: mayShare(actor, model, record),
    moves: next.filter((to) => !actionMovingTo(actions, to) && mayMove(actor, model, record, to)),
    actions: offered,
  };
}
