import type { Database } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import type { Model } from "#framework/orm";
import { accessOf, leavesEveryRow, permissionsOf } from "#framework/records";
import type { Feature } from "./feature.ts";

/** Who may read which of the features' models, by their permissions alone. */
export class Readers {
  readonly #features: readonly Feature[];
  readonly #models: readonly Model[];
  readonly #declared: readonly string[];
  readonly #db: () => Database;

  /** It refuses an access rule that names a permission which no feature has. */
  constructor(features: readonly Feature[], db: () => Database) {
    this.#features = features;
    this.#models = features.flatMap(({ models = [] }) => models);
    this.#declared = features.flatMap(({ permissions = {} }) => Object.keys(permissions));
    this.#db = db;
    for (const model of this.#models) {
      const unknown = permissionsOf(model).find((name) => !this.#declared.includes(name));
      if (unknown === undefined) continue;
      const fix = `${didYouMean(unknown, [...this.#declared])}A feature lists its permissions in its feature.ts.`;
      throw new UsageError(
        "UNKNOWN_PERMISSION",
        `The access of "${model.table}" names "${unknown}", which no feature has.`,
        fix,
      );
    }
  }

  /** Whether someone with these permissions may read every row of a model. With `own`, every row that its rule leaves them. */
  mayRead(permissions: ReadonlySet<string>, model: Model, own: boolean): boolean {
    const access = accessOf(model);
    const stated = this.#features
      .flatMap(({ audited = [] }) => audited)
      .find((each) => each.model === model)?.permission;
    const needed = access.isDeclared
      ? [access.permissions?.read ?? [], stated ?? []].flat()
      : [
          ...(stated ? [stated] : this.#guessed(model, "read")),
          ...(access.owner && !own ? this.#guessed(model, "moderate") : []),
        ];
    return (
      needed.every((name) => permissions.has(name)) &&
      (own || !access.isDeclared || leavesEveryRow(this.#db, permissions, model)) &&
      this.parentsOf(model).every(([, parent]) => this.mayRead(permissions, parent, own))
    );
  }

  /** The models whose rows this one's are reached through, each with its column. Without `defineAccess`, all whose delete cascades to it. */
  parentsOf(model: Model): [key: string, parent: Model][] {
    const { isDeclared, parent } = accessOf(model);
    if (isDeclared) return parent ? [[parent.key, parent.model]] : [];
    return Object.entries(model.columns).flatMap(([key, { spec, behaviour }]): [string, Model][] => {
      const above = this.#models.find((each) => each === behaviour.target && each !== model);
      return above && spec.references?.onDelete === "cascade" ? [[key, above]] : [];
    });
  }

  /**
   * What a model with no `defineAccess` takes: the permission that is named after it. If there is none, as after a
   * rename, it takes those of its feature that are named after no model, so that it is never left open by mistake.
   */
  #guessed(model: Model, right: "read" | "moderate"): readonly string[] {
    const prefixOf = ({ display, table }: Model): string => `${display?.name ?? table}.`;
    if (this.#declared.includes(prefixOf(model) + right)) return [prefixOf(model) + right];
    const feature = this.#features.find(({ models }) => models?.includes(model));
    if (!feature || !model.tenant || (!model.display && this.parentsOf(model).length > 0)) return [];
    const own = Object.keys(feature.permissions ?? {});
    const others = this.#models.filter((each) => each !== model);
    const unclaimed = own.filter((name) => !others.some((other) => name.startsWith(prefixOf(other))));
    const alike = (names: string[]): string[] => names.filter((name) => name.endsWith(`.${right}`));
    const candidates = [alike(unclaimed), unclaimed, model.display ? this.#declared : alike(own)];
    return candidates.find((names) => names.length > 0) ?? [];
  }
}
