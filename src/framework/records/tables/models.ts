import { Tenant, User } from "#framework/accounts/internal";
import { column } from "#framework/database";
import { defineModel } from "#framework/orm";

/** The last number that a tenant's sequence has given, by `table.column`. @internal */
export const Sequence = defineModel({
  table: "plainwire_sequences",
  tenant: true,
  columns: { id: column.id(), name: column.string(130), last: column.integer() },
  unique: [["name"]],
});

/** A file that someone is importing on a page. It is kept for a day. @internal */
export const PendingImport = defineModel({
  table: "plainwire_imports",
  timestamps: true,
  columns: {
    id: column.id(),
    user_id: column.references(User, { onDelete: "cascade" }),
    /** None for a user's own rows. */
    workspace_id: column.references(Tenant, { onDelete: "cascade" }).nullable(),
    target: column.string(64),
    state: column.enum(["asking", "checking", "checked", "importing", "done", "failed"]),
    details: column.json(),
  },
});
