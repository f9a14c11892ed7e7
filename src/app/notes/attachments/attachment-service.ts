import { type AttachmentOptions, Attachments, defineAttachments } from "#framework/attachments";
import { phrase } from "#framework/i18n";
import { Note } from "../note.ts";
import { type AttachmentRow, CHUNKED_RULES, NoteAttachment } from "./attachment.ts";

const MAX_PER_NOTE = 50;

export type ShownAttachment = AttachmentRow & { thumbnailUrl: string | undefined };

export const noteAttachments = defineAttachments({
  name: "notes",
  model: NoteAttachment,
  parent: Note,
  key: "note_id",
  target: "note",
  limit: { count: MAX_PER_NOTE, message: phrase("A note can have :count files.") },
  rules: CHUNKED_RULES,
});

/** The files on notes. */
export class NoteAttachmentService extends Attachments<typeof NoteAttachment> {
  constructor(options: AttachmentOptions) {
    super(options, noteAttachments);
  }
}
