import { ConflictError } from "#framework/errors";
import { type FieldSpec, type Fields, fieldsOf, parentOf, type Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { idsIn, partOf, referringIn, targetOf } from "../parts.ts";
import type { Rule } from "./checks.ts";
import { alive, lockedIf, lockParents, rowsOf, type Scope } from "./scope.ts";
import { familyOf } from "./uses.ts";

const IDS_AT_ONCE = 5000;

/** Refuses to bring back a row while something that it refers to is deleted. */
export async function checkRestorable(scope: Scope, model: Model, fields: Fields, row: Row, rule: Rule): Promise<void> {
  const check = async (lock: boolean): Promise<void> => {
    for (const field of referringIn(fields)) {
      const target = targetOf(model, field.spec);
      const ids = idsIn(row, field).flatMap(([, id]) => (target === model && id === row.id ? [] : id));
      if (target) await refuseDeleted(scope, target, ids, { label: labelOf(scope, field.spec), lock });
    }
  };
  await check(false);
  await rule();
  await check(true);
}

/** The same for the children that have just come back with a row. While they were gone, nothing kept what they refer to. */
export async function checkRestoredChildren(scope: Scope, model: Model, id: number): Promise<void> {
  const [, ...under] = familyOf(scope, model, id, { deleted: false });
  for (const [child, rows] of under.filter(([each]) => parentOf(each))) {
    for (const { name, spec, within } of referringIn(fieldsOf(child))) {
      const target = targetOf(child, spec);
      if (!target || spec.type === "parent") continue;
      const list = within?.[1] ?? (spec.part && spec);
      const part = list && partOf(child, list);
      const holders = part ? rowsOf(scope, part.model).whereIn(part.key, rows.select("id")) : rows;
      const key = part && !within ? part.otherKey : name;
      const ids = await holders.whereNotNull(key).distinct().pluck(key);
      const many = child.display?.many ?? child.table;
      const label = `${scope.actor.t?.message(many) ?? many}: ${labelOf(scope, spec)}`;
      await refuseDeleted(scope, target, ids.map(Number), { label, lock: true });
    }
  }
}

const labelOf = ({ actor }: Scope, { label }: FieldSpec): string => actor.t?.message(label) ?? label;

async function refuseDeleted(
  scope: Scope,
  target: Model,
  wanted: readonly number[],
  { label, lock }: { label: string; lock: boolean },
): Promise<void> {
  const all = target.deletedAt || parentOf(target) ? [...new Set(wanted)] : [];
  for (let at = 0; at < all.length; at += IDS_AT_ONCE) {
    const ids = all.slice(at, at + IDS_AT_ONCE);
    if (lock) await lockParents(scope, target, ids);
    const live = await lockedIf(alive(scope, target, rowsOf(scope, target)).whereIn("id", ids), lock).pluck("id");
    if (live.length < ids.length)
      throw new ConflictError("This refers to something that is deleted (:name). Restore that first.", {
        values: { name: label },
      });
  }
}
