import type { FeatureRequest, Shape } from "./shape.ts";

/** The rights that a feature has a permission for. A moderator has nothing to do where no row is hidden or deleted. */
export function rightsOf({ scope, edit }: FeatureRequest, { own, fields }: Shape): string[] {
  if (scope === "user") return [];
  const moderates = scope !== "single" && (edit !== "never" || own !== undefined);
  const hasPrivate = fields.some(({ value }) => value.spec.restricted);
  return ["read", "write", ...(moderates ? ["moderate"] : []), ...(hasPrivate ? ["private"] : [])];
}

/** The properties of a feature's `defineAccess`, as source. */
export function accessSource(request: FeatureRequest, shape: Shape, table: string): string {
  const { scope, edit } = request;
  const { own, people, moveTargets, shares } = shape;
  const listed = (pairs: [string, string][]): string =>
    `{ ${pairs.map(([key, value]) => `${key}: "${value}"`).join(", ")} }`;
  const permissions = rightsOf(request, shape).filter((right) => right !== "private");
  const deletes =
    scope === "single" || edit === "never" ? "nobody" : scope === "user" ? "anyone" : "author or moderator";
  const choice =
    '// "anyone" includes the author. For an approval, which nobody should give themselves, write "other moderator".';
  return [
    permissions.length > 0 && `permissions: ${listed(permissions.map((right) => [right, `${table}.${right}`]))},`,
    scope === "user" ? `owner: "${own}",` : `columns: ${listed(Object.entries(people))},`,
    `rows: "${own ? "own" : "all"}",`,
    shares && `shares: ${shares},`,
    `edit: "${edit === "own" ? "author" : edit === "never" ? "nobody" : "anyone"}",`,
    `delete: "${deletes}",`,
    moveTargets.length > 0 && scope !== "user" && choice,
    moveTargets.length > 0 && `move: ${listed(moveTargets.map((to) => [to, "anyone"]))},`,
  ]
    .filter(Boolean)
    .join("\n");
}
