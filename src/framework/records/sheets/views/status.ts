import { fieldsOf, urlOf } from "#framework/fields/internal";
import type { Request, UrlValues } from "#framework/http";
import type { Model } from "#framework/orm";
import type { SheetQuestion } from "#framework/sheets/internal";
import { detailList, form, select, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import type { BatchNotes, RowError } from "../batch-log.ts";
import { holdsIds, labelOf } from "../columns.ts";
import { doneOf, importedOf, noCounts } from "../counts.ts";
import { type Details, isRunning, type Pending, type Preview, stageOf } from "../pending.ts";
import { matchesIn } from "../record-sheet.ts";
import { changedRecords, shownCell } from "./changes.ts";
import { link, type PageRequest } from "./upload.ts";

/** Where an import stands: its questions, its progress, what will happen, or what has. `errors` are the first few, and `reports` those of this `page`. */
export function importStatus(
  request: PageRequest,
  model: Model,
  pending: Pending,
  { errors = [], reports = [], page = 1 }: Partial<BatchNotes> & { page?: number } = {},
): Content {
  const { t } = request;
  const { id, state, details } = pending;
  const { name, questions = [], preview, problem } = details;
  // A check that fails has imported nothing.
  const counts = state === "failed" && stageOf(pending) === "checking" ? noCounts() : details.counts;
  const url = (action: string, query?: UrlValues): string => urlOf(request, model, action, { id }, query);
  const card = (content: Content): Html =>
    html`<div class="card"><h2>${name}${preview?.tab && ` (${preview.tab})`}</h2>${content}</div>`;
  const another = link(urlOf(request, model, "import"), t.message("Choose another file"));
  const proceed = (label: string | false, content?: Content): Html =>
    form(request, { action: url("import.proceed") }, [
      content,
      html`<div class="actions">${label && html`<button>${label}</button>`}${another}</div>`,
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
    state === "checked"
      ? proceed(importedOf(counts) > 0 && t.message("Import"), [
          matchChoice(request, model, details, preview),
          figures,
          ignoredValues(request, model, details),
          idWarnings(request, model, preview),
        ])
      : [
          figures,
          state === "failed" && details.stoppedIn
            ? proceed(t.message("Go on"))
            : html`<div class="actions">${link(urlOf(request, model, "index"), t.message("Show all"))}${another}</div>`,
        ];
  const downloads = { list: url("import.errors"), file: preview.headings && url("import.refused") };
  return [
    card([Object(headline)[state], next]),
    errors.length > 0 && counts.refused > 0 && refusedRows(request, errors, counts.refused, downloads),
    state === "checked" && changedRecords(request, fieldsOf(model), reports, { page, total: details.reported ?? 0 }),
    state === "checked" && preview.count > 0 && firstRows(request, model, preview),
  ];
}

function matchChoice(request: Request, model: Model, { match }: Details, preview: Preview): Content {
  const { t } = request;
  const names = matchesIn(fieldsOf(model), preview);
  if (match === undefined || names.length === 0) return undefined;
  const choices = [
    ...names.map((name): [string, string] => [name, name === "id" ? "ID" : labelOf(fieldsOf(model), name, t)]),
    ["none", t.message("Nothing: every row is a new record")] as const,
  ];
  const hint =
    names.includes("id") && !preview.isOwnExport
      ? t.message(
          "Choose ID only if the file's ids are those of this list. Ids from elsewhere would overwrite other records.",
        )
      : undefined;
  return html`<div class="import-match">
    ${select(request, { name: "match", label: t.message("Find existing records by"), hint, value: match, choices })}
    <input type="hidden" name="previewed" value="${match}">
    <button class="secondary" name="recheck" value="1">${t.message("Check again")}</button>
  </div>`;
}

// A tree's parents are looked for in the file first.
function idWarnings({ t }: Request, model: Model, { columns }: Preview): Content {
  const fields = fieldsOf(model);
  const text =
    "The numbers under :heading are read as ids of this workspace. If they are from another system, give names instead.";
  return columns
    .filter(({ name, heading }) => holdsIds(fields, name, heading) && fields[name]?.spec.target !== model.table)
    .map(({ heading }) => html`<p class="notice warning">${t.message(text, { heading })}</p>`);
}

function ignoredValues({ t }: Request, model: Model, { ignoredRows = {}, convertedRows = {} }: Details): Content {
  const notices = (rows: Record<string, number>, text: string): Content =>
    Object.entries(rows).map(([name, count]) => {
      const column = labelOf(fieldsOf(model), name, t);
      return html`<p class="notice warning">${t.message(text, { column, count })}</p>`;
    });
  return [
    notices(
      ignoredRows,
      ":column is changed in 1 row, and that will be ignored.|:column is changed in :count rows, and that will be ignored.",
    ),
    notices(
      convertedRows,
      "A spreadsheet has reformatted :column in 1 row. The stored value is kept.|A spreadsheet has reformatted :column in :count rows. The stored values are kept.",
    ),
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

function refusedRows(
  request: Request,
  errors: readonly RowError[],
  count: number,
  { list, file }: { list: string; file: string | undefined },
): Html {
  const { t } = request;
  const caption = t.message("Refused rows");
  const columns = [
    { label: t.message("Row"), cell: ({ row }: RowError) => row },
    { label: t.message("Problem"), cell: ({ message }: RowError) => message },
  ];
  return html`<section class="related">
    <div class="related-header"><h2>${caption}</h2>${file && html`<a href="${file}">${t.message("Download them to correct")}</a>`}<a href="${list}">${t.message("Download the list (:count)", { count })}</a></div>
    ${table(request, { caption, rows: errors.toSorted((one, other) => one.row - other.row), columns })}
  </section>`;
}

function firstRows(request: Request, model: Model, { columns, sample }: Preview): Html {
  const { t } = request;
  const caption = t.message("The first rows, as they were read");
  type Row = Preview["sample"][number];
  const own = columns.map(({ name }, place) => ({
    label: labelOf(fieldsOf(model), name, t),
    cell: ({ cells }: Row) => shownCell(t, fieldsOf(model), name, cells[place] ?? ""),
  }));
  return html`<section class="related">
    <div class="related-header"><h2>${caption}</h2></div>
    ${table(request, { caption, rows: sample, columns: [{ label: t.message("Row"), cell: ({ row }: Row) => row }, ...own] })}
  </section>`;
}
