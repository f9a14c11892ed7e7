import { ConflictError } from "#framework/errors";
import { fieldOfType, fieldsOf, specsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { mayReadField } from "../access/field-rights.ts";
import { mayRead, passes } from "../access/rights.ts";
import { onlyVisible } from "../access/visible-rows.ts";
import { ownerOf } from "../parts.ts";
import { namesOf } from "./names.ts";
import { alive, type Rows, rowsOf, type Scope, withDeleted } from "./scope.ts";

const NAMED_USES = 3;
const COUNTED_USES = 100;
const MAX_KEPT = 1000;

/** Some rows of one model. */
export type Branch = readonly [model: Model, rows: Rows];

/** The columns, of any model, that refer to this one and do this on a delete. */
export const keysTo = ({ models }: Scope, model: Model, onDelete: string): [model: Model, key: string][] =>
  models.flatMap((other) =>
    Object.entries(other.schema.columns).flatMap(([key, { references }]): [Model, string][] =>
      references?.table === model.table && references.onDelete === onDelete ? [[other, key]] : [],
    ),
  );

/** A row, and then all that goes with it: its lines, its children, and theirs. Those marked as deleted count if `deleted`. */
export function familyOf(scope: Scope, model: Model, id: number, { deleted }: { deleted: boolean }): Branch[] {
  const rowsIn = (each: Model): Rows => (deleted ? withDeleted(rowsOf(scope, each), each) : rowsOf(scope, each));
  const under = ([above, rows]: Branch): Branch[] => [
    [above, rows],
    ...keysTo(scope, above, "cascade")
      .filter(([child]) => child !== above && child.tenant === model.tenant)
      .flatMap(([child, key]) => under([child, rowsIn(child).whereIn(key, rows.select("id"))])),
  ];
  return under([model, rowsIn(model).where("id", id)]);
}

/**
 * Refuses to delete a row while a live row refers to it, or to anything that goes with it, and names those. To remove it
 * `forGood`, no deleted row may refer to it either. Lock the row first.
 */
export async function refuseIfUsed(scope: Scope, model: Model, id: number, { forGood = false } = {}): Promise<void> {
  const family = familyOf(scope, model, id, { deleted: true });
  const live = await usesOf(scope, id, family, (user) => alive(scope, user, rowsOf(scope, user)));
  if (live) throw new ConflictError("This can't be deleted while it is used by: :uses.", { values: { uses: live } });
  const deleted = forGood && (await usesOf(scope, id, family, (user) => withDeleted(rowsOf(scope, user), user)));
  if (deleted)
    throw new ConflictError("This can't be purged while deleted records refer to it: :uses. Purge those first.", {
      values: { uses: deleted },
    });
}

/**
 * Refuses to delete a row while the actor may not delete a live row under it, such as a ledger's entry or a frozen record. Rows whose
 * rule is only about their author, as a comment's is, go with their parent.
 */
export async function refuseIfKept(scope: Scope, model: Model, id: number): Promise<void> {
  const [, ...under] = familyOf(scope, model, id, { deleted: false });
  for (const [child, rows] of under) {
    const [status, { frozen = [] } = {}] = fieldOfType(fieldsOf(child), "status") ?? [];
    if (status && frozen.length > 0) await refuseWhileAny(scope, child, rows.whereIn(status, frozen));
    const { delete: who } = accessOf(child);
    if (who === "anyone" || who === "author or moderator") continue;
    const kept: number[] = [];
    for await (const row of who === "nobody" ? [] : rows.stream())
      if (!passes(who, scope.actor, child, row, true) && kept.push(row.id) === MAX_KEPT) break;
    await refuseWhileAny(scope, child, who === "nobody" ? rows : rows.whereIn("id", kept));
  }
}

async function refuseWhileAny(scope: Scope, model: Model, rows: Rows): Promise<void> {
  const uses = await describe(scope, model, rows);
  if (uses) throw new ConflictError("This can't be deleted while it has: :uses.", { values: { uses } });
}

async function usesOf(
  scope: Scope,
  id: number,
  family: readonly Branch[],
  among: (user: Model) => Rows,
): Promise<string> {
  const uses = new Set<string | undefined>();
  for (const [model, rows] of family) {
    for (const [holder, key] of keysTo(scope, model, "restrict").filter(([each]) => each.tenant === model.tenant)) {
      // A line or a link is known by its record.
      const owner = ownerOf(scope.models, holder);
      const [user, ids] = [owner?.model ?? holder, rows === family[0]?.[1] ? [id] : rows.select("id")];
      let using = owner
        ? among(user).whereIdIn(rowsOf(scope, holder).whereIn(key, ids).select(owner.key))
        : among(user).whereIn(key, ids);
      for (const [, going] of family.filter(([each]) => each === user))
        using = using.whereNotIn("id", going.select("id"));
      const field = owner
        ? specsOf(fieldsOf(user)).find(([, { part }]) => part?.() === holder)?.[1]
        : fieldsOf(user)[key]?.spec;
      uses.add(await describe(scope, user, using, !field || mayReadField(scope.actor, field)));
    }
  }
  return [...uses].filter(Boolean).join("; ");
}

/**
 * Removes the rows under a row that refer to others under it, since the database's own cascade may take those first,
 * and fail. @internal
 */
export async function removeInnerUses(scope: Scope, model: Model, id: number): Promise<void> {
  const [, ...under] = familyOf(scope, model, id, { deleted: true });
  const done = new Set<Model>();
  const holdersOf = (used: Model): Model[] => keysTo(scope, used, "restrict").map(([holder]) => holder);
  const remove = async (going: Model): Promise<void> => {
    if (done.has(going)) return;
    done.add(going);
    const below = keysTo(scope, going, "cascade").map(([child]) => child);
    for (const first of [...below, ...holdersOf(going)]) await remove(first);
    for (const [, rows] of under.filter(([each]) => each === going)) await rows.forceDelete();
  };
  const models = new Set(under.map(([each]) => each));
  for (const holder of [model, ...models].flatMap(holdersOf))
    if (holder !== model && models.has(holder)) await remove(holder);
}

// Only what the actor may read is named. The rest is counted.
async function describe(scope: Scope, model: Model, rows: Rows, mayName = true): Promise<string | undefined> {
  const first = await rows
    .orderBy("id")
    .limit(COUNTED_USES + 1)
    .pluck("id");
  const count = Math.min(first.length, COUNTED_USES);
  if (count === 0) return undefined;
  const kind = model.display?.many ?? model.table.replaceAll("_", " ");
  const known =
    mayName && mayRead(scope.actor, model)
      ? await namesOf(
          model,
          onlyVisible(scope, model, withDeleted(rowsOf(scope, model), model).whereIn("id", first))
            .orderBy("id")
            .limit(NAMED_USES),
        )
      : [];
  const say = (text: string): string => scope.actor.t?.message(text) ?? text;
  const names = [
    // A number alone would read as a count.
    ...known.map(({ name }) => (model.display && /^\d+$/.test(name) ? `${say(model.display.one)} ${name}` : name)),
    ...(count > known.length
      ? [`${known.length > 0 ? "+" : "×"}${count - known.length}${first.length > count ? "…" : ""}`]
      : []),
  ];
  return `${say(kind)} (${names.join(", ")})`;
}
