import { fieldsOf, offers, urlOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import { SHEET_LIMITS } from "#framework/sheets/internal";
import { fileInput, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { readerOf } from "../../access/actor.ts";
import { fieldsFor } from "../../access/field-rights.ts";
import { importedIn } from "../../cells/cells.ts";
import type { ListQuery } from "../../list-query.ts";
import { mayDo } from "../../views/record-page.ts";

export type PageRequest = Request<{ session: Session }>;

export const link = (href: string, text: string): Html => html`<a class="button secondary" href="${href}">${text}</a>`;

/** Export and Import, for above a list. The export has the list's search, filters and order. */
export function sheetButtons(
  request: Request<{ query: ListQuery; permissions?: ReadonlySet<string>; viewing?: object }>,
  model: Model,
): Content {
  const { t, search } = request;
  // An operator's view can do neither.
  if (request.viewing) return false;
  const narrowing = request.shownAddress?.replace(/^[^?]*/, "") ?? search;
  const asXlsx = new URLSearchParams(narrowing);
  asXlsx.set("format", "xlsx");
  return [
    offers(request, model, "export") && [
      link(urlOf(request, model, "export") + narrowing, t.message("Export")),
      link(`${urlOf(request, model, "export")}?${asXlsx}`, t.message("Export .xlsx")),
    ],
    mayDo(request, model, "import") && link(urlOf(request, model, "import"), t.message("Import")),
  ];
}

export function uploadForm(request: PageRequest, model: Model): Html {
  const { t } = request;
  const labels = importedIn(fieldsFor(readerOf(request), fieldsOf(model))).map(([, { label }]) => t.message(label));
  const hint = t.message("CSV of up to :csv MB or .xlsx of up to :xlsx MB, with up to :rows rows.", {
    csv: SHEET_LIMITS.csvBytes / 1e6,
    xlsx: SHEET_LIMITS.xlsxBytes / 1e6,
    rows: t.number(SHEET_LIMITS.rows),
  });
  return html`<div class="card">
    <p>${t.message("A row near the top names the columns, in any order: :columns.", { columns: labels.join(", ") })}</p>
    <p>${t.message("A row can add a record or change one. You will see what will happen before anything is imported.")}</p>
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
