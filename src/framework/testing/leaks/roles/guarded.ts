import { accountTables } from "#framework/accounts";
import { authTables } from "#framework/auth";
import type { Features } from "#framework/features";
import { type Fields, fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { accessOf } from "#framework/records";

export type TenantModel = Model<string, true>;
export type Spec = Fields[string]["spec"];

/** A record whose lines, links or shares another model holds. */
interface Holder {
  model: Model;
  /** The column that leads to the record. */
  key: string;
  /** The record's field, unless these are its shares. */
  field?: string;
}

/** A model whose rows can be hidden from a member. */
export interface Guarded {
  model: TenantModel;
  /** Whether its rules come from `defineAccess`, its own or its record's. The rules of any other are guessed. */
  isDeclared: boolean;
  holder?: Holder;
  /** For tags: the models that link records to them, each with its column. */
  links: [key: string, model: Model][];
  parents: [key: string, model: Model][];
}

export const specsOf = (model: Model): [name: string, spec: Spec][] =>
  Object.entries(fieldsOf(model)).map(([name, { spec }]) => [name, spec]);

/** The models that a model's columns refer to, each with its column. */
export const referencesOf = (model: Model, among: readonly Model[]): [key: string, model: Model][] =>
  Object.entries(model.columns).flatMap(([key, { behaviour }]) =>
    among.filter((other) => other === behaviour.target).map((other): [string, Model] => [key, other]),
  );

function holderOf(part: Model, models: readonly Model[]): Holder | undefined {
  for (const [key, model] of referencesOf(part, models)) {
    const [field] = specsOf(model).find(([, spec]) => spec.part?.() === part) ?? [];
    if (field || accessOf(model).shares === part) return { model, key, field };
  }
  return undefined;
}

/** The app's records, and the rows that belong to them. Without `features`, only those with `defineAccess`. */
export function guardedAmong(models: readonly TenantModel[], features: Features | undefined): Guarded[] {
  const ours: readonly Model[] = [...accountTables.models, ...authTables.models];
  const all = models.filter((model) => !ours.includes(model));
  const tagLinks = all.flatMap((model) =>
    specsOf(model).flatMap(([, spec]) => (spec.type === "tags" && spec.part?.()) || []),
  );

  function describe(model: TenantModel): Guarded | undefined {
    const { isDeclared, parent } = accessOf(model);
    const own: Guarded = { model, isDeclared, links: [], parents: parent ? [[parent.key, parent.model]] : [] };
    if (isDeclared) return own;
    const holder = holderOf(model, all);
    const links = model.display
      ? []
      : tagLinks.flatMap((link) => referencesOf(link, [model]).map(([key]): [string, Model] => [key, link]));
    const above = (holder ? [holder.model] : links.map(([, link]) => link)).map(described);
    if (above.length > 0)
      return above.every(Boolean)
        ? { ...own, holder, links, isDeclared: above.every((each) => each?.isDeclared) }
        : undefined;
    if (!features) return undefined;
    const parents = features.parentsOf(model).filter(([, each]) => described(each));
    const isRecord = model.display || Object.hasOwn(features.permissions, `${model.table}.read`);
    return isRecord || parents.length > 0 ? { ...own, parents } : undefined;
  }

  const known = new Map<Model, Guarded | undefined>();
  function described(model: Model): Guarded | undefined {
    const own = all.find((each) => each === model);
    // Noted first, since models may refer to each other in a circle.
    if (own && !known.has(model)) known.set(model, undefined).set(model, describe(own));
    return known.get(model);
  }
  return all.flatMap((model) => described(model) ?? []);
}
