import type { AppError } from "#framework/errors";
import { defineEvent } from "#framework/events";
import type { Model, TenantRef } from "#framework/orm";
import type { RemainingQuota, Scope } from "../service/scope.ts";

/** Stands in for `quotas.remaining`, for a service that was built without `quotas`. New code passes that instead. */
export const RoomAsked = defineEvent<{
  tenant: TenantRef;
  model: Model;
  limitTo(rows: number, refusal: AppError): void;
}>("fields.room_asked");

/** How many more rows an import may add in this transaction, if that is limited. Its rows emit no events to refuse. */
export async function remainingQuota({ db, actor, quotas }: Scope, model: Model): Promise<RemainingQuota | undefined> {
  if (!model.tenant || !actor.tenant) return undefined;
  // By its id alone, since an import may outlast the standing that its request had.
  const tenant = { id: actor.tenant.id };
  if (quotas) return quotas.remaining(tenant, model);
  const answers: RemainingQuota[] = [];
  await db.events?.dispatch(RoomAsked, { tenant, model, limitTo: (rows, refusal) => answers.push({ rows, refusal }) });
  return answers.sort((a, b) => a.rows - b.rows)[0];
}
