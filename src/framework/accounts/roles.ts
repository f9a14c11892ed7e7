import { didYouMean, UsageError } from "#framework/errors";
import type { Role } from "./models.ts";

const BUILT_IN = {
  "members.manage": "Invite and remove members, and change their roles",
  "workspace.rename": "Rename the workspace",
  "api_keys.manage": "Create and revoke API keys",
};

/** Seeing who the members are. In an app that doesn't declare it, every member may. @internal */
export const MEMBERS_READ = "members.read";

interface RoleDefinition {
  /** A lower role. It holds that one's permissions too, whatever a workspace makes of them. */
  inherits?: Role;
  /** Names, or wildcards: `notes.*`, `*`. */
  permissions: readonly string[];
}

type OwnRoles = { roles: Record<Exclude<Role, "owner">, RoleDefinition> };
type UsualRoles = { admin: RoleDefinition; member: RoleDefinition };

/** What a tenant has changed: a role's own permissions, in place of the app's. */
export type RoleOverrides = Partial<Record<Role, readonly string[]>>;

/** Whether a name or a wildcard stands for this permission. */
export const matches = (pattern: string, name: string): boolean =>
  pattern === name || pattern === "*" || (pattern.endsWith(".*") && name.startsWith(pattern.slice(0, -1)));

/** The app's permissions, and which of them each role holds. An owner always holds them all. */
export class Roles {
  /** Every permission, with its description. */
  readonly permissions: Readonly<Record<string, string>>;
  /** Highest first, from `owner`. */
  readonly names: readonly Role[];
  readonly #definitions: ReadonlyMap<string, RoleDefinition>;

  /** `roles` are those below the owner, highest first. An app that names none gives `admin` and `member` instead. */
  constructor(options: { permissions: Record<string, string> } & (OwnRoles | UsualRoles)) {
    const { permissions } = options;
    const roles = "roles" in options ? options.roles : { admin: options.admin, member: options.member };
    // The app's are spread twice: first for their place in the list, last so that its descriptions stay.
    this.permissions = { ...permissions, ...BUILT_IN, ...permissions };
    this.#definitions = new Map<string, RoleDefinition>([["owner", { permissions: ["*"] }], ...Object.entries(roles)]);
    // They are the keys of a record of roles.
    this.names = [...this.#definitions.keys()] as Role[];
    if ("owner" in roles || this.names.length < 2 || !this.names.every((name) => /^[a-z][a-z0-9_]{0,63}$/.test(name))) {
      const fix = "Name at least one, in lower case, and leave out the owner, who is always the highest.";
      throw new UsageError("BAD_ROLE", `The roles can't be [${Object.keys(roles).join(", ")}].`, fix);
    }
    for (const [rank, [role, { inherits, permissions: patterns }]] of [...this.#definitions].entries()) {
      for (const pattern of patterns) this.check(pattern);
      if (inherits && this.names.indexOf(inherits) <= rank)
        throw new UsageError(
          "BAD_ROLE",
          `The role ${role} can't inherit from ${inherits}.`,
          "Inherit from a lower role.",
        );
    }
  }

  /** The permissions that these names and wildcards stand for. */
  expand(patterns: readonly string[]): string[] {
    return Object.keys(this.permissions).filter((name) => patterns.some((pattern) => matches(pattern, name)));
  }

  /** A role's permissions, those that it inherits included. A role that the app no longer has holds none. */
  of(role: Role, overrides: RoleOverrides = {}): string[] {
    const permissions = this.#definitions.get(role)?.permissions;
    if (!permissions) return [];
    const held = this.expand([
      ...((role !== "owner" && overrides[role]) || permissions),
      ...this.inheritedBy(role, overrides),
    ]);
    // Members are managed on the page that lists them.
    return held.includes("members.manage") ? this.expand([...held, MEMBERS_READ]) : held;
  }

  inheritedBy(role: Role, overrides: RoleOverrides = {}): string[] {
    const inherits = this.#definitions.get(role)?.inherits;
    return inherits ? this.of(inherits, overrides) : [];
  }

  /** What the app gives a role itself, without what it inherits. @internal */
  defaultsOf(role: Role): string[] {
    return this.expand(this.#definitions.get(role)?.permissions ?? []);
  }

  /** Throws unless the app has this role. @internal */
  checkRole(role: string): void {
    if (this.#definitions.has(role)) return;
    throw new UsageError("UNKNOWN_ROLE", `There is no role "${role}".`, `The roles are: ${this.names.join(", ")}.`);
  }

  /** Throws if a name or wildcard stands for nothing, which is how a misspelt one is caught at boot. */
  check(pattern: string): void {
    if (this.expand([pattern]).length > 0) return;
    const fix = `${didYouMean(pattern, Object.keys(this.permissions))}A feature lists its permissions in its feature.ts.`;
    throw new UsageError("UNKNOWN_PERMISSION", `There is no permission "${pattern}".`, fix);
  }
}
