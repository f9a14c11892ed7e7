import { Membership } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Row } from "#framework/fields/internal";
import type { Conditions, Model } from "#framework/orm";
import { type Rows, rowsOf, type Scope, whereRefers } from "../service/scope.ts";
import { accessOf, lineageOf } from "./access.ts";
import { anonymousActor } from "./actor.ts";
import { askerOf } from "./rights.ts";

type Asking = Pick<Scope, "db" | "actor">;
/** With "write", a share that is only for reading doesn't count. */
type Purpose = "read" | "write";

/** Narrows by the model's own `rows` rule and shares, whatever its rows are under. @internal */
export function allowedByRule<C extends Conditions<Row>>(
  scope: Asking,
  model: Model,
  rows: C,
  to: Purpose = "read",
): C {
  const { rows: rule, owner = "", shares } = accessOf(model);
  const asker = askerOf(scope.actor, model);
  if (rule === "all" || (rule === "own" && asker.moderates)) return rows;
  if (rule === "own" && !shares) return rows.where(owner, asker.user.id);
  // In brackets, so that a rule's `orWhere` can't undo the query's other conditions.
  return rows.where((group) => {
    const own = rule === "own" ? group.where(owner, asker.user.id) : rule(asker, group);
    if (!shares || own === group) return own;
    const membership = rowsOf(scope, Membership).where("user_id", asker.user.id).select("id");
    const theirs = rowsOf(scope, shares).whereIn("membership_id", membership);
    const ids = (to === "write" ? theirs.where("can", "write") : theirs).select("record_id");
    return own.orWhere((shared) => shared.whereIn("id", ids));
  });
}

/** Narrows to the rows that the actor reaches: by the model's rule, and under a parent that they reach. It asks for no permission. */
export function onlyVisible<C extends Conditions<Row>>(scope: Asking, model: Model, rows: C, to: Purpose = "read"): C {
  const [allowed, { parent }] = [allowedByRule(scope, model, rows, to), accessOf(model)];
  return parent
    ? whereRefers(allowed, model, parent, (parents) => onlyVisible(scope, parent.model, parents, to))
    : allowed;
}

export const visibleRows = (scope: Asking, model: Model, to: Purpose = "read"): Rows =>
  onlyVisible(scope, model, rowsOf(scope, model), to);

export const hasShares = (model: Model): boolean => lineageOf(model).some(({ shares }) => shares);

/** Whether the actor, who reaches this row, does so only by a share for reading. */
export async function isReadOnly(scope: Asking, model: Model, id: number): Promise<boolean> {
  if (!hasShares(model)) return false;
  const rows = visibleRows(scope, model, "write").where("id", id);
  return !(await (model.deletedAt ? rows.withTrashed() : rows).exists());
}

/** Whether the model's own rule leaves every row to anyone who has these permissions. @internal */
export function leavesEveryRow(db: () => Database, permissions: ReadonlySet<string>, model: Model): boolean {
  const [{ rows: rule }, actor] = [accessOf(model), anonymousActor({ id: 0 }, permissions)];
  if (typeof rule !== "function") return rule === "all" || askerOf(actor, model).moderates;
  const rows = rowsOf({ db: db(), actor }, model);
  return rule(askerOf(actor, model), rows) === rows;
}
