// Released under this module's name. Their home is `records`.
export { PendingImport, Sequence } from "#framework/records/tables";
export { AccountToken, AccountTokens, pruneTokens } from "./account-tokens.ts";
export {
  type Activity,
  AuditEntry,
  type Audited,
  AuditTrail,
  audited,
  auditing,
  entryActor,
  OWNERSHIP,
} from "./audit-trail.ts";
export { childrenFirst } from "./children-first.ts";
export { type CredentialChange, CredentialsChanged } from "./credentials-changed.ts";
export { EmailChangeService } from "./email-change-service.ts";
export { type InvitationRow, Invitations, type OpenInvitation } from "./invitations.ts";
export { LocalTimeTask } from "./local-time/local-time-task.ts";
export { localTimeTables } from "./local-time/tables.ts";
export {
  type AppRoles,
  Invitation,
  Membership,
  ROLES,
  type Role,
  RoleOverride,
  type Standing,
  Tenant,
  type TenantRow,
  User,
  type UserRow,
} from "./models.ts";
export { PasswordResetService } from "./password-reset-service.ts";
export { hashPassword, newPassword, verifyPassword } from "./passwords.ts";
export { renamePermissions } from "./rename-permissions.ts";
export { MEMBERS_READ, Roles } from "./roles.ts";
export { notInvited, SignupService, UserRegistered } from "./signup-service.ts";
export { refuseIfSuspended, refuseOutsiderIfSuspended } from "./suspension.ts";
export { accountTables } from "./tables.ts";
export { type Member, Team, TenantDeleted } from "./team.ts";
export { tenantFromArgument } from "./tenant-argument.ts";
export { UserRepository } from "./user-repository.ts";
export { WorkspaceLock, WorkspaceLocks } from "./workspace-locks.ts";
export { StandingChanged, type Workspace, Workspaces } from "./workspaces.ts";
