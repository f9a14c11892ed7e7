import {
  audited,
  Invitation,
  Membership,
  RoleOverride,
  Roles,
  TenantDeleted,
  UserRepository,
} from "#framework/accounts";
import { ApiKey } from "#framework/auth";
import { defineFeature, hears, withService } from "#framework/features";
import { Files } from "#framework/files";
import { phrase } from "#framework/i18n";
import type { RowOf } from "#framework/orm";
import { counts } from "#framework/quotas";
import { WorkspaceProfiles } from "#framework/records";
import { WorkspaceCleanUp } from "./clean-up.ts";
import { CreateWorkspaceCommand } from "./create-command.ts";
import { texts } from "./lang/index.ts";
import { profileRoutes, profileSection } from "./profile.ts";
import { workspaceRoutes } from "./routes.ts";
import { SeedCommand } from "./seed-command.ts";
import { apiKeysSection } from "./settings-views.ts";

const memberName = async (users: UserRepository, { user_id }: RowOf<typeof Membership>): Promise<string> =>
  (await users.findOrFail(user_id)).name;

export const workspace = defineFeature({
  name: "workspace",
  texts,
  permissions: {
    "activity.read": { label: phrase("See the activity page"), from: "admin" },
    "members.read": { label: phrase("See the list of members"), from: "viewer" },
    "members.manage": { label: phrase("Invite and remove members, and change their roles"), from: "admin" },
    "workspace.rename": { label: phrase("Rename the workspace, and change its details and logo"), from: "admin" },
    "api_keys.manage": { label: phrase("Create and revoke API keys"), from: "admin" },
  },
  links: [
    { label: phrase("Dashboard"), route: "dashboard", order: -100 },
    { label: phrase("Members"), route: "members", permission: "members.read", order: 100 },
    { label: phrase("Activity"), route: "activity", permission: "activity.read", order: 100 },
    { label: phrase("Settings"), route: "settings", order: 100 },
  ],
  routes: [withService(Roles, workspaceRoutes), withService(Files, profileRoutes)],
  listeners: [
    hears(TenantDeleted, [WorkspaceCleanUp, "dropJobsAndFiles"], { critical: true }),
    hears(TenantDeleted, [WorkspaceCleanUp, "flushCache"], { afterCommit: true }),
  ],
  commands: [CreateWorkspaceCommand, SeedCommand],
  audited: [
    {
      model: Membership,
      subject: phrase("membership of"),
      label: withService(UserRepository, memberName),
      permission: "members.read",
      many: phrase("Members"),
      columns: { role: phrase("Role") },
    },
    {
      ...audited(Invitation, phrase("invitation for"), ({ email }) => email),
      permission: "members.manage",
      many: phrase("Invitations"),
    },
    {
      ...audited(RoleOverride, phrase("permissions of the role"), ({ role }) => role),
      many: phrase("Roles"),
      columns: {},
    },
    {
      ...audited(ApiKey, phrase("API key"), ({ name }) => name),
      permission: "api_keys.manage",
      many: phrase("API keys"),
    },
  ],
  counted: [[phrase("Members"), Membership]],
  quotas: [counts("members", phrase("Members"), Membership)],
  sections: { settings: [withService(WorkspaceProfiles, profileSection), apiKeysSection] },
});
