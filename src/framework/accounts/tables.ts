import { recordTables } from "#framework/records/tables";
import { AccountToken } from "./account-tokens.ts";
import { AuditEntry } from "./audit-trail.ts";
import { accountMigrations } from "./migrations.ts";
import { Invitation, Membership, RoleOverride, Tenant, User } from "./models.ts";
import { WorkspaceLock } from "./workspace-locks.ts";

/** This module's models and migrations, for `bootstrap.ts` to list. It brings those of `records`, which no app lists. */
export const accountTables = {
  models: [
    Tenant,
    User,
    Membership,
    RoleOverride,
    Invitation,
    AccountToken,
    AuditEntry,
    WorkspaceLock,
    ...recordTables.models,
  ],
  migrations: [...accountMigrations, ...recordTables.migrations],
};
