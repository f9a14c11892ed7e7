import type { TenantRequest } from "#framework/auth";
import type { Links } from "#framework/fields";
import type { Page } from "#framework/orm";
import { controls, details, related } from "#framework/records";
import { barChart, emptyState, filterBar, form, input, pagination } from "#framework/ui";
import { attributes, type Html, html } from "#framework/view";
import { day, pageHeader } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import type { ShownAttachment } from "./attachments/attachment-service.ts";
import { attachmentsSection } from "./attachments/views.ts";
import { type FullNote, noteFields, type TaggedNote } from "./note.ts";
import type { Week } from "./note-service.ts";
import { mayDeleteNote } from "./policy.ts";
import type { NoteFilter } from "./schemas.ts";

type ListRequest = TenantRequest<{ query: NoteFilter }>;

const EXCERPT_LENGTH = 200;

export function noteListPage(request: ListRequest, notes: Page<TaggedNote>, tagNames: string[]): Html {
  const { q, tag } = request.query;
  const filtered = Boolean(q || tag);
  const noMatches = emptyState(
    request.t("No notes match"),
    request.t("Try other words, or look at them all."),
    html`<a class="button secondary" href="${tenantUrl(request, "notes.index")}">${request.t("Show all notes")}</a>`,
  );
  return workspaceLayout(
    request,
    request.t("Notes"),
    html`
      ${pageHeader(request.t("Notes"), [trashLink(request), (filtered || notes.total > 0) && exportButton(request), newNoteButton(request)])}
      ${(filtered || notes.total > 0) && filters(request, tagNames)}
      ${filtered && notes.total === 0 ? noMatches : noteCards(request, notes.items)}
      ${pagination(request, notes, (page) => tenantUrl(request, "notes.index", { q, tag, page }))}`,
  );
}

export function notePage(request: TenantRequest, note: FullNote, attachments: ShownAttachment[], links: Links): Html {
  const { id } = note;
  const { title: _title, body: _body, ...otherFields } = noteFields;
  const remove = form(
    request,
    { action: tenantUrl(request, "notes.destroy", { id }), method: "DELETE" },
    html`<button class="danger">${request.t("Delete")}</button>`,
  );
  const actions = html`
    ${mayWrite(request) && html`<a class="button secondary" href="${tenantUrl(request, "notes.edit", { id })}">${request.t("Edit")}</a>`}
    ${mayDeleteNote(request, note) && remove}`;
  return workspaceLayout(
    request,
    note.title,
    html`
      ${pageHeader(note.title, actions)}
      <p class="meta">
        <span>${note.author && `${request.t("By :name", { name: note.author.name })} · `}${request.t("Changed :day", { day: request.t.date(note.updated_at) })}</span>
        ${tagLinks(request, note)}
      </p>
      <article class="card">
        ${note.body ? html`<div class="prose">${note.body}</div>` : html`<p class="muted">${request.t("This note has no text.")}</p>`}
      </article>
      ${details(request, otherFields, note, links)}
      ${attachmentsSection(request, id, attachments)}
      ${related(request, note, links)}`,
  );
}

export function newNotePage(request: TenantRequest): Html {
  const fields = formContent(request, undefined, tenantUrl(request, "notes.index"));
  const content = form(request, { action: tenantUrl(request, "notes.store") }, fields);
  return workspaceLayout(
    request,
    request.t("New note"),
    html`${pageHeader(request.t("New note"))}<div class="card">${content}</div>`,
  );
}

export function editNotePage(request: TenantRequest, note: FullNote): Html {
  const { id } = note;
  const fields = formContent(request, note, tenantUrl(request, "notes.show", { id }));
  const content = form(request, { action: tenantUrl(request, "notes.update", { id }), method: "PUT" }, fields);
  return workspaceLayout(
    request,
    request.t("Edit note"),
    html`${pageHeader(request.t("Edit note"))}<div class="card">${content}</div>`,
    [[note.title, tenantUrl(request, "notes.show", { id })]],
  );
}

