import { chunkedUploadRoutes } from "#framework/attachments";
import type { MemberRequest } from "#framework/auth";
import { acceptFiles } from "#framework/files";
import { finder } from "#framework/http";
import { mayDelete, type OwnRoutes } from "#framework/records";
import { NotePages } from "../note-pages.ts";
import type { NoteService } from "../note-service.ts";
import { FORM_RULES, NoteAttachment } from "./attachment.ts";
import { NoteAttachmentController as Controller } from "./attachment-controller.ts";
import { NoteAttachmentService } from "./attachment-service.ts";

type ByIds = MemberRequest<{ params: { id: number; attachment_id: number } }>;

const attachment = finder(NoteAttachmentService, (attachments, { tenant, params }: ByIds) =>
  attachments.find(tenant, params.id, params.attachment_id),
);

export function noteAttachmentRoutes({ pages, record: note, editable, service, guards }: OwnRoutes<NoteService>): void {
  const read = pages.group("/{id:int}");
  const removable = guards.policy(attachment, (actor, file) => mayDelete(actor, NoteAttachment, file));
  read.get("/files/{attachment_id:int}", [Controller, "show"], { name: "notes.file", bind: { note, attachment } });
  read.delete("/files/{attachment_id:int}", [Controller, "destroy"], { bind: { note, attachment: removable } });

  // The permission is asked before any file is taken, and the note's own rule after.
  const write = read.group("/", [guards.can("notes.write")]);
  write.post("/files", [Controller, "store"], {
    name: "notes.files",
    middleware: [acceptFiles(service.parts.files, FORM_RULES)],
    bind: { note: editable },
    form: [NotePages, "show"],
  });
  chunkedUploadRoutes(write, { name: "notes.uploads", service: NoteAttachmentService, record: editable });
}
