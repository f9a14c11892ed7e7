import { AuditEntry, Membership, Team, WorkspaceLock, Workspaces } from "#framework/accounts";
import { ApiKey } from "#framework/auth";
import { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { type Model, TenantRepository } from "#framework/orm";
import { bodiesOf, hasStep, isInTenant, isStock, namesUser, pathsOf, searchOf } from "./inputs.ts";
import { changedTables, type Scene, takesToken, withSession } from "./scene.ts";

/** If the app has viewers, makes one of the author of all the victim's rows, who then tries every write. */
export async function tryAsViewer(scene: Scene, features: Features | undefined): Promise<void> {
  const { app, victim, ids } = scene;
  const { tenant, user } = victim;
  const workspaces = app.make(Workspaces);
  const viewer = workspaces.roles.names.find((name: string) => name === "viewer");
  if (!viewer) return;
  const { user: owner } = await app.createWorkspace();
  await workspaces.addMember(tenant, owner, "owner");
  await app.make(Team).changeRole(tenant, owner, user.id, viewer);
  const granted = workspaces.roles.of(viewer).filter((name) => !name.endsWith(".read"));
  const session = await withSession("a viewer", await app.signInAs(user));
  const bearer = { name: "a viewer", client: app.client(), headers: await app.bearerFor(user) };
  const own = new TenantRepository(app.make(Database), Membership).forTenant(tenant).query().where("user_id", user.id);
  const theirs = scene.models.filter(({ columns }) =>
    Object.values(columns).some(({ behaviour }) => behaviour.target === Membership),
  );

  let before = await scene.stored(victim);
  for (const route of scene.routes.filter((each) => each.method !== "GET" && isInTenant(each))) {
    // The app has given viewers this one on purpose.
    if (route.steps.some(({ name }) => granted.includes(name.replace("can:", "")))) continue;
    // Some stock routes leave it to the access rules, and so name no permission.
    const { permissions = {} } = features?.list.find(({ name }) => name === route.feature) ?? {};
    if (isStock(route) && granted.some((name) => name in permissions)) continue;
    // Anyone at all may use this one, as they may a public form.
    if (hasStep(route, "outsider")) continue;
    // A union's shapes are different actions, so a 403 for one says nothing about the next.
    const isUnion = bodiesOf(route, [{}]).length > 1;
    const bodies = bodiesOf(route, [{ text: "Changed" }, { whole: true }, ...ids.map((id) => ({ id }))]);
    for (const path of pathsOf(route, tenant.id, ids, namesUser(route) ? owner.id : undefined)) {
      for (const json of bodies) {
        const { status } = await scene.send(route, path + searchOf(route), takesToken(route) ? bearer : session, json);
        if (status === 403 && !isUnion) break;
      }
    }
    await scene.runJobs();
    const [after, hasLeft] = [await scene.stored(victim), !(await own.exists())];
    // An export is recorded, a lock has a row, and anyone may leave, with their keys and what else hangs from their membership.
    const allowed: readonly Model[] = [AuditEntry, WorkspaceLock, ...(hasLeft ? [Membership, ApiKey, ...theirs] : [])];
    const changed = changedTables(before, after).filter((table) => !allowed.some((model) => model.table === table));
    if (changed.length > 0)
      scene.leaks.add(`${route.method} ${route.pattern} let a viewer change ${changed.join(", ")}`);
    if (hasLeft) await workspaces.addMember(tenant, user, viewer);
    before = hasLeft ? await scene.stored(victim) : after;
  }
}
