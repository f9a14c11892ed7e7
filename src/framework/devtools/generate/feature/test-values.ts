import { accessOf, lineageOf } from "#framework/records";
import type { MadeField } from "../models/field-source.ts";
import type { Values } from "../stubs.ts";
import type { FeatureRequest, Shape } from "./shape.ts";

/** A number whose year is the clock's, or that of the samples' dates. */
const numberSource = (text: string, usesClock: boolean): string =>
  usesClock
    ? `${JSON.stringify(text)}.replace("{year}", String(app.clock.now().getUTCFullYear()))`
    : JSON.stringify(text.replace("{year}", "2030"));

/** What the generated tests need to know, so that they cover each option that was used. `holds` tells what members may do. */
export function testValues(
  shape: Shape,
  { access, scope, edit, only }: FeatureRequest,
  holds: (permission: string) => boolean,
): Values {
  const { fields, lineFields, parent, own, wayToFrozen, product } = shape;
  const formatted = fields.find(({ value }) => value.spec.numbering?.format);
  const { format, year } = formatted?.value.spec.numbering ?? {};
  const usesClock = Boolean(format?.hasYear && !year);
  const named = (wanted: (made: MadeField) => unknown): string | false => fields.find(wanted)?.name ?? false;
  const isForeign = ({ target, value }: MadeField): boolean =>
    value.spec.type === "member" ||
    (value.spec.type !== "parent" && Boolean(target?.model.tenant || (target && accessOf(target.model).owner)));
  const references = [
    ...fields.filter(isForeign).map(({ name }) => name),
    ...lineFields.filter(isForeign).map(({ name }) => `lines.${name}`),
  ];
  const above = parent ? lineageOf(parent.target.model) : [];
  const isForbidden = scope !== "user" && above.some(({ permissions }) => permissions && !holds(permissions.read));
  const isHidden = own !== undefined || above.some(({ rows }) => rows !== "all");
  const [isSingle, never] = [scope === "single", edit === "never"];
  const [reachTitle, memberStatuses] =
    isForbidden || access === "admin"
      ? ["only admins reach it", "[403, 403]"]
      : isHidden
        ? [
            scope === "user" ? "nobody else reaches it" : "a member reaches only their own, and an admin all",
            "[404, 404]",
          ]
        : [never ? "members read it" : "a member can't delete someone else's", "[200, 403]"];
  const membersReach =
    !isForbidden && access !== "admin" && only !== "pages" && !above.some(({ rows }) => rows !== "all");
  return {
    typedField: named(({ value }) => value.spec.input && !value.spec.from),
    searched: named(({ value }) => value.spec.searched && value.spec.input),
    references: references.length > 0 && JSON.stringify(references),
    uniqueField:
      !isSingle &&
      !never &&
      named(
        ({ value, target }) =>
          value.spec.unique && value.spec.input && (target || !value.spec.target || value.spec.type === "member"),
      ),
    sequence: named(({ value }) => value.spec.type === "sequence" && !value.spec.numbering?.format),
    formatted: formatted?.name ?? false,
    usesClock,
    firstNumbers: `[${[1, 2].map((count) => numberSource(format?.write({ year: "{year}", count }) ?? "", usesClock))}]`,
    frozen: wayToFrozen !== undefined && JSON.stringify(wayToFrozen),
    tree: !isSingle && !never && named(({ value }) => typeof value.spec.target === "string"),
    totalled: named(({ value }) => value.spec.formula) && (product?.price ?? false),
    reachTitle: scope === "user" ? reachTitle : `${reachTitle}, and another workspace can't see it`,
    memberStatuses: never ? memberStatuses.replace(/\d+\]/, "405]") : memberStatuses,
    editOwn: edit === "own" && only !== "pages",
    shared: access === "shared" && membersReach,
    privateFields: membersReach && !own && !isSingle && fields.some(({ value }) => value.spec.restricted),
  };
}
