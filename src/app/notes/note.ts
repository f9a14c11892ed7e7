import { z } from "zod";
import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { columnsOf, field, searchOf, uniqueOf } from "#framework/fields";
import { phrase } from "#framework/i18n";
import { defineModel, type Model } from "#framework/orm";
import { defineAccess, type RecordOf } from "#framework/records";

/** Each gives its column, rule, control, cell and API shape. `make:field note name:type` adds one. */
export const noteFields = {
  title: field.string(200, { label: phrase("Title") }),
  body: field
    .text({ label: phrase("Body") })
    .with({ input: z.string().max(50_000) })
    .default(""),
  tags: field.tags({
    label: phrase("Tags"),
    hint: phrase("Optional. Put commas between them."),
    through: (): Model => NoteTag,
    filter: "tag",
  }),
};

export const Note = defineModel({
  table: "notes",
  tenant: true,
  timestamps: true,
  softDeletes: true,
  columns: {
    id: column.id(),
    author_id: column.references(User, { onDelete: "set null" }).nullable(),
    updated_by: column.integer().nullable(),
    deleted_by: column.integer().nullable(),
    ...columnsOf(noteFields),
  },
  unique: uniqueOf(noteFields),
  // The list's own filter and order, so that a page is read straight from the index.
  indexes: [["deleted_at", "updated_at", "id"]],
  search: searchOf(noteFields),
  display: { name: "notes", one: phrase("note"), many: phrase("Notes"), title: "title", fields: noteFields },
});
export type NoteRow = RecordOf<typeof Note, typeof noteFields>;

export const Tag = defineModel({
  table: "tags",
  tenant: true,
  columns: { id: column.id(), name: column.string(30) },
  unique: [["name"]],
});

export const NoteTag = defineModel({
  table: "note_tags",
  tenant: true,
  columns: {
    id: column.id(),
    note_id: column.references(Note, { onDelete: "cascade" }),
    tag_id: column.references(Tag, { onDelete: "cascade" }),
  },
  unique: [["note_id", "tag_id"]],
  indexes: [["tag_id", "note_id"]],
});

/** Every page, API route, import, export and webhook goes by this. See docs/access.md. */
export const noteAccess = defineAccess(Note, {
  permissions: { read: "notes.read", write: "notes.write", moderate: "notes.moderate" },
  columns: { author: "author_id", editor: "updated_by", deleter: "deleted_by" },
  rows: "all",
  edit: "anyone",
  delete: "author or moderator",
});
