import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { defineModel, type RowOf } from "#framework/orm";
import { defineAccess } from "#framework/records";
import { Note, noteAccess } from "../note.ts";

export const NoteAttachment = defineModel({
  table: "note_attachments",
  tenant: true,
  timestamps: true,
  columns: {
    id: column.id(),
    note_id: column.references(Note, { onDelete: "cascade" }),
    author_id: column.references(User, { onDelete: "set null" }).nullable(),
    name: column.string(200),
    type: column.string(100),
    size: column.integer(),
    path: column.string(200),
    has_thumbnail: column.boolean().default(false),
  },
});
export type AttachmentRow = RowOf<typeof NoteAttachment>;

export const attachmentAccess = defineAccess(NoteAttachment, {
  permissions: noteAccess.permissions,
  columns: { author: "author_id" },
  parent: "note_id",
  edit: "nobody",
  delete: "author or moderator",
});

/** Any type is taken, since whatever could run in a browser is only ever sent as a download. */
export const CHUNKED_RULES = { folder: "attachments", maxBytes: 2_000_000_000 };
export const FORM_RULES = { ...CHUNKED_RULES, maxBytes: 25_000_000, maxFiles: 5 };
