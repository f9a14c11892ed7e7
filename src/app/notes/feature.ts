import { audited } from "#framework/accounts";
import { attachmentParts } from "#framework/attachments";
import { defineFeature, handles, publishes, recordJobs, withService } from "#framework/features";
import { phrase } from "#framework/i18n";
import { counts } from "#framework/quotas";
import { permissionLabel } from "#framework/records";
import { NoteAttachment } from "./attachments/attachment.ts";
import { NoteAttachmentService, noteAttachments } from "./attachments/attachment-service.ts";
import { texts } from "./lang/index.ts";
import { createNotes } from "./migrations/20261220060000-create-notes.ts";
import { createTags } from "./migrations/20261220060100-create-tags.ts";
import { createNoteAttachments } from "./migrations/20261220060200-create-note-attachments.ts";
import { addDeletedByToNotes } from "./migrations/20261220060300-add-deleted-by-to-notes.ts";
import { indexNotesForSearch } from "./migrations/20261220070300-index-notes-for-search.ts";
import { addUpdatedByToNotes } from "./migrations/20261220070600-add-updated-by-to-notes.ts";
import { Note, NoteTag, Tag } from "./note.ts";
import { ExportNotes, NoteExporter } from "./note-export.ts";
import { NoteService } from "./note-service.ts";
import { notesPerWeek, recentNotes } from "./panel.ts";
import { noteResource, noteRoutes } from "./routes.ts";
import { sampleNotes } from "./samples.ts";

export const notes = defineFeature({
  name: "notes",
  includes: [attachmentParts(NoteAttachmentService, noteAttachments)],
  models: [Note, Tag, NoteTag, NoteAttachment],
  migrations: [
    createNotes,
    createTags,
    createNoteAttachments,
    addDeletedByToNotes,
    indexNotesForSearch,
    addUpdatedByToNotes,
  ],
  texts,
  permissions: {
    "notes.read": { label: permissionLabel(Note, "read"), from: "viewer" },
    "notes.write": { label: permissionLabel(Note, "write"), from: "member" },
    "notes.moderate": { label: permissionLabel(Note, "moderate"), from: "admin" },
  },
  links: [{ label: phrase("Notes"), route: "notes.index", permission: "notes.read" }],
  routes: noteRoutes,
  jobs: [...recordJobs(Note, NoteService), handles(ExportNotes, [NoteExporter, "run"])],
  audited: [
    audited(Note, phrase("note"), ({ title }) => title),
    { ...audited(NoteAttachment, phrase("file"), ({ name }) => name), many: phrase("Files") },
  ],
  counted: [[phrase("Notes"), Note]],
  quotas: [counts("notes", phrase("Notes"), Note)],
  published: [publishes(Note, noteResource, [NoteService, "findAny"])],
  panels: [withService(NoteService, notesPerWeek), withService(NoteService, recentNotes)],
  samples: withService(NoteService, sampleNotes),
});
