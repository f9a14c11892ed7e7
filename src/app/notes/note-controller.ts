import type { TenantRequest } from "#framework/auth";
import { page, type Response, redirect } from "#framework/http";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import type { NoteAttachmentService } from "./attachments/attachment-service.ts";
import type { FullNote, NoteRow } from "./note.ts";
import type { NoteService } from "./note-service.ts";
import type { NoteFilter, NoteInput, TrashFilter } from "./schemas.ts";
import { trashPage } from "./trash-views.ts";
import { editNotePage, newNotePage, noteListPage, notePage } from "./views.ts";

/** The notes pages. Guards, look-ups and validation have already run; see routes.ts. */
export class NoteController {
  readonly #notes: NoteService;
  readonly #attachments: NoteAttachmentService;

  constructor({ notes, attachments }: { notes: NoteService; attachments: NoteAttachmentService }) {
    this.#notes = notes;
    this.#attachments = attachments;
  }

  async index(request: TenantRequest<{ query: NoteFilter }>): Promise<Response> {
    const { tenant, query } = request;
    const notes = await this.#notes.list(tenant, query);
    if (query.page > notes.lastPage)
      return redirect(tenantUrl(request, "notes.index", { ...query, page: notes.lastPage }));
    return page(noteListPage(request, notes, await this.#notes.tagNames(tenant)));
  }

  async trash(request: TenantRequest<{ query: TrashFilter }>): Promise<Response> {
    return page(trashPage(request, await this.#notes.listDeleted(request, request.query)));
  }

  create(request: TenantRequest): Response {
    return page(newNotePage(request));
  }

  async store(request: TenantRequest<{ body: NoteInput }>): Promise<Response> {
    const { id } = await this.#notes.create(request.tenant, request.user, request.body);
    return done(request, request.t("Note created."), tenantUrl(request, "notes.show", { id }));
  }

  async show(request: TenantRequest<{ note: FullNote }>): Promise<Response> {
    const { tenant, note } = request;
    const attachments = await this.#attachments.list(tenant, note.id);
    return page(notePage(request, note, attachments, await this.#notes.pageLinks(request, note)));
  }

  edit(request: TenantRequest<{ note: FullNote }>): Response {
    return page(editNotePage(request, request.note));
  }

  async update(request: TenantRequest<{ note: FullNote; body: NoteInput }>): Promise<Response> {
    const { id } = await this.#notes.update(request.tenant, request.user, request.note.id, request.body);
    return done(request, request.t("Note saved."), tenantUrl(request, "notes.show", { id }));
  }

  async destroy(request: TenantRequest<{ note: NoteRow }>): Promise<Response> {
    const { id } = request.note;
    await this.#notes.delete(request, id);
    const undo = { label: request.t("Undo"), url: tenantUrl(request, "notes.restore", { id }) };
    request.session.flash({ kind: "success", text: request.t("Note deleted."), action: undo });
    return redirect(tenantUrl(request, "notes.index"));
  }

  async export(request: TenantRequest): Promise<Response> {
    await this.#notes.requestExport(request.tenant, request.user);
    return done(
      request,
      request.t("Your notes are on their way to :email.", { email: request.user.email }),
      tenantUrl(request, "notes.index"),
    );
  }

  async restore(request: TenantRequest<{ note: NoteRow }>): Promise<Response> {
    const { id } = await this.#notes.restore(request, request.note.id);
    return done(request, request.t("Note restored."), tenantUrl(request, "notes.show", { id }));
  }
}
