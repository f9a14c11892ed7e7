import type { Roles } from "#framework/accounts";
import { ActivityQuery } from "#framework/activity";
import { ApiKey, type Guards } from "#framework/auth";
import type { Router, Throttle } from "#framework/http";
import { phrase } from "#framework/i18n";
import { unique } from "#framework/orm";
import { TokenInput } from "../accounts/schemas.ts";
import { ActivityController } from "./activity-controller.ts";
import { ApiKeyController } from "./api-key-controller.ts";
import { DashboardController } from "./dashboard-controller.ts";
import { InvitationController } from "./invitation-controller.ts";
import { MemberController } from "./member-controller.ts";
import * as schemas from "./schemas.ts";
import { SettingsController } from "./settings-controller.ts";
import { WorkspaceController } from "./workspace-controller.ts";

export function workspaceRoutes(roles: Roles, router: Router, guards: Guards, throttle: Throttle): void {
  const own = router.group("/workspaces", [guards.signedIn]);
  const fewWorkspaces = throttle.perUser({ name: "workspaces", attempts: 10, windowSeconds: 3600 });
  own.get("/", [WorkspaceController, "index"], { name: "workspaces" });
  own.post("/", [WorkspaceController, "store"], {
    middleware: [fewWorkspaces],
    body: schemas.NameInput,
    form: "index",
  });

  const invited = router.group("/invitations", [guards.visitor]);
  const fewAccounts = throttle.perClient({ name: "join", attempts: 10, windowSeconds: 60 });
  invited.get("/accept", [InvitationController, "show"], { name: "invitations.accept" });
  invited.post("/accept", [InvitationController, "accept"], { middleware: [guards.signedIn], body: TokenInput });
  invited.post("/join", [InvitationController, "join"], {
    name: "invitations.join",
    middleware: [fewAccounts],
    body: schemas.NewMemberInput,
    form: "show",
  });

  // Whomever a workspace turns away can still see why, and leave it.
  const anyMember = guards.memberWith({ whileSuspended: true, withoutTwoFactor: true });
  const alwaysOpen = router.group("/tenant/{tenant_id:int}", [guards.signedIn, anyMember]);
  alwaysOpen.get("/no-access", [SettingsController, "closed"], { name: "workspace.closed" });
  alwaysOpen.post("/leave", [SettingsController, "leave"], { name: "settings.leave" });

  const workspace = router.group("/tenant/{tenant_id:int}", [guards.signedIn, guards.member]);
  workspace.get("/dashboard", [DashboardController, "show"], { name: "dashboard" });
  workspace.get("/activity", [ActivityController, "index"], {
    name: "activity",
    middleware: [guards.can("activity.read")],
    query: ActivityQuery,
  });
  workspace.get("/members", [MemberController, "index"], {
    name: "members",
    middleware: [guards.can("members.read")],
    query: schemas.PageQuery,
  });
  workspace.get("/settings", [SettingsController, "show"], { name: "settings" });
  workspace.put("/settings", [SettingsController, "rename"], {
    middleware: [guards.can("workspace.rename")],
    body: schemas.NameInput,
    form: "show",
  });

  const managers = workspace.group("/", [guards.can("members.manage")]);
  const fewInvitations = throttle.perUser({ name: "invitations", attempts: 50, windowSeconds: 3600 });
  managers.post("/invitations", [MemberController, "invite"], {
    name: "invitations.store",
    middleware: [fewInvitations],
    body: schemas.InvitationInput,
    form: "index",
  });
  managers.delete("/invitations/{id:int}", [MemberController, "revoke"], { name: "invitations.destroy" });
  managers.put("/members/{user_id:int}", [MemberController, "update"], {
    name: "members.update",
    body: schemas.RoleInput,
    form: "index",
  });
  managers.delete("/members/{user_id:int}", [MemberController, "destroy"], { name: "members.destroy", form: "index" });

  const owners = workspace.group("/", [guards.role("owner")]);
  owners.put("/settings/roles", [SettingsController, "setPermissions"], {
    name: "settings.roles",
    body: schemas.permissionsInput(roles),
    form: "show",
  });

  const confirmed = owners.group("/", [guards.confirmed]);
  confirmed.post("/members/{user_id:int}/transfer", [MemberController, "transfer"], { name: "members.transfer" });
  confirmed.put("/settings/two-factor", [SettingsController, "setTwoFactorRule"], {
    name: "settings.twoFactor",
    body: schemas.TwoFactorRuleInput,
    form: "show",
  });
  confirmed.delete("/", [SettingsController, "destroy"], {
    name: "settings.destroy",
    body: schemas.DeletionInput,
    form: "show",
  });

  const keys = workspace.group("/settings/api-keys", [guards.can("api_keys.manage")]);
  const uniqueName = unique(ApiKey, "name", { message: phrase("Another key has this name.") });
  keys.get("/", [ApiKeyController, "index"], { name: "apiKeys" });
  keys.post("/", [ApiKeyController, "store"], {
    middleware: [guards.confirmed],
    body: schemas.apiKeyInput(roles),
    rules: [uniqueName],
    form: "index",
  });
  keys.delete("/{id:int}", [ApiKeyController, "destroy"], { name: "apiKeys.destroy" });
}
