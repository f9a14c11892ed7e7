import { type Column, column } from "#framework/database";
import { defineModel, type RowOf } from "#framework/orm";
import { normaliseEmail } from "#framework/validation";

/** The roles of an app that names none, highest first. `Roles.names` has those of any app. */
export const ROLES = ["owner", "admin", "member"] as const;

/** An app that names its own roles adds each as a key here, and `Role` is then one of those. */
// biome-ignore lint/suspicious/noEmptyInterface: it exists to be extended
export interface AppRoles {}

/** What a member is in a tenant. */
export type Role = [keyof AppRoles] extends [never] ? (typeof ROLES)[number] : "owner" | (keyof AppRoles & string);

// The app's roles aren't known here, so `Roles` checks the name.
const role = (): Column<Role> => column.string(64) as Column<Role>;

/** What every request must know of a tenant, and so is cached with its members' access. A feature adds its own keys. */
export interface Standing {
  /** While it is set, `guards.member` turns everyone away. */
  suspension?: { reason: string };
  /** The workspace has been deleted, and a job is removing its rows. It is suspended too, and has no members. */
  isDeleted?: true;
  /** For its members who have none of their own, its visitors and its jobs. */
  timeZone?: string;
}

/** A customer of the app. Pages call it a workspace. */
export const Tenant = defineModel({
  table: "tenants",
  timestamps: true,
  columns: {
    id: column.id(),
    name: column.string(100),
    /** Whether `guards.member` turns away those who have two-factor off. */
    requires_two_factor: column.boolean().default(false),
    /** Change it with `workspaces.setStanding`. */
    standing: column.json<Standing>().nullable(),
  },
});
/** A stored tenant, such as `request.tenant`. */
export type TenantRow = RowOf<typeof Tenant>;

/** A name or an address that a user had. A name has the ISO times between which they had it. */
export type EarlierIdentity = { name?: string; from?: string; until?: string; email?: string };

/** A person. Users belong to no tenant; memberships put them in any number. */
export const User = defineModel({
  table: "users",
  timestamps: true,
  columns: {
    id: column.id(),
    name: column.string(100),
    email: column.string(254).normalise(normaliseEmail),
    /** With none, the browser's language and UTC are used. */
    locale: column.string(20).nullable(),
    time_zone: column.string(64).nullable(),
    password_hash: column.string(255).hidden(),
    /** Rises when the password changes. A session from an earlier version is no longer accepted. */
    credentials_version: column.integer().default(1).hidden(),
    /** Renewed whenever what the user may do changes, which voids what is cached of that. */
    access_stamp: column.string(36).default("").hidden(),
    /** While it is set, the user's sessions, tokens and keys are refused, and they can't sign in. */
    disabled_since: column.datetime().nullable().hidden(),
    /** Their last 20 earlier names and 20 addresses, which deleting the account takes off the activity pages. */
    known_before_as: column.json<EarlierIdentity[]>().nullable().hidden(),
  },
  unique: [["email"]],
});
/** A stored user, such as `request.user`. */
export type UserRow = RowOf<typeof User>;

/**
 * What the app had when a role's list was saved: its permissions, or for an older list, its tables. A permission that
 * has been renamed since can't be judged by its table, so `isNewer` has the answer for it.
 */
export type KnownPermissions = { permissions: string[] } | { tables: string[]; isNewer?: Record<string, boolean> };

/** A tenant's own list of permissions for a role, in place of the app's. */
export const RoleOverride = defineModel({
  table: "role_overrides",
  tenant: true,
  columns: {
    id: column.id(),
    role: role(),
    permissions: column.json<string[]>(),
    known: column.json<KnownPermissions>().nullable().hidden(),
  },
  unique: [["role"]],
});

/** An offer of a role in a tenant, sent to an email address. A tenant has at most one for each address. */
export const Invitation = defineModel({
  table: "invitations",
  tenant: true,
  columns: {
    id: column.id(),
    email: column.string(254).normalise(normaliseEmail),
    role: role(),
    inviter_id: column.references(User, { onDelete: "cascade" }),
    token_hash: column.string(64).hidden(),
    expires_at: column.datetime(),
  },
  unique: [["email"]],
  indexesAcrossTenants: [["token_hash"]],
});

/** A user's place in a tenant, with their role there. */
export const Membership = defineModel({
  table: "memberships",
  tenant: true,
  timestamps: true,
  columns: { id: column.id(), user_id: column.references(User, { onDelete: "cascade" }), role: role().logged() },
  unique: [["user_id"]],
});
