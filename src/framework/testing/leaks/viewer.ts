import { AuditEntry, Membership, Team, Workspaces } from "#framework/accounts";
import { ApiKey } from "#framework/auth";
import { Database } from "#framework/database";
import { type Model, TenantRepository } from "#framework/orm";
import { isInTenant, pathsOf, sampleOf, searchOf } from "./inputs.ts";
import { changedTables, type Scene, takesToken, withSession } from "./scene.ts";

/** If the app has viewers, makes one of the author of all the victim's rows, who then tries every write. */
export async function tryAsViewer(scene: Scene): Promise<void> {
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
    for (const path of pathsOf(route, tenant.id, ids)) {
      for (const wanted of route.body ? [{ text: "Changed" }, { whole: true }] : [{}]) {
        const { status } = await scene.send(
          route,
          path + searchOf(route),
          takesToken(route) ? bearer : session,
          sampleOf(route.body, wanted),
        );
        if (status === 403) break;
      }
    }
    await scene.runJobs();
    const [after, hasLeft] = [await scene.stored(victim), !(await own.exists())];
    // An export is recorded, and anyone may leave, with their keys and what else hangs from their membership.
    const allowed: readonly Model[] = hasLeft ? [AuditEntry, Membership, ApiKey, ...theirs] : [AuditEntry];
    const changed = changedTables(before, after).filter((table) => !allowed.some((model) => model.table === table));
    if (changed.length > 0)
      scene.leaks.add(`${route.method} ${route.pattern} let a viewer change ${changed.join(", ")}`);
    if (hasLeft) await workspaces.addMember(tenant, user, viewer);
    before = hasLeft ? await scene.stored(victim) : after;
  }
}
