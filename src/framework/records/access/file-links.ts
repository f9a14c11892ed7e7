import { Tenant, type Workspaces } from "#framework/accounts";
import { fieldsOf } from "#framework/fields/internal";
import type { Disk, Files, ReaderCheck } from "#framework/files";
import { type Model, Repository } from "#framework/orm";
import { alive, type RecordParts, rowsOf } from "../service/scope.ts";
import { type AnyActor, anonymousActor, tenantOf } from "./actor.ts";
import { isHiddenField } from "./field-rights.ts";
import { mayRead } from "./rights.ts";
import { actorOf } from "./stored-actor.ts";
import { visibleRows } from "./visible-rows.ts";

/** A workspace's disk whose signed URLs work only while the actor may still read this record, and the field if one is named. @internal */
export const diskForReader = (files: Files, actor: AnyActor, model: Model, id: number, field = ""): Disk =>
  files.forReader(tenantOf(actor), [actor.user.id, actor.apiKey?.id ?? 0, model.table, id, field].join("."));

/** What `Files` asks when such a URL is fetched. A system actor's works while the record is live. @internal */
export function checkingReaders(
  parts: () => RecordParts & { workspaces: Workspaces },
  mayReadModel: (actor: AnyActor, model: Model) => boolean = mayRead,
): ReaderCheck {
  return async (tenant, reader) => {
    const [userId, apiKeyId, table, id, field = ""] = reader.split(".");
    const all = parts();
    const model = all.models.find((each) => each.table === table);
    if (!model) return false;
    if (userId === "0") {
      const scope = { ...all, actor: anonymousActor(tenant, new Set()) };
      const isSuspended = (await new Repository(all.db, Tenant).find(tenant.id))?.standing?.suspension;
      return !isSuspended && alive(scope, model, rowsOf(scope, model)).where("id", Number(id)).exists();
    }
    const actor = await actorOf(all, {
      userId: Number(userId),
      tenantId: tenant.id,
      apiKeyId: Number(apiKeyId) || null,
    });
    if (!actor || !mayReadModel(actor, model) || isHiddenField(actor, fieldsOf(model), field)) return false;
    return visibleRows({ ...all, actor }, model)
      .where("id", Number(id))
      .exists();
  };
}
