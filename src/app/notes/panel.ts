import type { TenantRequest } from "#framework/auth";
import type { Content } from "#framework/view";
import type { NoteService } from "./note-service.ts";
import { notesPerWeekPanel, recentNotesPanel } from "./views.ts";

const SHOWN = 5;
const WEEKS = 12;

export async function notesPerWeek(notes: NoteService, request: TenantRequest): Promise<Content> {
  if (!request.permissions.has("notes.read")) return false;
  const weeks = await notes.perWeek(request.tenant, WEEKS, request.t);
  return weeks.some(({ count }) => count > 0) && notesPerWeekPanel(request, weeks);
}

export const recentNotes = async (notes: NoteService, request: TenantRequest): Promise<Content> =>
  request.permissions.has("notes.read") && recentNotesPanel(request, await notes.recent(request.tenant, SHOWN));
