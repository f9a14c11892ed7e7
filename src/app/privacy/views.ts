import type { TenantRow } from "#framework/accounts";
import type { TenantRequest, UserRequest } from "#framework/auth";
import { confirmStep, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { currentPassword } from "../accounts/views.ts";
import { section } from "../layout/components.ts";
import { tenantUrl } from "../layout/navigation.ts";

const namesOf = (tenants: readonly TenantRow[]): string => tenants.map(({ name }) => name).join(", ");

export function accountDataSection(
  request: UserRequest,
  { deleted, toHandOver }: Record<"deleted" | "toHandOver", TenantRow[]>,
): Html {
  const { t, user } = request;
  const action = request.url("account");
  const download = form(
    request,
    { action: request.url("account.export") },
    html`<button class="secondary">${t("Download my data")}</button>`,
  );
  const fields = (): Html => html`
    <p>${t("This can't be undone. What you wrote in a shared workspace stays there, without your name.")}</p>
    ${deleted.length > 0 && html`<p class="notice warning">${t("Nobody else is in :names, which will be deleted too.", { names: namesOf(deleted) })}</p>`}
    ${toHandOver.length > 0 && html`<p class="notice info">${t("First make someone else an owner of :names.", { names: namesOf(toHandOver) })}</p>`}
    ${user.password_hash !== "" && currentPassword(request)}
    <div class="actions"><button class="danger">${t("Delete my account")}</button></div>`;
  const archives = deleted.map((tenant) => archiveOffer(request, tenant));
  return section(
    t("Your data"),
    html`
      <p class="muted">${t("One file has your account, your records and activity, and links to your files.")}</p>
      <div class="actions">${download}</div>
      ${confirmStep({ label: t("Delete account") }, [archives, form(request, { action, method: "DELETE" }, fields)])}`,
  );
}

/** For a workspace that would be deleted with the account. */
function archiveOffer(request: UserRequest, { id, name, standing }: TenantRow): Content {
  const { t } = request;
  const fields = html`
    <p>${t("To keep the records and files of :company, download its archive before you delete your account.", { company: name })}</p>
    <div class="actions"><button class="secondary">${t("Export :company", { company: name })}</button></div>`;
  const action = request.url("archives.store", { tenant_id: id, from: "account" });
  return !standing?.suspension && form(request, { action }, fields);
}

export const archiveSection = (request: TenantRequest): Content =>
  request.role === "owner" &&
  section(
    request.t("Export"),
    form(
      request,
      { action: tenantUrl(request, "archives.store") },
      html`
      <p class="muted">${request.t("One archive has all of this workspace's records and files.")}</p>
      <div class="actions"><button class="secondary">${request.t("Export workspace")}</button></div>`,
    ),
  );
