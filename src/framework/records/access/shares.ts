import { Membership, User } from "#framework/accounts";
import { ForbiddenError, NotFoundError, ValidationError } from "#framework/errors";
import type { Row } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { writeHistory } from "../history/write-history.ts";
import { seesMembers } from "../service/names.ts";
import { type Rows, rowsOf, type Scope } from "../service/scope.ts";
import { accessOf } from "./access.ts";
import { mayRead, mayShare } from "./rights.ts";

/** A member whom a record is shared with. */
export interface Share {
  user_id: number;
  name: string;
  can: "read" | "write";
}

/** The rows of a record's shares, for its author or a moderator. */
function sharesOf(scope: Scope, model: Model, record: Row): Rows {
  const { shares } = accessOf(model);
  if (!shares || !mayRead(scope.actor, model) || !mayShare(scope.actor, model, record)) throw new ForbiddenError();
  return rowsOf(scope, shares).where("record_id", record.id);
}

/** In the order that they were given. */
export async function listShares(scope: Scope, model: Model, record: Row): Promise<Share[]> {
  const shares = await sharesOf(scope, model, record).orderBy("id").get();
  const members = rowsOf(scope, Membership).whereIn("id", sharesOf(scope, model, record).select("membership_id"));
  const userIds = new Map((await members.get()).map(({ id, user_id }) => [id, Number(user_id)]));
  const users = await rowsOf(scope, User).whereIn("id", members.select("user_id")).select("id", "name").get();
  const names = new Map(users.map(({ id, name }) => [id, String(name)]));
  return shares.flatMap(({ membership_id, can }): Share[] => {
    const user_id = userIds.get(Number(membership_id));
    return user_id ? [{ user_id, name: names.get(user_id) ?? "", can: can === "write" ? "write" : "read" }] : [];
  });
}

/** Gives a member a share of a record that is locked, changes it, or with `null` ends it. */
export async function setShare(
  scope: Scope,
  model: Model,
  record: Row,
  userId: number,
  can: Share["can"] | null,
): Promise<void> {
  const shares = sharesOf(scope, model, record);
  const [membership_id] = await rowsOf(scope, Membership).where("user_id", userId).pluck("id");
  const old = membership_id && (await shares.where({ membership_id }).first());
  if (!can && !old) throw new NotFoundError();
  if (!membership_id || !(old || seesMembers(scope)))
    throw new ValidationError({ user_id: ["Choose a member of this workspace."] });
  if (old && old.can === can) return;
  if (!old) await shares.insert({ record_id: record.id, membership_id, can });
  else if (can) await shares.where("id", old.id).update({ can });
  else await shares.where("id", old.id).delete();
  const event = can ? (`shared_to_${can}` as const) : "unshared";
  await writeHistory(scope, model, [{ id: record.id, event, detail: String(userId) }]);
}
