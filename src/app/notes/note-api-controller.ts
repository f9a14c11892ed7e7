import { z } from "zod";
import type { MemberRequest } from "#framework/auth";
import { empty, type Response } from "#framework/http";
import type { ResourceQuery } from "#framework/openapi";
import { resourceOf } from "#framework/records";
import { tenantUrl } from "../layout/navigation.ts";
import { Note, noteFields, type TaggedNote } from "./note.ts";
import type { NoteService } from "./note-service.ts";
import type { ApiNoteFilter, NoteChanges, NoteInput } from "./schemas.ts";

/** What the API shows of a note. */
export const noteResource = resourceOf("note", Note, noteFields, {
  tags: [z.array(z.string()), ({ tags }: TaggedNote) => tags.map(({ name }) => name)],
});

/** The notes API. It shares its service, schemas and policy with the pages. */
export class NoteApiController {
  readonly #notes: NoteService;

  constructor(notes: NoteService) {
    this.#notes = notes;
  }

  async index({ tenant, query }: MemberRequest<{ query: ApiNoteFilter }>): Promise<Response> {
    return noteResource.page(await this.#notes.list(tenant, query, query.per_page), query);
  }

  async store(request: MemberRequest<{ body: NoteInput; query: ResourceQuery }>): Promise<Response> {
    const note = await this.#notes.create(request.tenant, request.user, request.body);
    return noteResource
      .one(note, { ...request.query, status: 201 })
      .header("location", tenantUrl(request, "api.notes.show", { id: note.id }));
  }

  show({ note, query }: MemberRequest<{ note: TaggedNote; query: ResourceQuery }>): Response {
    return noteResource.one(note, query);
  }

  async update({
    tenant,
    user,
    note,
    body,
    query,
  }: MemberRequest<{ note: TaggedNote; body: NoteChanges; query: ResourceQuery }>): Promise<Response> {
    return noteResource.one(await this.#notes.update(tenant, user, note.id, body), query);
  }

  async destroy(request: MemberRequest<{ note: TaggedNote }>): Promise<Response> {
    await this.#notes.delete(request, request.note.id);
    return empty();
  }
}
