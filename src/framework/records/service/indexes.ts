import { hasIndexOn, type Model } from "#framework/orm";

/** Whether an index gives a list's rows in this order. Text and references go by a key that none has. */
export function isIndexedSort(model: Model, sort = "-id"): boolean {
  const name = sort.replace(/^-/, "");
  const { type, references } = model.columns[name]?.spec ?? {};
  return name === "id" || (!references && type !== "string" && type !== "text" && hasIndexOn(model, name));
}
