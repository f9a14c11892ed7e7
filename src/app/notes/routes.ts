import { queryOf, RecordApi, recordRoutes, resourceOf } from "#framework/records";
import { noteAttachmentRoutes } from "./attachments/routes.ts";
import { Note, noteFields } from "./note.ts";
import { NotePages } from "./note-pages.ts";
import { NoteService } from "./note-service.ts";

export class NoteApi extends RecordApi<NoteService> {}

export const noteResource = resourceOf("note", Note, noteFields);

export const noteRoutes = recordRoutes({
  path: "/notes",
  service: NoteService,
  pages: NotePages,
  api: NoteApi,
  resource: noteResource,
  // Cards have no boxes to tick.
  without: ["pages.bulk"],
  more(own) {
    const { pages, throttle } = own;
    const fewExports = throttle.perUser({ name: "export", attempts: 10, windowSeconds: 600 });
    pages.get("/trash", [NotePages, "trash"], { name: "notes.trash", query: queryOf(noteFields) });
    pages.post("/export", [NotePages, "mail"], { name: "notes.mail", middleware: [fewExports] });
    noteAttachmentRoutes(own);
  },
});
