import { type Role, Roles } from "#framework/accounts";
import type { Features } from "#framework/features";
import { phrase, type Translator } from "#framework/i18n";

/** The app's roles, highest first. A new one, such as `guest: phrase("Guest")`, goes here and in `rolesOf`. */
const ROLE_NAMES = {
  owner: phrase("Owner"),
  admin: phrase("Admin"),
  member: phrase("Member"),
  viewer: phrase("Viewer"),
};

declare module "#framework/accounts" {
  interface AppRoles extends Record<keyof typeof ROLE_NAMES, true> {}
}

// An object's keys are its key type.
export const RANKS = Object.keys(ROLE_NAMES) as Role[];

/** What an invitation offers unless another role is chosen. */
export const USUAL_ROLE: Role = "member";

/** What each role may do by default, as the features say. An owner holds everything, and can change the rest. */
export const rolesOf = (features: Features): Roles =>
  new Roles({
    permissions: features.permissions,
    roles: {
      admin: { inherits: "member", permissions: features.heldBy("admin", RANKS) },
      // It inherits nothing, so that what a workspace has taken from its members stays taken.
      member: { permissions: features.heldBy("member", RANKS) },
      viewer: { permissions: features.heldBy("viewer", RANKS) },
    },
  });

/** A role that the app no longer has is shown as it is stored. */
export const roleName = (t: Translator, role: Role): string => (RANKS.includes(role) ? t(ROLE_NAMES[role]) : role);
