import type { TenantRequest } from "#framework/auth";
import { BadRequestError } from "#framework/errors";
import type { UploadedFile } from "#framework/files";
import { type Response, redirect } from "#framework/http";
import { phrase } from "#framework/i18n";
import { done } from "../../layout/done.ts";
import { tenantUrl } from "../../layout/navigation.ts";
import type { NoteRow } from "../note.ts";
import type { AttachmentRow } from "./attachment.ts";
import type { NoteAttachmentService } from "./attachment-service.ts";

type OnNote<Adds = unknown> = TenantRequest<{ note: NoteRow } & Adds>;

const back = (request: OnNote, text: string): Response =>
  done(request, text, tenantUrl(request, "notes.show", { id: request.note.id }));

/** A plain form posts to `store`. With JavaScript, the page sends chunks to `chunkedUploadRoutes` instead. */
export class NoteAttachmentController {
  readonly #attachments: NoteAttachmentService;

  constructor(attachments: NoteAttachmentService) {
    this.#attachments = attachments;
  }

  async store(request: OnNote<{ files: UploadedFile[] }>): Promise<Response> {
    if (request.files.length === 0) throw new BadRequestError(phrase("Choose a file."));
    await this.#attachments.attach(request.tenant, request.user, request.note.id, request.files);
    return back(request, request.t("Attached."));
  }

  show(request: OnNote<{ attachment: AttachmentRow }>): Response {
    return redirect(this.#attachments.link(request, request.attachment));
  }

  async destroy(request: OnNote<{ attachment: AttachmentRow }>): Promise<Response> {
    await this.#attachments.remove(request.tenant, request.user, request.attachment);
    return back(request, request.t("File removed."));
  }
}
