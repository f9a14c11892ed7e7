import type { Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { type Asker, accessOf, lineageOf, type Who } from "./access.ts";
import type { AnyActor } from "./actor.ts";

const NONE: ReadonlySet<string> = new Set();

/** Whether the actor holds one of a model's permissions. Where it has none, anyone reads and writes, and nobody moderates. */
export function holds(actor: AnyActor, model: Model, right: "read" | "write" | "moderate"): boolean {
  const { permissions } = accessOf(model);
  if (!permissions) return right !== "moderate";
  const name = permissions[right];
  return name !== undefined && actor.permissions?.has(name) === true;
}

/** Whether the actor may read any of a model's rows, which takes reading what they are under. */
export const mayRead = (actor: AnyActor, model: Model): boolean =>
  lineageOf(model).every((access) => holds(actor, access.model, "read"));

export const askerOf = (actor: AnyActor, model: Model): Asker => ({
  user: actor.user,
  permissions: actor.permissions ?? NONE,
  moderates: holds(actor, model, "moderate"),
  system: actor.system,
});

/** Whether a rule lets the actor through. With `writes`, another permission has taken the place of `write`. */
export function passes(
  who: Who | undefined,
  actor: AnyActor,
  model: Model,
  row: Row,
  writes = holds(actor, model, "write"),
): boolean {
  const [asker, { author, owner }] = [askerOf(actor, model), accessOf(model)];
  const { moderates } = asker;
  if (typeof who === "function") return (writes || moderates) && who(asker, row) === true;
  const isAuthor = row[author ?? owner ?? ""] === actor.user.id;
  const answers = {
    anyone: writes,
    author: writes && isAuthor,
    "author or moderator": (writes && isAuthor) || moderates,
    moderator: moderates,
    "other moderator": moderates && !isAuthor,
    nobody: false,
  };
  return answers[who ?? "nobody"];
}

/** Whether the actor may add a row, by the model's access rules. */
export function mayCreate(actor: AnyActor, model: Model): boolean {
  const { create, parent } = accessOf(model);
  const isAllowed = !create || create(askerOf(actor, model)) === true;
  return holds(actor, model, "write") && isAllowed && (!parent || mayRead(actor, parent.model));
}

export function mayReadHistory(actor: AnyActor, model: Model): boolean {
  const { history } = accessOf(model);
  return !history || history(askerOf(actor, model)) === true;
}

/** Whether the model's `edit` rule lets the actor change a row that they have reached. */
export const mayEdit = (actor: AnyActor, model: Model, row: Row): boolean =>
  holds(actor, model, "write") && passes(accessOf(model).edit, actor, model, row);

/** Whether the model's `delete` rule lets the actor delete a row that they have reached. */
export const mayDelete = (actor: AnyActor, model: Model, row: Row): boolean =>
  passes(accessOf(model).delete, actor, model, row);

export const mayMove = (actor: AnyActor, model: Model, row: Row, to: string, writes?: boolean): boolean =>
  passes(accessOf(model).move[to], actor, model, row, writes);

export const mayShare = (actor: AnyActor, model: Model, row: Row): boolean =>
  accessOf(model).shares !== undefined && passes("author or moderator", actor, model, row);

/** Whether the actor may remove for good the deleted rows that they reach. A user's own rows need no permission. */
export const mayPurge = (actor: AnyActor, model: Model): boolean =>
  accessOf(model).delete !== "nobody" && (!model.tenant || holds(actor, model, "moderate"));
