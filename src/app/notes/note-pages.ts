import type { TenantRequest } from "#framework/auth";
import { type Links, urlOf } from "#framework/fields";
import type { Response } from "#framework/http";
import type { Page } from "#framework/orm";
import { controls, type ListRequest, RecordPages, type RecordRequest, recordForm } from "#framework/records";
import type { Content } from "#framework/view";
import { workspaceLayout } from "../layout/layouts.ts";
import type { NoteAttachmentService } from "./attachments/attachment-service.ts";
import { attachmentsSection } from "./attachments/views.ts";
import { Note, type NoteRow, noteFields } from "./note.ts";
import type { NoteService } from "./note-service.ts";
import { mailButton, noteList, trashLink } from "./views.ts";

/** The stock pages, with cards in place of the table, a section of files, and two routes more. See docs/record-pages.md. */
export class NotePages extends RecordPages<NoteService> {
  protected readonly layout = workspaceLayout;
  readonly #attachments: NoteAttachmentService;

  constructor(service: NoteService, attachments: NoteAttachmentService) {
    super(service);
    this.#attachments = attachments;
  }

  trash(request: ListRequest): Promise<Response> {
    return this.index(Object.assign(request, { query: { sort: "-deleted_at", ...request.query, deleted: true } }));
  }

  async mail(request: TenantRequest): Promise<Response> {
    await this.service.requestExport(request);
    const text = request.t("Your notes are on their way to :email.", { email: request.user.email });
    return this.done(request, text, urlOf(request, Note, "index"));
  }

  protected override listButtons(request: ListRequest): Content {
    return !request.query.deleted && [trashLink(request), mailButton(request), super.listButtons(request)];
  }

  protected override async list(request: ListRequest, found: Page<NoteRow>): Promise<Content> {
    if (request.query.deleted) return super.list(request, found);
    return noteList(request, found, await this.service.tagNames(request));
  }

  protected override async sections(request: RecordRequest<NoteRow>): Promise<Content> {
    return attachmentsSection(request, request.record, await this.#attachments.list(request, request.record.id));
  }

  protected override form(request: TenantRequest, note: NoteRow | undefined, links: Links): Content {
    return recordForm(request, Note, note, controls(request, noteFields, note, links), {
      button: request.t("Save note"),
    });
  }
}
