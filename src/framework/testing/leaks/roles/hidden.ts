import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { type Actor, accessOf, allowedByRule, leavesEveryRow, mayRead } from "#framework/records";
import { type Guarded, specsOf } from "./guarded.ts";
import { allRows, type Row } from "./plant.ts";

type Holding = Pick<Actor, "permissions">;

/** What the rules are read from. */
export interface Rules {
  db: Database;
  guarded: readonly Guarded[];
  features: Features | undefined;
}

/** What a finding is about, such as `a hidden row of projects`. */
export interface Secret {
  name: string;
  isDeclared: boolean;
}

const lacks = ({ permissions }: Holding, name: string | undefined): boolean =>
  name !== undefined && !permissions.has(name);

export const isUnreadable = (member: Holding, model: Model, field = ""): boolean =>
  lacks(member, fieldsOf(model)[field]?.spec.restricted?.read);

export const isUnwritable = (member: Holding, model: Model, field: string): boolean =>
  isUnreadable(member, model, field) || lacks(member, fieldsOf(model)[field]?.spec.restricted?.write);

export const hasClosedFields = (member: Holding, model: Model): boolean =>
  specsOf(model).some(([name]) => isUnwritable(member, model, name));

/** Whether these permissions leave any row or field closed, in any workspace. */
export function hidesAnything({ db, guarded, features }: Rules, member: Holding): boolean {
  return guarded.some(({ model, holder, links }) => {
    if (holder || links.length > 0) return false;
    const readsAll = features
      ? features.mayRead(member.permissions, model)
      : !lacks(member, accessOf(model).permissions?.read) && leavesEveryRow(() => db, member.permissions, model);
    return !readsAll || hasClosedFields(member, model);
  });
}

/** A workspace's guarded rows at one moment, and which of them the access rules hide from one member. */
export class Hidden {
  readonly #rules: Rules;
  readonly #actor: Actor;
  readonly #rows = new Map<Model, Map<unknown, Row>>();
  /** By a model's own permission and rule, whatever its rows are under. */
  readonly #allowed = new Map<Model, Set<unknown>>();

  static async from(rules: Rules, actor: Actor): Promise<Hidden> {
    const { db, guarded, features } = rules;
    const hidden = new Hidden(rules, actor);
    for (const { model, holder, links } of guarded) {
      const all = allRows(db, actor.tenant, model);
      const rows = await all.orderBy("id").get();
      hidden.#rows.set(model, new Map(rows.map((row) => [row.id, row])));
      const { isDeclared, rows: rule } = accessOf(model);
      const isPart = holder !== undefined || links.length > 0;
      const reads =
        isPart || (isDeclared ? mayRead(actor, model) : features?.mayRead(actor.permissions, model, { own: true }));
      const allowed = !reads ? [] : rule === "all" ? rows : await allowedByRule({ db, actor }, model, all).get();
      hidden.#allowed.set(model, new Set(allowed.map(({ id }) => id)));
    }
    return hidden;
  }

  private constructor(rules: Rules, actor: Actor) {
    this.#rules = rules;
    this.#actor = actor;
  }

  rowsOf(model: Model): ReadonlyMap<unknown, Row> {
    return this.#rows.get(model) ?? new Map();
  }

  /** What a row is a part of, if the member may not see it. With a `column`, the same for one of its values. */
  secretIn(model: Model, id: unknown, column?: string): Secret | undefined {
    const [own, row] = [this.#rules.guarded.find((each) => each.model === model), this.rowsOf(model).get(id)];
    if (!own || !row) return undefined;
    const { isDeclared, holder, links, parents } = own;
    if (holder) return this.secretIn(holder.model, row[holder.key], holder.field);
    if (links.length > 0) {
      // A tag is known to whoever sees one record that has it.
      const uses = links.flatMap(([key, link]) =>
        [...this.rowsOf(link).values()].filter((use) => use[key] === id).map((use) => this.secretIn(link, use.id)),
      );
      return uses.every(Boolean) ? uses[0] : undefined;
    }
    if (!this.#allowed.get(model)?.has(id) || parents.some(([key, parent]) => this.secretIn(parent, row[key])))
      return { name: `a hidden row of ${model.table}`, isDeclared };
    return isUnreadable(this.#actor, model, column) ? fieldSecret(model, String(column)) : undefined;
  }
}

export const fieldSecret = (model: Model, field: string): Secret => ({
  name: `the restricted field ${model.table}.${field}`,
  isDeclared: accessOf(model).isDeclared,
});
