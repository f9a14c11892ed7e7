import type { TenantRequest } from "#framework/auth";
import type { Page } from "#framework/orm";
import { type ListRequest, listButtons, mayCreate, mayDelete } from "#framework/records";
import { barChart, emptyState, filterBar, form, pagination } from "#framework/ui";
import { attributes, type Content, type Html, html } from "#framework/view";
import { day } from "../layout/components.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { Note, type NoteRow } from "./note.ts";
import type { Week } from "./note-service.ts";

const EXCERPT_LENGTH = 200;

export function noteList(request: ListRequest, notes: Page<NoteRow>, tagNames: string[]): Html {
  const filtered = Boolean(request.query.q || request.query.tag);
  const noMatches = emptyState(
    request.t("No notes match"),
    request.t("Try other words, or look at them all."),
    html`<a class="button secondary" href="${tenantUrl(request, "notes.index")}">${request.t("Show all notes")}</a>`,
  );
  return html`
    ${(filtered || notes.total > 0) && filters(request, tagNames)}
    ${filtered && notes.total === 0 ? noMatches : noteCards(request, notes.items)}
    ${pagination(request, notes)}`;
}

export const notesPerWeekPanel = (request: TenantRequest, weeks: readonly Week[]): Html => {
  const { t } = request;
  const short = new Intl.DateTimeFormat(t.locale, { month: "short", day: "numeric", timeZone: "UTC" });
  const points = weeks.map(({ monday, count }) => ({ label: short.format(new Date(monday)), value: count }));
  return barChart(request, { title: t("Notes per week"), points });
};

export const recentNotesPanel = (request: TenantRequest, notes: NoteRow[]): Html =>
  html`<div class="page-header"><h2>${request.t("Recent notes")}</h2>${listButtons(request, Note)}</div>${noteCards(request, notes)}`;

/** A list of notes, or an invitation to write the first. */
function noteCards(request: TenantRequest, notes: NoteRow[]): Html {
  if (notes.length > 0) return html`<div class="card list">${notes.map((note) => noteCard(request, note))}</div>`;
  const write = html`<a class="button secondary" href="${tenantUrl(request, "notes.create")}">${request.t("Write the first note")}</a>`;
  return emptyState(
    request.t("No notes yet"),
    request.t("Notes are shared with everyone in this workspace, and with nobody else."),
    mayCreate(request, Note) && write,
  );
}

export const trashLink = (request: TenantRequest): Content =>
  mayDelete(request, Note, { id: 0, author_id: request.user.id }) &&
  html`<a class="button secondary" href="${tenantUrl(request, "notes.trash")}">${request.t("Trash")}</a>`;

export const mailButton = (request: TenantRequest): Html =>
  form(
    request,
    { action: tenantUrl(request, "notes.mail") },
    html`<button class="secondary">${request.t("Email me my notes")}</button>`,
  );

const noteCard = (request: TenantRequest, note: NoteRow): Html => html`
  <article>
    <h2><a href="${tenantUrl(request, "notes.show", { id: note.id })}">${note.title}</a></h2>
    ${note.body && html`<p class="excerpt">${excerpt(note.body)}</p>`}
    <p class="meta">${day(request, note.updated_at)} ${tagLinks(request, note)}</p>
  </article>`;

// The cut never falls inside an emoji's two code units.
const excerpt = (text: string): string =>
  text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).replace(/\p{Surrogate}$/u, "")}…` : text;

const tagLinks = (request: TenantRequest, { tags }: NoteRow): Html[] =>
  tags.map((name) => html`<a class="tag" href="${tenantUrl(request, "notes.index", { tag: name })}">${name}</a>`);

function filters(request: ListRequest, tagNames: string[]): Html {
  const [{ q }, tag] = [request.query, request.query.tag?.toString()];
  const choices = tag && !tagNames.includes(tag) ? [...tagNames, tag] : tagNames;
  const choice = (label: string, name?: string): Html => {
    const link = { href: tenantUrl(request, "notes.index", { q, tag: name }), "aria-current": name === tag && "true" };
    return html`<a class="tag" ${attributes(link)}>${label}</a>`;
  };
  return html`
    ${filterBar(request, { search: request.t("Search notes") })}
    ${choices.length > 0 && html`<nav class="meta" aria-label="${request.t("Filter by tag")}">${choice(request.t("All"))}${choices.map((name) => choice(name, name))}</nav>`}`;
}
