import type { TenantRequest } from "#framework/auth";
import { mayRead } from "#framework/records";
import type { Content } from "#framework/view";
import { Note } from "./note.ts";
import type { NoteService } from "./note-service.ts";
import { notesPerWeekPanel, recentNotesPanel } from "./views.ts";

const SHOWN = 5;
const WEEKS = 12;

export async function notesPerWeek(notes: NoteService, request: TenantRequest): Promise<Content> {
  const weeks = await notes.perWeek(request, WEEKS);
  return weeks.some(({ count }) => count > 0) && notesPerWeekPanel(request, weeks);
}

export const recentNotes = async (notes: NoteService, request: TenantRequest): Promise<Content> =>
  mayRead(request, Note) && recentNotesPanel(request, (await notes.browse(request, { per_page: SHOWN })).items);
