import { chunkedUploadRoutes } from "#framework/attachments";
import type { Guards, MemberRequest } from "#framework/auth";
import { acceptFiles, type Files } from "#framework/files";
import { finder, type Router } from "#framework/http";
import { byId } from "#framework/orm";
import { Note } from "../note.ts";
import { NoteController } from "../note-controller.ts";
import { mayDeleteNote } from "../policy.ts";
import { FORM_RULES } from "./attachment.ts";
import { NoteAttachmentController as Controller } from "./attachment-controller.ts";
import { NoteAttachmentService } from "./attachment-service.ts";

type ByIds = MemberRequest<{ params: { id: number; attachment_id: number } }>;

const note = byId(Note);
const attachment = finder(NoteAttachmentService, (attachments, { tenant, params }: ByIds) =>
  attachments.find(tenant, params.id, params.attachment_id),
);

export function noteAttachmentRoutes(router: Router, guards: Guards, files: Files): void {
  const read = router.group("/tenant/{tenant_id:int}/notes/{id:int}", [
    guards.signedIn,
    guards.member,
    guards.can("notes.read"),
  ]);
  read.get("/files/{attachment_id:int}", [Controller, "show"], { name: "notes.file", bind: { note, attachment } });
  read.delete("/files/{attachment_id:int}", [Controller, "destroy"], {
    bind: { note, attachment: guards.policy(attachment, mayDeleteNote) },
  });

  const write = read.group("/", [guards.can("notes.write")]);
  write.post("/files", [Controller, "store"], {
    name: "notes.files",
    middleware: [acceptFiles(files, FORM_RULES)],
    bind: { note },
    form: [NoteController, "show"],
  });
  chunkedUploadRoutes(write, { name: "notes.uploads", service: NoteAttachmentService, record: note });
}
