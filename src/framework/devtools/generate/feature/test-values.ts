import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { MadeField } from "../models/field-source.ts";
import type { Values } from "../stubs.ts";
import type { FeatureRequest, Shape } from "./shape.ts";

const parentOf = (model: Model): Model | undefined =>
  Object(Object.values(fieldsOf(model)).find(({ spec }) => spec.type === "parent")?.spec).target;

/** A model, and those that its rows are under. */
const lineage = (model: Model | undefined): Model[] => (model ? [model, ...lineage(parentOf(model))] : []);

/** What the generated tests need to know, so that they cover each option that was used. `holds` tells what members may do. */
export function testValues(
  shape: Shape,
  { access, scope }: FeatureRequest,
  holds: (permission: string) => boolean,
): Values {
  const { fields, lineFields, parent, own } = shape;
  const named = (wanted: (made: MadeField) => unknown): string | false => fields.find(wanted)?.name ?? false;
  const isForeign = ({ target, value }: MadeField): boolean =>
    value.spec.type === "member" ||
    (value.spec.type !== "parent" && Boolean(target?.model.tenant || target?.model.display?.own));
  const references = [
    ...fields.filter(isForeign).map(({ name }) => name),
    ...lineFields.filter(isForeign).map(({ name }) => `lines.${name}`),
  ];
  const above = lineage(parent?.target.model).flatMap(({ display }) => display ?? []);
  const isForbidden = scope !== "user" && above.some(({ name }) => !holds(`${name}.read`));
  const isHidden = own !== undefined || above.some((display) => display.own);
  const [reachTitle, memberStatuses] =
    isForbidden || access === "admin"
      ? ["only admins reach it", "[403, 403]"]
      : isHidden
        ? [
            scope === "user" ? "nobody else reaches it" : "a member reaches only their own, and an admin all",
            "[404, 404]",
          ]
        : ["a member can't delete someone else's", "[200, 403]"];
  const isSingle = scope === "single";
  return {
    typedField: named(({ value }) => value.spec.input),
    searched: named(({ value }) => value.spec.searched),
    references: references.length > 0 && JSON.stringify(references),
    uniqueField:
      !isSingle &&
      named(
        ({ value, target }) =>
          value.spec.unique && value.spec.input && (target || !value.spec.target || value.spec.type === "member"),
      ),
    sequence: named(({ value }) => value.spec.type === "sequence"),
    tree: !isSingle && named(({ value }) => typeof value.spec.target === "string"),
    totalled:
      !named(({ name }) => name === "total") &&
      (fields.find(({ value }) => value.spec.total)?.value.spec.total?.price ?? false),
    reachTitle: scope === "user" ? reachTitle : `${reachTitle}, and another workspace can't see it`,
    memberStatuses,
  };
}
