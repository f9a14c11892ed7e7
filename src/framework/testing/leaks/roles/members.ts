import { MEMBERS_READ, type Role, type Roles } from "#framework/accounts";
import type { Model } from "#framework/orm";
import { accessOf, permissionsOf } from "#framework/records";
import { type Guarded, referencesOf } from "./guarded.ts";

// They open pages that gather every feature's records, and give no right to any record.
const GENERAL = ["activity.read", "webhooks.manage", MEMBERS_READ];

/** Someone to walk the app as. */
export interface Member {
  /** As a finding names them. */
  name: string;
  role: Role;
  permissions: ReadonlySet<string>;
  /** Whether their workspace's owner has changed the role to hold just these permissions. */
  isCustom?: boolean;
  /** If set, only the features of these models are walked. */
  only?: readonly Model[];
}

/** One member for each role below the owner, and two whose owner has taken away what every role holds by default. */
export function membersOf(roles: Roles, guarded: readonly Guarded[]): Member[] {
  const usual = roles.names
    .slice(1)
    .map((role) => ({ name: `the role ${role}`, role, permissions: new Set(roles.of(role)) }));
  const [role = "owner", models] = [roles.names.at(-1), guarded.map(({ model }) => model)];
  const custom = (name: string, permissions: string[], only?: Model[]): Member => ({
    name,
    role,
    permissions: new Set(roles.expand(permissions)),
    isCustom: true,
    only,
  });

  // An order shows its customer's name, which takes the right to read customers.
  const references = guarded.flatMap(({ model, isDeclared, holder, parents }) =>
    referencesOf(model, isDeclared ? models : [])
      .filter(([key, to]) => to !== model && key !== holder?.key && !parents.some(([own]) => own === key))
      .filter(([, to]) => accessOf(to).isDeclared)
      .map(([, to]) => ({ from: model, taken: accessOf(to).permissions?.read })),
  );
  const taken = [...new Set(references.map(({ taken }) => taken))];
  const kept = models.flatMap(permissionsOf).filter((name) => !taken.includes(name));
  return [
    ...usual,
    custom("a member with no right to any record", GENERAL),
    ...(taken.length > 0
      ? [
          custom(
            `a member without ${taken.join(", ")}`,
            kept,
            references.map(({ from }) => from),
          ),
        ]
      : []),
  ];
}
