import type { Role } from "#framework/accounts";

/** The app's roles that are nearest to the template's. */
export function ranksIn(names: readonly Role[]): Record<"admin" | "member" | "viewer", Role> {
  const [, second = "owner", third = second] = names;
  const named = (name: string): Role | undefined => names.find((each) => each === name);
  const member = named("member") ?? third;
  return { admin: named("admin") ?? second, member, viewer: named("viewer") ?? member };
}
