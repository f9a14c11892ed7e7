import { fieldsOf, importedIn, type ListQuery, mayDo, offers, urlOf } from "#framework/fields";
import type { Request, UrlValues } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import { detailList, fileInput, form, select, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import type { SheetQuestion } from "../ambiguous-sheet-error.ts";
import { SHEET_LIMITS } from "../limits.ts";
import { labelOf } from "./columns.ts";
import { doneOf, importedOf, type RowError } from "./import-sheet.ts";
import { isRunning, type Pending, type Preview } from "./pending.ts";

export type PageRequest = Request<{ session: Session }>;

const link = (href: string, text: string): Html => html`<a class="button secondary" href="${href}">${text}</a>`;

/** Export and Import, for above a list. The export has the list's search, filters and order. */
export function sheetButtons(
  request: Request<{ query: ListQuery; permissions?: ReadonlySet<string>; viewing?: object }>,
  model: Model,
): Content {
  const { t, search } = request;
  // An operator's view can do neither.
  if (request.viewing) return false;
  const narrowing = request.shownAddress?.replace(/^[^?]*/, "") ?? search;
  return [
    offers(request, model, "export") && link(urlOf(request, model, "export") + narrowing, t.message("Export")),
    mayDo(request, model, "import") && link(urlOf(request, model, "import"), t.message("Import")),
  ];
}

export function uploadForm(request: PageRequest, model: Model): Html {
  const { t } = request;
  const labels = importedIn(fieldsOf(model)).map(([, { label }]) => t.message(label));
  const hint = t.message("CSV of up to :csv MB or .xlsx of up to :xlsx MB, with up to :rows rows.", {
    csv: SHEET_LIMITS.csvBytes / 1e6,
    xlsx: SHEET_LIMITS.xlsxBytes / 1e6,
    rows: t.number(SHEET_LIMITS.rows),
  });
  return html`<div class="card">
    <p>${t.message("A row near the top names the columns, in any order: :columns.", { columns: labels.join(", ") })}</p>
    <p>${t.message("A row whose id or unique value is already here changes that record. You will see what will happen before anything is imported.")}</p>
    ${form(request, { action: urlOf(request, model, "import") }, [
      fileInput(request, {
        name: "file",
        label: t.message("File"),
        hint,
        required: true,
        accept: ".csv,.tsv,.txt,.xlsx",
      }),
      html`<div class="actions"><button>${t.message("Check the file")}</button>${link(urlOf(request, model, "index"), t.message("Cancel"))}</div>`,
    ])}
  </div>`;
}

/** Where an import stands: its questions, its progress, what will happen, or what has. `errors` are the first few. */
export function importStatus(
  request: PageRequest,
  model: Model,
  pending: Pending,
  errors: readonly RowError[],
): Content {
  const { t } = request;
  const { id, state, details } = pending;
  const { name, counts, questions = [], preview, problem } = details;
  const url = (action: string, query?: UrlValues): string => urlOf(request, model, action, { id }, query);
  const card = (content: Content): Html =>
    html`<div class="card"><h2>${name}${preview?.tab && ` (${preview.tab})`}</h2>${content}</div>`;
  const another = link(urlOf(request, model, "import"), t.message("Choose another file"));
  const proceed = (label: string, content?: Content): Html =>
    form(request, { action: url("import.proceed") }, [
      content,
      html`<div class="actions"><button>${label}</button>${another}</div>`,
    ]);
  if (state === "asking" || !preview)
    return card(
      proceed(
        t.message("Check the file"),
        questions.map((each) => question(request, each)),
      ),
    );
  if (isRunning(pending)) {
    const values = { done: t.number(doneOf(counts)), all: t.number(preview.count) };
    const text = t.message(
      state === "checking" ? "Checked :done of :all rows." : "Imported :done of :all rows.",
      values,
    );
    return card(html`<p><label>${text} <progress max="${preview.count}" value="${doneOf(counts)}"></progress></label></p>
      <p class="meta">${t.message("You can leave this page. The work goes on.")}</p>`);
  }

  const headline = {
    checked: html`<p>${t.message("Nothing has been imported yet. This is what will happen.")}</p>`,
    done: html`<p class="notice ${counts.refused > 0 ? "warning" : "success"}" role="status">${t.message("Imported :done of :all rows.", { done: t.number(importedOf(counts)), all: t.number(preview.count) })}</p>`,
    failed: html`<p class="notice error" role="alert">${t.message("The import stopped after :done of :all rows.", { done: t.number(doneOf(counts)), all: t.number(preview.count) })} ${problem}</p>`,
  };
  const figures = detailList([
    [t.message("New records"), t.number(counts.created)],
    [t.message("Changed records"), t.number(counts.updated)],
    [t.message("Unchanged records"), t.number(counts.unchanged)],
    [t.message("Refused rows"), t.number(counts.refused)],
    ...(preview.ignored.length > 0 ? [[t.message("Ignored columns"), preview.ignored.join(", ")] as const] : []),
  ]);
  const next =
    state === "checked" && importedOf(counts) > 0
      ? proceed(t.message("Import"))
      : html`<div class="actions">${link(urlOf(request, model, "index"), t.message("Show all"))}${another}</div>`;
  return [
    card([Object(headline)[state], figures, next]),
    errors.length > 0 && refusedRows(request, errors, counts.refused, url("import.errors")),
    state === "checked" && preview.count > 0 && firstRows(request, model, preview),
  ];
}

function question(request: Request, { column, heading, text, row, choices }: SheetQuestion): Html {
  const label = request.t.message('In the column :heading, what does ":text" (row :row) mean?', {
    heading,
    text,
    row: String(row),
  });
  const options = choices.map(({ format, label }): [string, string] => [format, label]);
  return select(request, { name: `formats[${column}]`, label, required: true, choices: [["", ""], ...options] });
}

function refusedRows(request: Request, errors: readonly RowError[], count: number, href: string): Html {
  const { t } = request;
  const caption = t.message("Refused rows");
  const columns = [
    { label: t.message("Row"), cell: ({ row }: RowError) => row },
    { label: t.message("Problem"), cell: ({ message }: RowError) => message },
  ];
  return html`<section class="related">
    <div class="related-header"><h2>${caption}</h2><a href="${href}">${t.message("Download the list (:count)", { count })}</a></div>
    ${table(request, { caption, rows: errors, columns })}
  </section>`;
}

function firstRows(request: Request, model: Model, { columns, sample }: Preview): Html {
  const { t } = request;
  const caption = t.message("The first rows, as they were read");
  type Row = Preview["sample"][number];
  const own = columns.map(({ name }, place) => ({
    label: labelOf(fieldsOf(model), name, t),
    cell: ({ cells }: Row) => {
      const [type, cell = ""] = [fieldsOf(model)[name]?.spec.type, cells[place]];
      if (cell && type === "date") return t.date(cell);
      return cell && type === "datetime" ? t.dateTime(new Date(cell)) : cell;
    },
  }));
  return html`<section class="related">
    <div class="related-header"><h2>${caption}</h2></div>
    ${table(request, { caption, rows: sample, columns: [{ label: t.message("Row"), cell: ({ row }: Row) => row }, ...own] })}
  </section>`;
}
