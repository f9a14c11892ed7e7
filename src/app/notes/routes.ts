import type { Guards, MemberRequest } from "#framework/auth";
import { finder, type Router, type Throttle } from "#framework/http";
import { ResourceQuery } from "#framework/openapi";
import { versioned } from "#framework/orm";
import { Note, type TaggedNote } from "./note.ts";
import { NoteApiController, noteResource } from "./note-api-controller.ts";
import { NoteController } from "./note-controller.ts";
import { NoteService } from "./note-service.ts";
import { mayDeleteNote } from "./policy.ts";
import { ApiNoteFilter, NoteChanges, NoteFilter, NoteInput, TrashFilter } from "./schemas.ts";

type ById = MemberRequest<{ params: { id: number } }>;

const VERSIONS = { parts: ({ tags }: TaggedNote) => tags, attempts: 3 };

// For a bare row, `byId(Note)` would do. These routes want its tags and author too.
const fullNote = finder(NoteService, (notes, { tenant, params }: ById) => notes.find(tenant, params.id));
// What two editors' changes are merged against: the note as its form's schema gives it.
const merge = (note: TaggedNote): object => ({ ...note, tags: note.tags.map(({ name }) => name) });
const note = versioned(Note, fullNote, { ...VERSIONS, merge });
const taggedNote = finder(NoteService, (notes, { tenant, params }: ById) => notes.findTagged(tenant, params.id));
const apiNote = versioned(Note, taggedNote, VERSIONS);
const deletedNote = finder(NoteService, (notes, { tenant, params }: ById) => notes.findDeleted(tenant, params.id));

export function noteRoutes(router: Router, guards: Guards, throttle: Throttle): void {
  const fewExports = throttle.perUser({ name: "export", attempts: 10, windowSeconds: 600 });
  const deletable = guards.policy(note, mayDeleteNote);

  const read = router.group("/tenant/{tenant_id:int}/notes", [
    guards.signedIn,
    guards.member,
    guards.can("notes.read"),
  ]);
  read.get("/", [NoteController, "index"], { name: "notes.index", query: NoteFilter });
  read.get("/trash", [NoteController, "trash"], { name: "notes.trash", query: TrashFilter });
  read.get("/{id:int}", [NoteController, "show"], { name: "notes.show", bind: { note } });
  read.post("/export", [NoteController, "export"], { name: "notes.export", middleware: [fewExports] });
  read.delete("/{id:int}", [NoteController, "destroy"], { name: "notes.destroy", bind: { note: deletable } });
  read.post("/{id:int}/restore", [NoteController, "restore"], {
    name: "notes.restore",
    bind: { note: guards.policy(deletedNote, mayDeleteNote) },
  });

  const write = read.group("/", [guards.can("notes.write")]);
  write.get("/new", [NoteController, "create"], { name: "notes.create" });
  write.post("/", [NoteController, "store"], { name: "notes.store", body: NoteInput, form: "create" });
  write.get("/{id:int}/edit", [NoteController, "edit"], { name: "notes.edit", bind: { note } });
  write.put("/{id:int}", [NoteController, "update"], {
    name: "notes.update",
    bind: { note },
    body: NoteInput,
    form: "edit",
  });

  const api = router.group("/api/v1/tenant/{tenant_id:int}/notes", [guards.token, guards.member]);
  const [reader, writer] = [guards.can("notes.read"), guards.can("notes.write")];
  const one = { tags: ["Notes"], returns: noteResource.oneSchema };
  api.get("/", [NoteApiController, "index"], {
    name: "api.notes.index",
    middleware: [reader],
    query: ApiNoteFilter,
    docs: { ...one, summary: "List notes, last changed first", returns: noteResource.pageSchema },
  });
  api.post("/", [NoteApiController, "store"], {
    name: "api.notes.store",
    middleware: [writer],
    query: ResourceQuery,
    body: NoteInput,
    docs: { ...one, summary: "Create a note", status: 201 },
  });
  api.get("/{id:int}", [NoteApiController, "show"], {
    name: "api.notes.show",
    middleware: [reader],
    bind: { note: apiNote },
    query: ResourceQuery,
    docs: { ...one, summary: "Read a note" },
  });
  // The answer is the whole note, so changing one takes the right to read it too.
  api.patch("/{id:int}", [NoteApiController, "update"], {
    name: "api.notes.update",
    middleware: [reader, writer],
    bind: { note: apiNote },
    query: ResourceQuery,
    body: NoteChanges,
    docs: { ...one, summary: "Change some fields of a note" },
  });
  api.delete("/{id:int}", [NoteApiController, "destroy"], {
    name: "api.notes.destroy",
    bind: { note: deletable },
    docs: { tags: one.tags, summary: "Delete a note" },
  });
}
