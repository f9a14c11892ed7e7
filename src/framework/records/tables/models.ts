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

/** One field's part in a change, with its values as the API shows them. */
export type FieldChange = { field: string; from: unknown; to: unknown };

export const HISTORY_EVENTS = [
  "created",
  "updated",
  "deleted",
  "restored",
  "action",
  "shared_to_read",
  "shared_to_write",
  "unshared",
] as const;

/** One thing that was done to a record. @internal */
export const HistoryRow = defineModel({
  table: "plainwire_history",
  tenant: true,
  columns: {
    id: column.id(),
    /** The record's table. */
    target: column.string(64),
    record_id: column.integer(),
    event: column.enum(HISTORY_EVENTS),
    /** The name of an action, or the id of the user whose share changed. */
    detail: column.string(64).nullable(),
    actor_id: column.references(User, { onDelete: "set null" }).nullable(),
    via: column.enum(["api_key", "import", "system"]).nullable(),
    /** The name of the API key or of the system actor. */
    via_name: column.string(100).nullable(),
    /** Those of `changes`, with spaces between them, so that a query can leave out what a reader may not see. */
    field_names: column.text(),
    changes: column.json<FieldChange[]>(),
    at: column.datetime(),
  },
  indexes: [["target", "record_id", "id"]],
});

/** An action on many records, which is running as a job or has refused some. It is kept for a day. @internal */
export const BulkRun = defineModel({
  table: "plainwire_bulk_runs",
  timestamps: true,
  columns: {
    id: column.id(),
    user_id: column.references(User, { onDelete: "cascade" }),
    /** None for a user's own rows. */
    workspace_id: column.references(Tenant, { onDelete: "cascade" }).nullable(),
    target: column.string(64),
    state: column.enum(["running", "done", "failed"]),
    /** What to do, and to which records. It never changes. */
    task: column.json(),
    total: column.integer(),
    done: column.integer(),
    refused: column.integer(),
    errors: column.json<{ id: number; message: string }[]>(),
  },
});

/** What a workspace puts on its documents and its mail. @internal */
export const WorkspaceProfile = defineModel({
  table: "plainwire_workspace_profiles",
  tenant: true,
  columns: {
    id: column.id(),
    address: column.text().nullable(),
    reply_to: column.string(254).nullable(),
    paper: column.enum(["A4", "Letter"]),
    /** The path of a JPEG on its disk. */
    logo: column.string(200).nullable(),
  },
  unique: [["tenant_id"]],
});

/** A row that a frozen record refers to, or its workspace, as that was when the record was frozen. @internal */
export const FrozenCopy = defineModel({
  table: "plainwire_frozen_copies",
  tenant: true,
  columns: {
    id: column.id(),
    /** The record's table. */
    target: column.string(64),
    record_id: column.integer(),
    /** The table of what is copied. */
    source: column.string(64),
    source_id: column.integer(),
    title: column.text(),
    /** Its fields, as the API shows them. */
    fields: column.json<Record<string, unknown>>(),
    /** A workspace's logo, whose file is kept for as long as a copy names it. */
    logo: column.string(200).nullable(),
  },
  indexes: [["target", "record_id"]],
});
