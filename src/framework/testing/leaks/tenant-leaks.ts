import type { Key } from "#framework/container";
import { Features } from "#framework/features";
import { Throttle } from "#framework/http";
import type { Model } from "#framework/orm";
import { Outbound, OutboundAnswer } from "#framework/outbound";
import type { TestApp } from "../test-app.ts";
import { tryCachedValues } from "./cached.ts";
import { tryJobs } from "./jobs.ts";
import { tryRoles } from "./roles/try-roles.ts";
import { tryIdsInInput, tryOtherPaths, trySearches, tryTenantPaths } from "./routes.ts";
import { changedTables, Scene } from "./scene.ts";
import { tryAsViewer } from "./viewer.ts";

/**
 * Fills one tenant with rows, and tries to reach them through every route and job: as a stranger, as another tenant's
 * owner by session, token and API key, and as its own viewer. Then tries, as each role, to reach the rows and fields that the
 * access rules hide from it. Gives what got through. Call it on an app that has just been started.
 */
export async function findTenantLeaks(
  app: TestApp,
  models: readonly Model[],
): Promise<{ leaks: string[]; requests: number }> {
  // A rate limit that had been reached would hide all that is behind it.
  using _limits = replacing(app.make(Throttle), "limit", async () => {});
  // Its samples have addresses, which a feature may take for a customer's.
  const outbound = madeIfBound(app, Outbound);
  using _calls = outbound && replacing(outbound, "send", async () => new OutboundAnswer(200));
  const scene = await Scene.set(app, models);
  const before = await scene.stored(scene.victim);
  // These need an intruder who has no rows yet, and a victim who has done nothing.
  for (const step of [trySearches, tryJobs, tryOtherPaths, tryTenantPaths]) await step(scene);
  const isChanged = changedTables(before, await scene.stored(scene.victim)).length > 0;
  if (isChanged && ![...scene.leaks].some((leak) => leak.includes(" changed ")))
    scene.leaks.add("The first tenant's rows were changed");
  for (const step of [tryCachedValues, tryIdsInInput]) await step(scene);
  const features = madeIfBound(app, Features);
  await tryAsViewer(scene, features);
  await tryRoles(scene, features);

  const { leaks, doubts, warnings, requests } = scene;
  for (const warning of warnings) process.emitWarning(`This may be a leak: ${warning}.`);
  // An app from before feature folders passed without the doubts, and an upgrade must not fail it for one.
  if (features) return { leaks: [...leaks, ...doubts], requests };
  for (const doubt of doubts) process.emitWarning(`This may be a leak: ${doubt}.`);
  return { leaks: [...leaks], requests };
}

function madeIfBound<T>(app: TestApp, key: Key<T>): T | undefined {
  try {
    return app.make(key);
  } catch {
    return undefined;
  }
}

/** Gives one of this app's services another method, until the result is disposed of. */
function replacing<T extends object, Name extends keyof T>(service: T, name: Name, method: T[Name]): Disposable {
  const original = service[name];
  service[name] = method;
  return { [Symbol.dispose]: () => Object.assign(service, { [name]: original }) };
}
