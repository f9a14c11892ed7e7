import { audited } from "#framework/accounts";
import { attachmentParts } from "#framework/attachments";
import { defineFeature, handles, publishes, withService } from "#framework/features";
import { Files } from "#framework/files";
import { phrase } from "#framework/i18n";
import { counts } from "#framework/quotas";
import { NoteAttachment } from "./attachments/attachment.ts";
import { NoteAttachmentService, noteAttachments } from "./attachments/attachment-service.ts";
import { noteAttachmentRoutes } from "./attachments/routes.ts";
import { texts } from "./lang/index.ts";
import { createNotes } from "./migrations/20261220060000-create-notes.ts";
import { createTags } from "./migrations/20261220060100-create-tags.ts";
import { createNoteAttachments } from "./migrations/20261220060200-create-note-attachments.ts";
import { addDeletedByToNotes } from "./migrations/20261220060300-add-deleted-by-to-notes.ts";
import { indexNotesForSearch } from "./migrations/20261220070300-index-notes-for-search.ts";
import { Note, NoteTag, Tag } from "./note.ts";
import { noteResource } from "./note-api-controller.ts";
import { ExportNotes, NoteExporter } from "./note-export.ts";
import { NoteService } from "./note-service.ts";
import { notesPerWeek, recentNotes } from "./panel.ts";
import { noteRoutes } from "./routes.ts";
import { sampleNotes } from "./samples.ts";

export const notes = defineFeature({
  name: "notes",
  includes: [attachmentParts(NoteAttachmentService, noteAttachments)],
  models: [Note, Tag, NoteTag, NoteAttachment],
  migrations: [createNotes, createTags, createNoteAttachments, addDeletedByToNotes, indexNotesForSearch],
  texts,
  permissions: {
    "notes.read": { label: phrase("Read and export notes"), from: "viewer" },
    "notes.write": { label: phrase("Write and edit notes, and delete their own"), from: "member" },
    "notes.moderate": { label: phrase("Delete anyone's notes"), from: "admin" },
  },
  links: [{ label: phrase("Notes"), route: "notes.index", permission: "notes.read" }],
  routes: withService(Files, (files, router, guards, throttle) => {
    noteRoutes(router, guards, throttle);
    noteAttachmentRoutes(router, guards, files);
  }),
  jobs: [handles(ExportNotes, [NoteExporter, "run"])],
  audited: [
    audited(Note, phrase("note"), ({ title }) => title),
    audited(NoteAttachment, phrase("file"), ({ name }) => name),
  ],
  counted: [[phrase("Notes"), Note]],
  quotas: [counts("notes", phrase("Notes"), Note)],
  published: [publishes(Note, noteResource, [NoteService, "findAny"])],
  panels: [withService(NoteService, notesPerWeek), withService(NoteService, recentNotes)],
  samples: withService(NoteService, sampleNotes),
});
