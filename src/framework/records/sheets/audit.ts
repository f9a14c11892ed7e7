import { AuditTrail } from "#framework/accounts";
import type { Fields } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import type { Actor } from "../access/actor.ts";
import type { Records } from "../service/records.ts";

/** Puts an import or an export on the workspace's activity page. */
export async function audit<M extends Model, F extends Fields>(
  records: Records<M, F>,
  actor: Actor<M>,
  subject: "import" | "export",
  count?: number,
): Promise<void> {
  const { table, tenant, display } = records.model;
  if (!tenant) return;
  const many = display ? (actor.t?.message(display.many) ?? display.many) : table;
  const label = count === undefined ? many : `${many} (${count})`;
  await new AuditTrail(records.scopeOf(actor).db).add(Object(actor).tenant, actor.user, {
    action: "created",
    subject,
    id: table,
    label,
  });
}
