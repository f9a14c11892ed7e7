import { Workspaces } from "#framework/accounts";
import type { DescribedRoute } from "#framework/http";
import type { Model } from "#framework/orm";
import { isStock, namesUser, pathsOf } from "../inputs.ts";
import { referencesOf } from "./guarded.ts";
import { hasClosedFields } from "./hidden.ts";
import type { Visit } from "./visit.ts";

// Which routes and ids are worth a request. A hand-written route could read anything, so it gets every id and input. A
// stock route reads only its own records and what they refer to.

/** Whether a route's guards could let the member in. One that is open to outsiders is public on purpose. */
export function mayTry({ scene, member }: Visit, { steps }: DescribedRoute): boolean {
  const { permissions: all } = scene.app.make(Workspaces).roles;
  const isLacking = (name: string): boolean => Object.hasOwn(all, name) && !member.permissions.has(name);
  return !steps.some(
    ({ name }) =>
      /^(outsider|operator|role:owner)$/.test(name) || (name.startsWith("can:") && isLacking(name.slice(4))),
  );
}

const allModels = ({ rules }: Visit): Model[] => rules.guarded.map(({ model }) => model);

/** The guarded models of a route's feature. */
export function modelsOf(visit: Visit, { feature }: DescribedRoute): Model[] {
  const { features } = visit.rules;
  const own = features?.list.find(({ name }) => name === feature)?.models ?? [];
  return allModels(visit).filter((model) => !features || own.includes(model));
}

/** The models whose ids a route may take. */
function modelsNear(visit: Visit, route: DescribedRoute): Model[] {
  if (!isStock(route)) return allModels(visit);
  const own = modelsOf(visit, route);
  return [...own, ...own.flatMap((model) => referencesOf(model, allModels(visit)).map(([, other]) => other))];
}

/** Whether a route is near anything that is closed to the member. */
export function isSensitive(visit: Visit, route: DescribedRoute): boolean {
  const { member, planted, hidden } = visit;
  return (
    !isStock(route) ||
    modelsOf(visit, route).some((model) => hasClosedFields(member, model)) ||
    modelsNear(visit, route).some((model) => planted.ids.get(model)?.some((id) => hidden.secretIn(model, id)))
  );
}

/** With an `index`, only those of each model's first row or second. */
export function idsFor(visit: Visit, route: DescribedRoute, index?: number): string[] {
  const ids = modelsNear(visit, route).flatMap((model) =>
    (visit.planted.ids.get(model) ?? []).filter((_, place) => place === (index ?? place)),
  );
  return [...new Set(ids.map(String))];
}

export function pathsFor(visit: Visit, route: DescribedRoute): string[] {
  const { tenant, user } = visit.planted;
  const paths = (index?: number): string[] =>
    pathsOf(route, tenant.id, idsFor(visit, route, index), namesUser(route) ? user.id : undefined);
  if (!isStock(route)) return paths();
  // The second row is the deleted one, and a child's is under its parent's.
  if (/\/(restore|purge)$/.test(route.pattern)) return paths(1);
  const isDeleted = modelsOf(visit, route).some(({ deletedAt }) => deletedAt);
  return [...new Set([...paths(0), ...(isDeleted ? [] : paths(1))])];
}
