import type { TenantRequest } from "#framework/auth";
import { mayDelete, mayEdit } from "#framework/records";
import { confirmStep, fileInput, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { tenantUrl } from "../../layout/navigation.ts";
import { Note, type NoteRow } from "../note.ts";
import { NoteAttachment } from "./attachment.ts";
import type { ShownAttachment } from "./attachment-service.ts";

const UNITS = ["byte", "kilobyte", "megabyte", "gigabyte"];

export function attachmentsSection(request: TenantRequest, note: NoteRow, attachments: ShownAttachment[]): Content {
  const mayAttach = mayEdit(request, Note, note);
  return (
    (mayAttach || attachments.length > 0) &&
    html`
      <h2>${request.t("Files")}</h2>
      ${attachments.length > 0 && html`<ul class="card list">${attachments.map((each) => attachmentRow(request, each))}</ul>`}
      ${mayAttach && uploadForm(request, note.id)}`
  );
}

function attachmentRow(request: TenantRequest, attachment: ShownAttachment): Html {
  const { t } = request;
  const { id, note_id, name, size, thumbnailUrl } = attachment;
  const url = tenantUrl(request, "notes.file", { id: note_id, attachment_id: id });
  const power = Math.floor(Math.log10(Math.max(1, size)) / 3);
  const shownSize = t.number(size / 1000 ** power, {
    style: "unit",
    unit: UNITS[power],
    unitDisplay: power ? "short" : "long",
    maximumFractionDigits: 1,
  });
  const remove = form(
    request,
    { action: url, method: "DELETE" },
    html`<button class="danger">${t("Remove for good")}</button>`,
  );
  return html`
    <li class="row">
      <div class="file">
        ${thumbnailUrl && html`<img src="${thumbnailUrl}" alt="" width="48" height="48">`}
        <div><a href="${url}">${name}</a><p class="muted">${shownSize}</p></div>
      </div>
      <div class="actions">${mayDelete(request, NoteAttachment, attachment) && confirmStep({ label: t("Remove") }, remove)}</div>
    </li>`;
}

function uploadForm(request: TenantRequest, id: number): Html {
  const { t } = request;
  const attributes = {
    class: "card",
    "data-uploads": tenantUrl(request, "notes.uploads", { id }),
    "data-interrupted": t("The upload was interrupted. Attach the file again to carry on."),
  };
  const fields = html`
    ${fileInput(request, { name: "files", label: t("Add files"), multiple: true, required: true })}
    <progress hidden aria-label="${t("Upload progress")}"></progress>
    <p hidden class="field-error" role="alert"></p>
    <div class="actions"><button class="secondary">${t("Attach")}</button></div>`;
  return html`
    ${form(request, { action: tenantUrl(request, "notes.files", { id }), attributes }, fields)}
    <script type="module" src="${request.asset("plainwire/upload.js")}"></script>`;
}
