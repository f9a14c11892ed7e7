import type { DescribedRoute } from "#framework/http";
import { hasStep, isInTenant, isStock, paramsOf, sampleOf } from "../inputs.ts";
import { specsOf } from "./guarded.ts";
import { PREFIX } from "./markers.ts";
import { idsFor, isSensitive, modelsOf, pathsFor } from "./targets.ts";
import { nameOf, type Visit } from "./visit.ts";

type Params = Record<string, unknown>;

/** A query string with what the route demands and these, with its `?`. */
export function searchWith({ query }: DescribedRoute, params: Params = {}): string {
  const pairs = Object.entries({ ...sampleOf(query), ...params }).map(([name, value]): [string, string] => [
    name,
    String(value),
  ]);
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "";
}

/** The query strings that could bring other rows or other fields than the plain address does. */
function variantsOf(visit: Visit, route: DescribedRoute): Params[] {
  // It is narrowed by the same code as its list.
  if (isStock(route) && route.pattern.endsWith("/export"))
    return [{ format: "xlsx" }, ...(paramsOf(route).has("deleted") ? [{ deleted: true }] : [])];
  const [params, usual] = [paramsOf(route), sampleOf(route.query) ?? {}];
  const changed = (sample: Params = {}): Params[] =>
    Object.entries(sample).flatMap(([name, value]) =>
      String(value) === String(usual[name]) ? [] : [{ [name]: value }],
    );
  const listed = [...params].flatMap(([name, values]) => {
    // An order shows no other rows, and any one filter goes the same way as the rest.
    const tried = name === "format" || !isStock(route) ? values.slice(0, 8) : values.slice(0, 1);
    return tried.filter((value) => value !== "csv" && value !== "flat").map((value) => ({ [name]: value }));
  });
  const variants = [
    ...changed(sampleOf(route.query, { text: PREFIX })),
    ...idsFor(visit, route).flatMap((id) => changed(sampleOf(route.query, { id }))),
    ...changed(sampleOf(route.query, { whole: true })).filter((each) => Object.values(each)[0] === true),
    ...listed,
  ];
  // These two read their query strings without a schema.
  const references = modelsOf(visit, route).flatMap((model) =>
    specsOf(model).flatMap(([name, spec]) => {
      const inLines = Object.entries(spec.fields ?? {}).filter(([, line]) => line.spec.target);
      return spec.target || spec.type === "many" ? [name] : inLines.map(([inner]) => `${name}.${inner}`);
    }),
  );
  if (route.pattern.endsWith("/choices")) return references.flatMap((field) => [{ field }, { field, q: PREFIX }]);
  if (route.pattern.endsWith("/new") && references.length > 0)
    variants.push(...idsFor(visit, route).map((id) => Object.fromEntries(references.map((name) => [name, id]))));
  return variants;
}

/** Whether a member can open it, and it could show a workspace's rows. */
const isReadable = (route: DescribedRoute): boolean =>
  route.method === "GET" &&
  (isInTenant(route) || (hasStep(route, "signedIn", "token") && !hasStep(route, "confirmed") && !isStock(route)));

/** Opens every page, list, export and picker. */
export async function tryReads(visit: Visit, routes: readonly DescribedRoute[]): Promise<void> {
  for (const route of routes.filter(isReadable)) {
    // The ids in these are those of an import or a bulk run, and the member has none.
    if (isStock(route) && /\/(import|bulk)(\/\{.*)?$/.test(route.pattern)) continue;
    const variants = isSensitive(visit, route) ? variantsOf(visit, route) : [];
    for (const path of pathsFor(visit, route)) {
      for (const params of [undefined, ...variants]) {
        const search = searchWith(route, params);
        const { status, text } = await visit.send(route, path + search);
        visit.inspect(nameOf(route), text, search);
        // A hand-written route may refuse the plain address for an id in its query string.
        if (!params && isStock(route) && (status === 403 || status === 404)) break;
      }
    }
    if (!isStock(route)) await visit.inspectMail(`The mail from ${nameOf(route)}`);
  }
}

/** Downloads the member's own data, which is asked for outside the workspace. */
export async function tryAccountExport(visit: Visit): Promise<void> {
  const route = visit.scene.routes.find(({ name }) => name === "account.export");
  if (route) visit.inspect(nameOf(route), (await visit.send(route, route.pattern)).text);
}

/** Reads each published record as it would be sent to an endpoint that the member had made. */
export async function tryWebhooks(visit: Visit): Promise<void> {
  const { rules, actor, planted } = visit;
  for (const { model, type, read } of rules.features?.published ?? []) {
    if (!rules.features?.mayRead(actor.permissions, model, { own: true })) continue;
    for (const id of planted.ids.get(model) ?? [])
      visit.inspect(`The webhook ${type}.updated`, JSON.stringify((await read(actor, Number(id))) ?? {}));
  }
}
