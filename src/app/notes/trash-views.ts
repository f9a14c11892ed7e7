import type { TenantRequest } from "#framework/auth";
import type { Page } from "#framework/orm";
import { emptyState, filterBar, form, pagination } from "#framework/ui";
import { type Html, html } from "#framework/view";
import { listRow, pageHeader } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import type { NoteRow } from "./note.ts";
import { mayDeleteNote } from "./policy.ts";

export function trashPage(request: TenantRequest, notes: Page<NoteRow>): Html {
  const { t } = request;
  const rows = notes.items.map((note) => {
    const restore = form(
      request,
      { action: tenantUrl(request, "notes.restore", { id: note.id }) },
      html`<button class="secondary" aria-label="${t("Restore :title", { title: note.title })}">${t("Restore")}</button>`,
    );
    const when = note.deleted_at && t("Deleted :day", { day: t.date(note.deleted_at) });
    return listRow(note.title, when, mayDeleteNote(request, note) && restore);
  });
  const empty = emptyState(t("No deleted notes"), t("The deleted notes that you may restore are listed here."));
  return workspaceLayout(
    request,
    t("Trash"),
    html`
      ${pageHeader(t("Trash"))}
      ${filterBar(request, { search: t("Search deleted notes") })}
      ${rows.length > 0 ? html`<ul class="card list">${rows}</ul>` : empty}
      ${pagination(request, notes)}`,
  );
}
