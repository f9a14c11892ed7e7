import { Workspaces } from "#framework/accounts";
import { Database } from "#framework/database";
import { ConflictError } from "#framework/errors";
import type { Features } from "#framework/features";
import type { DescribedRoute } from "#framework/http";
import type { Model } from "#framework/orm";
import { accessOf } from "#framework/records";
import { isStock } from "../inputs.ts";
import type { Scene } from "../scene.ts";
import { guardedAmong } from "./guarded.ts";
import { hasClosedFields, hidesAnything, type Rules } from "./hidden.ts";
import { type Member, membersOf } from "./members.ts";
import { allRows, plant } from "./plant.ts";
import { tryListsByHiddenFields } from "./probes.ts";
import { tryAccountExport, tryReads, tryWebhooks } from "./reads.ts";
import { mayTry, modelsOf } from "./targets.ts";
import { Visit } from "./visit.ts";
import { tryWrites } from "./writes.ts";

/** Tries, as each kind of member, to reach the rows and fields of their own workspace that are hidden from them. */
export async function tryRoles(scene: Scene, features: Features | undefined): Promise<void> {
  const { app } = scene;
  const rules = { db: app.make(Database), guarded: guardedAmong(scene.models, features), features };
  try {
    for (const member of membersOf(app.make(Workspaces).roles, rules.guarded))
      if (hidesAnything(rules, member)) await tryAs(scene, rules, member);
  } catch (error) {
    // An app with no `defineAccess` passed without this step, and an upgrade must not fail it.
    if (features && rules.guarded.some(({ isDeclared }) => isDeclared)) throw error;
    process.emitWarning(`The leak test could not try each role: ${Object(error).message}`);
  }
}

async function tryAs(scene: Scene, rules: Rules, member: Member): Promise<void> {
  const visit = await Visit.begin({ scene, rules, member, planted: await plant(scene, rules.guarded, member) });
  const isOf = (route: DescribedRoute, models: readonly Model[]): boolean =>
    modelsOf(visit, route).some((model) => models.includes(model));
  const routes = scene.routes.filter((route) => mayTry(visit, route) && (!member.only || isOf(route, member.only)));
  await visit.inspectMail("The mail about new rows");
  await walk(visit, routes);

  // Where a member reaches only their own rows, it takes one of those to show a restricted field.
  const closed = rules.guarded.map(({ model }) => model).filter((model) => hasClosedFields(member, model));
  const before = visit.hidden;
  await makeAuthor(visit);
  const opened = closed.filter((model) =>
    visit.planted.ids.get(model)?.some((id) => before.secretIn(model, id) && !visit.hidden.secretIn(model, id)),
  );
  if (opened.length > 0)
    await walk(
      visit,
      routes.filter((route) => !isStock(route) || isOf(route, opened)),
    );
  await tryAccountExport(visit);
}

async function walk(visit: Visit, routes: readonly DescribedRoute[]): Promise<void> {
  await tryReads(visit, routes);
  await tryWebhooks(visit);
  await tryListsByHiddenFields(visit, routes);
  await tryWrites(visit, routes);
}

/** Makes the planted rows the member's own. */
async function makeAuthor(visit: Visit): Promise<void> {
  const { db, guarded } = visit.rules;
  const { tenant, user, ids } = visit.planted;
  for (const { model } of guarded) {
    const { author, owner } = accessOf(model);
    const values = Object.fromEntries([author ?? [], owner ?? []].flat().map((column) => [column, user.id]));
    // A key may allow each person one row, which they may have made by now.
    if (author || owner)
      await allRows(db, tenant, model)
        .whereIn("id", ids.get(model) ?? [])
        .update(values)
        .catch((error) => (error instanceof ConflictError ? 0 : Promise.reject(error)));
  }
  await visit.refresh();
}
