import type { Model } from "#framework/orm";

/** Each model before those that it refers to. @internal */
export function childrenFirst<M extends Model>(models: M[]): M[] {
  const refersTo = (from: M, to: M): boolean =>
    from !== to && Object.values(from.columns).some(({ spec }) => spec.references?.table === to.table);
  const leaves = models.filter((model) => !models.some((other) => refersTo(other, model)));
  return leaves.length === 0
    ? models
    : [...leaves, ...childrenFirst(models.filter((model) => !leaves.includes(model)))];
}
