import { Tenant, User } from "#framework/accounts";
import type { Guards, SessionRequest } from "#framework/auth";
import { defineMiddleware, type Router } from "#framework/http";
import { DirectoryQuery, type OperatorPowers, SuspensionInput } from "#framework/operator";
import { byId } from "#framework/orm";
import { OperatorConsoleController as Console } from "./console-controller.ts";
import { ViewInput } from "./schemas.ts";
import { OperatorTenantsController as Tenants } from "./tenants-controller.ts";

export function operatorRoutes(powers: OperatorPowers, router: Router, guards: Guards): void {
  const operator = defineMiddleware("operator", (request: SessionRequest, next) =>
    powers.admit(request.user).then(() => next()),
  );
  // Before `signedIn`, so that a visitor isn't sent to sign in to what shouldn't seem to exist.
  const console = router.group("/operator", [guards.visitor, operator, guards.signedIn]);
  console.get("/", [Console, "overview"], { name: "operator" });
  console.get("/users", [Console, "users"], { name: "operator.users", query: DirectoryQuery });
  console.get("/users/{id:int}", [Console, "user"], { name: "operator.user", bind: { person: byId(User) } });
  const lock = console.group("/users/{id:int}/lock", [guards.confirmed]);
  lock.post("/", [Console, "disable"], { name: "operator.lock", bind: { person: byId(User) }, form: "user" });
  lock.delete("/", [Console, "enable"], { bind: { person: byId(User) }, form: "user" });
  console.get("/jobs", [Console, "jobs"], { name: "operator.jobs" });
  console.post("/jobs/{id:uuid}/retry", [Console, "retry"], { name: "operator.retry", form: "jobs" });

  const bind = { workspace: byId(Tenant) };
  const tenants = console.group("/workspaces", []);
  tenants.get("/", [Tenants, "index"], { name: "operator.workspaces", query: DirectoryQuery });
  tenants.get("/{id:int}", [Tenants, "show"], { name: "operator.workspace", bind, query: DirectoryQuery });
  tenants.post("/{id:int}/view/end", [Tenants, "endView"], { name: "operator.endView", bind });

  const confirmed = tenants.group("/{id:int}", [guards.confirmed]);
  confirmed.post("/suspension", [Tenants, "suspend"], {
    name: "operator.suspension",
    bind,
    body: SuspensionInput,
    form: "show",
  });
  confirmed.delete("/suspension", [Tenants, "resume"], { bind, form: "show" });
  confirmed.post("/view", [Tenants, "view"], { name: "operator.view", bind, body: ViewInput, form: "show" });
}