export const notesPerWeekPanel = (request: TenantRequest, weeks: readonly Week[]): Html => {
  const { t } = request;
  const short = new Intl.DateTimeFormat(t.locale, { month: "short", day: "numeric", timeZone: "UTC" });
  const points = weeks.map(({ monday, count }) => ({ label: short.format(new Date(monday)), value: count }));
  return barChart(request, { title: t("Notes per week"), points });
};

export const recentNotesPanel = (request: TenantRequest, notes: TaggedNote[]): Html =>
  html`<div class="page-header"><h2>${request.t("Recent notes")}</h2>${newNoteButton(request)}</div>${noteCards(request, notes)}`;

/** A list of notes, or an invitation to write the first. */
function noteCards(request: TenantRequest, notes: TaggedNote[]): Html {
  if (notes.length > 0) return html`<div class="card list">${notes.map((note) => noteCard(request, note))}</div>`;
  const write = html`<a class="button secondary" href="${tenantUrl(request, "notes.create")}">${request.t("Write the first note")}</a>`;
  return emptyState(
    request.t("No notes yet"),
    request.t("Notes are shared with everyone in this workspace, and with nobody else."),
    mayWrite(request) && write,
  );
}

const mayWrite = ({ permissions }: TenantRequest): boolean => permissions.has("notes.write");

const newNoteButton = (request: TenantRequest): Html | false =>
  mayWrite(request) &&
  html`<a class="button" href="${tenantUrl(request, "notes.create")}">${request.t("New note")}</a>`;

const trashLink = (request: TenantRequest): Html | false =>
  (mayWrite(request) || request.permissions.has("notes.moderate")) &&
  html`<a class="button secondary" href="${tenantUrl(request, "notes.trash")}">${request.t("Trash")}</a>`;

const exportButton = (request: TenantRequest): Html =>
  form(
    request,
    { action: tenantUrl(request, "notes.export") },
    html`<button class="secondary">${request.t("Email me my notes")}</button>`,
  );

const noteCard = (request: TenantRequest, note: TaggedNote): Html => html`
  <article>
    <h2><a href="${tenantUrl(request, "notes.show", { id: note.id })}">${note.title}</a></h2>
    ${note.body && html`<p class="excerpt">${excerpt(note.body)}</p>`}
    <p class="meta">${day(request, note.updated_at)} ${tagLinks(request, note)}</p>
  </article>`;

// The cut never falls inside an emoji's two code units.
const excerpt = (text: string): string =>
  text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).replace(/\p{Surrogate}$/u, "")}…` : text;

const tagLinks = (request: TenantRequest, { tags }: TaggedNote): Html[] =>
  tags.map(({ name }) => html`<a class="tag" href="${tenantUrl(request, "notes.index", { tag: name })}">${name}</a>`);

function filters(request: ListRequest, tagNames: string[]): Html {
  const { q, tag } = request.query;
  const choices = tag && !tagNames.includes(tag) ? [...tagNames, tag] : tagNames;
  const choice = (label: string, name?: string): Html => {
    const link = { href: tenantUrl(request, "notes.index", { q, tag: name }), "aria-current": name === tag && "true" };
    return html`<a class="tag" ${attributes(link)}>${label}</a>`;
  };
  return html`
    ${filterBar(request, { search: request.t("Search notes") })}
    ${choices.length > 0 && html`<nav class="meta" aria-label="${request.t("Filter by tag")}">${choice(request.t("All"))}${choices.map((name) => choice(name, name))}</nav>`}`;
}

function formContent(request: TenantRequest, note: TaggedNote | undefined, cancelUrl: string): Html {
  const tags = note?.tags.map(({ name }) => name).join(", ");
  return html`
    ${controls(request, noteFields, note)}
    ${input(request, { name: "tags", label: request.t("Tags"), value: tags, hint: request.t("Optional. Put commas between them.") })}
    <div class="actions">
      <button>${request.t("Save note")}</button>
      <a class="button secondary" href="${cancelUrl}">${request.t("Cancel")}</a>
    </div>`;
}
