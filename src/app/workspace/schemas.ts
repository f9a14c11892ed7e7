import { z } from "zod";
import { newPassword, type Role, type Roles } from "#framework/accounts";
import { emailAddress, singleLine } from "#framework/validation";
import { browserTimeZone } from "../accounts/schemas.ts";
import { RANKS, USUAL_ROLE } from "./roles.ts";

const permissionList = ({ permissions }: Roles) => z.array(z.enum(Object.keys(permissions)));

export const PageQuery = z.object({ page: z.int().min(1).default(1) });
export type PageQuery = z.output<typeof PageQuery>;

export const NameInput = z.object({ name: singleLine(100) });
export type NameInput = z.output<typeof NameInput>;

export const RoleInput = z.object({ role: z.enum(RANKS) });
export type RoleInput = z.output<typeof RoleInput>;

export const InvitationInput = z.object({ email: emailAddress(), role: z.enum(RANKS).default(USUAL_ROLE) });
export type InvitationInput = z.output<typeof InvitationInput>;

export const NewMemberInput = z.object({
  token: z.string(),
  name: singleLine(100),
  password: newPassword(),
  time_zone: browserTimeZone,
});
export type NewMemberInput = z.output<typeof NewMemberInput>;

/** A list for each role. A form sends nothing for one with no box ticked, so `shown_roles` names those that it shows. */
export const permissionsInput = (roles: Roles): z.ZodType<PermissionsInput> =>
  z
    .object({
      ...Object.fromEntries(RANKS.slice(1).map((role) => [role, permissionList(roles).optional()])),
      shown_roles: z.array(z.string()).default(["admin", "member"]),
      shows_members_read: z.boolean().default(false),
    })
    .transform(({ shown_roles, ...lists }) => ({
      ...Object.fromEntries(shown_roles.map((role) => [role, []])),
      ...lists,
    }));
export type PermissionsInput = Partial<Record<Role, string[]>> & { shows_members_read?: boolean };

export const TwoFactorRuleInput = z.object({ required: z.boolean() });
export type TwoFactorRuleInput = z.output<typeof TwoFactorRuleInput>;

export const DeletionInput = z.object({ confirmation: z.string().trim() });
export type DeletionInput = z.output<typeof DeletionInput>;

export const apiKeyInput = (roles: Roles) =>
  z.object({
    name: singleLine(100),
    scopes: permissionList(roles).min(1),
    days: z.int().min(1).max(3650).optional(),
  });
export type ApiKeyInput = z.output<ReturnType<typeof apiKeyInput>>;
