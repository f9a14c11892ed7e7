import type { TenantRow, UserRow } from "#framework/accounts";
import type { NoteService } from "./note-service.ts";

const SAMPLES = [
  {
    title: "Ideas for the next quarter",
    body: "A weekly digest by mail.\nTemplates for common notes.",
    tags: ["ideas"],
  },
  { title: "Support handover", body: "Two tickets are waiting on a reply about invoices.", tags: ["support"] },
  {
    title: "Launch checklist",
    body: "Set APP_KEY and APP_URL, point MAIL_HOST at a server, and migrate.",
    tags: ["launch", "to do"],
  },
  { title: "Welcome to your workspace", body: "Everything here belongs to this workspace alone.", tags: ["guide"] },
];

export async function sampleNotes(notes: NoteService, tenant: TenantRow, user: UserRow): Promise<void> {
  for (const note of SAMPLES) await notes.create({ tenant, user, permissions: new Set(["notes.write"]) }, note);
}
