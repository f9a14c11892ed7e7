import type { DescribedRoute } from "#framework/http";
import type { Model } from "#framework/orm";
import { isStock, paramsOf } from "../inputs.ts";
import { specsOf } from "./guarded.ts";
import { fieldSecret, isUnreadable } from "./hidden.ts";
import { allRows, type Row } from "./plant.ts";
import { searchWith } from "./reads.ts";
import { modelsOf, pathsFor } from "./targets.ts";
import { nameOf, type Visit } from "./visit.ts";

/**
 * Finds a field that is never shown, but that a list searches, sorts or filters by. It swaps the field's values between
 * two rows that the member sees. That must make no difference to which rows they get, or to their order.
 */
export async function tryListsByHiddenFields(visit: Visit, routes: readonly DescribedRoute[]): Promise<void> {
  const { rules, planted, member } = visit;
  for (const { model } of rules.guarded) {
    const fields = specsOf(model).filter(
      ([name, { column, upload }]) => column && !upload && isUnreadable(member, model, name),
    );
    const [first, second] = (planted.ids.get(model) ?? []).map((id) => visit.hidden.rowsOf(model).get(id));
    if (fields.length === 0 || !first || !second || visit.hidden.secretIn(model, first.id)) continue;
    const lists = routes.filter(
      (route) =>
        route.method === "GET" && route.query && !isStockAside(route) && modelsOf(visit, route).includes(model),
    );
    const set = (row: Row, values: Record<string, unknown>): Promise<number> =>
      allRows(rules.db, planted.tenant, model)
        .where("id", row.id)
        .update({ ...values, ...keptTime(row) });

    const trashed = second[model.deletedAt ?? ""]
      ? allRows(rules.db, planted.tenant, model).where("id", second.id)
      : undefined;
    await trashed?.restore();
    for (const [name, { column, unique }] of fields) {
      if (unique && !column?.spec.nullable) continue;
      async function give(one: Row, other: Row): Promise<void> {
        if (unique) await set(other, { [name]: null });
        await set(one, { [name]: first?.[name] });
        await set(other, { [name]: second?.[name] });
      }
      const asked = lists.flatMap((route) => searchesBy(route, name, first[name]).map((search) => ({ route, search })));
      const before = await rowsGiven(visit, model, asked);
      await give(second, first);
      const after = await rowsGiven(visit, model, asked);
      await give(first, second);
      const secret = fieldSecret(model, name);
      for (const [place, { route, search }] of asked.entries()) {
        if (before[place] !== after[place])
          visit.report(nameOf(route), `chose or ordered rows by ${secret.name} for ${member.name}`, secret, search);
      }
    }
    await trashed?.delete();
    await visit.refresh();
  }
}

// These are narrowed by the same code as their list.
const isStockAside = (route: DescribedRoute): boolean =>
  isStock(route) && /\/(export|bulk|history)$/.test(route.pattern);

// A list may be ordered by this.
const keptTime = ({ updated_at }: Row): object => (updated_at ? { updated_at } : {});

function searchesBy(route: DescribedRoute, field: string, value: unknown): string[] {
  const text = value instanceof Date ? value.toISOString().slice(0, 10) : String(value);
  return [...paramsOf(route)].flatMap(([name, values]) => {
    if (values.includes(field)) return [searchWith(route, { [name]: field })];
    const isFilter = name === "q" || name === field || name === `${field}_to`;
    return isFilter && value !== null ? [searchWith(route, { [name]: text })] : [];
  });
}

/** For each request, the model's rows that its answers have, in order. They are told by the markers that the member may see. */
async function rowsGiven(
  visit: Visit,
  model: Model,
  asked: readonly { route: DescribedRoute; search: string }[],
): Promise<string[]> {
  const given: string[] = [];
  for (const { route, search } of asked) {
    const texts: string[] = [];
    for (const path of pathsFor(visit, route)) texts.push((await visit.send(route, path + search)).text);
    const shown = visit.planted.markers
      .in(texts.join())
      .filter((marker) => marker.model === model && !visit.secretOf(marker));
    given.push(shown.map(({ index }) => index).join());
  }
  return given;
}
