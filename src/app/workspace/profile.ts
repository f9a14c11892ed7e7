import { z } from "zod";
import type { Guards, TenantRequest } from "#framework/auth";
import { ValidationError } from "#framework/errors";
import { acceptFiles, type Files, type UploadedFile } from "#framework/files";
import type { Response, Router } from "#framework/http";
import { isTimeZone, phrase } from "#framework/i18n";
import type { WorkspaceProfiles } from "#framework/records";
import { fileInput, form, input, select, textarea } from "#framework/ui";
import { emailAddress } from "#framework/validation";
import { type Content, html } from "#framework/view";
import { section } from "../layout/components.ts";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { SettingsController } from "./settings-controller.ts";

const LOGO = {
  folder: "logos",
  maxFiles: 1,
  maxBytes: 5 * 1024 * 1024,
  types: ["image/png", "image/jpeg", "image/webp"],
};

const ProfileInput = z.object({
  address: z.string().trim().max(500).nullable(),
  reply_to: emailAddress().nullable(),
  time_zone: z.string().max(64).refine(isTimeZone, phrase("Choose a time zone from the list.")).nullable(),
  paper: z.enum(["A4", "Letter"]),
});

/** What a workspace puts on its documents and its mail. */
export class ProfileController {
  readonly #profiles: WorkspaceProfiles;
  readonly #files: Files;

  constructor({ profiles, files }: { profiles: WorkspaceProfiles; files: Files }) {
    this.#profiles = profiles;
    this.#files = files;
  }

  async update(request: TenantRequest<{ body: z.output<typeof ProfileInput> }>): Promise<Response> {
    await this.#profiles.save(request, request.body);
    return done(request, request.t("Details saved."), tenantUrl(request, "settings"));
  }

  async setLogo(request: TenantRequest<{ files: UploadedFile[] }>): Promise<Response> {
    const [[file], disk] = [request.files, this.#files.forTenant(request.tenant)];
    if (!file) throw new ValidationError({ logo: [request.t("Choose an image.")] });
    await this.#profiles.save(request, { logo: await disk.get(file.path) });
    await disk.delete(file.path);
    return done(request, request.t("Logo saved."), tenantUrl(request, "settings"));
  }

  async removeLogo(request: TenantRequest): Promise<Response> {
    await this.#profiles.save(request, { logo: null });
    return done(request, request.t("Logo removed."), tenantUrl(request, "settings"));
  }
}

export function profileRoutes(files: Files, router: Router, guards: Guards): void {
  const settings = router.group("/tenant/{tenant_id:int}/settings", [guards.signedIn, guards.member]);
  const admins = settings.group("/", [guards.can("workspace.rename")]);
  admins.put("/profile", [ProfileController, "update"], {
    name: "settings.profile",
    body: ProfileInput,
    form: [SettingsController, "show"],
  });
  admins.post("/logo", [ProfileController, "setLogo"], {
    name: "settings.logo",
    middleware: [acceptFiles(files, LOGO)],
    form: [SettingsController, "show"],
  });
  admins.delete("/logo", [ProfileController, "removeLogo"]);
}

export async function profileSection(profiles: WorkspaceProfiles, request: TenantRequest): Promise<Content> {
  const { t, tenant, permissions } = request;
  if (!permissions.has("workspace.rename")) return false;
  const profile = await profiles.of(tenant);
  const zones = [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone"), profile.time_zone ?? "UTC"])];
  const details = html`
    ${textarea(request, { name: "address", label: t("Address"), value: profile.address, rows: 4, hint: t("Printed under the name on documents. Add a tax number here too.") })}
    ${input(request, { name: "reply_to", type: "email", label: t("Reply address"), value: profile.reply_to, hint: t("Where replies to the workspace's mail go.") })}
    ${select(request, { name: "time_zone", label: t("Time zone"), value: profile.time_zone, choices: [["", ""], ...zones.map((zone) => [zone, zone.replaceAll("_", " ")] as const)], hint: t("For members who have none of their own, and for background jobs.") })}
    ${select(request, { name: "paper", label: t("Paper"), value: profile.paper, choices: { A4: "A4", Letter: t("US Letter") } })}
    <div class="actions"><button>${t("Save details")}</button></div>`;
  const [url, action] = [profiles.logoUrl(tenant, profile), tenantUrl(request, "settings.logo")];
  const logo = html`
    ${url && html`<div><img class="workspace-logo" src="${url}" alt="${t("The workspace's logo")}"></div>`}
    ${form(request, { action }, [
      fileInput(request, {
        name: "logo",
        label: t("Image"),
        required: true,
        accept: LOGO.types.join(),
        hint: t("PNG, JPEG or WebP, of up to 5 MB."),
      }),
      html`<div class="actions"><button>${t("Upload logo")}</button></div>`,
    ])}
    ${url && form(request, { action, method: "DELETE" }, html`<div class="actions"><button class="secondary">${t("Remove logo")}</button></div>`)}`;
  return [
    section(t("Details"), form(request, { action: tenantUrl(request, "settings.profile"), method: "PUT" }, details)),
    section(t("Logo"), logo),
  ];
}
