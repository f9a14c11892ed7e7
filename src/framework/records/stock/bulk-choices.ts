import { type Fields, fieldOfType } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf, type Who } from "../access/access.ts";
import type { AnyActor } from "../access/actor.ts";
import { holds, passes } from "../access/rights.ts";
import { type Actions, actionMovingTo, holdsAction } from "../actions/action.ts";

/** One thing that can be done to a selection. */
export interface BulkChoice {
  /** As a request names it. */
  action: string;
  /** For the action `status`. */
  status?: string;
  /** Whether it is for deleted rows. */
  inTrash: boolean;
  /** Whether there could be a row that the actor may do it to. Each row is checked by itself later. */
  isFor(actor: AnyActor): boolean;
}

/** What can be done to a selection: what `has` a route for one record, and the actions that ask for it. */
export function bulkChoices(
  { model, fields, actions }: { model: Model; fields: Fields; actions: Actions },
  has: (route: "destroy" | "restore" | "move") => boolean,
): BulkChoice[] {
  const access = accessOf(model);
  const by = (who: Who | undefined) => (actor: AnyActor) => couldPass(who, actor, model);
  const [, status] = fieldOfType(fields, "status") ?? [];
  const targets = new Set(Object.values((has("move") && status?.moves) || {}).flatMap((each) => each ?? []));
  return [
    ...[...targets]
      .filter((to) => !actionMovingTo(actions, to))
      .map((to) => ({ action: "status", status: to, inTrash: false, isFor: by(access.move[to]) })),
    ...Object.entries(actions)
      .filter(([, { bulk }]) => bulk)
      .map(([action, own]) => ({ action, inTrash: false, isFor: (actor: AnyActor) => holdsAction(actor, own) })),
    ...(has("destroy") ? [{ action: "delete", inTrash: false, isFor: by(access.delete) }] : []),
    ...(has("restore") ? [{ action: "restore", inTrash: true, isFor: by(access.delete) }] : []),
  ];
}

function couldPass(who: Who | undefined, actor: AnyActor, model: Model): boolean {
  if (typeof who === "function") return holds(actor, model, "write") || holds(actor, model, "moderate");
  const { author, owner } = accessOf(model);
  return [actor.user.id, null].some((id) => passes(who, actor, model, { id: 0, [author ?? owner ?? ""]: id }));
}

/** What a list's form sends for a choice. */
export const keyOf = ({ action, status }: BulkChoice): string => (status ? `${action}:${status}` : action);
