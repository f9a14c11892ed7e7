import { z } from "zod";
import type { Guards } from "#framework/auth";
import type { Router, Throttle } from "#framework/http";
import { pageQuery } from "#framework/openapi";
import { byId } from "#framework/orm";
import { EndpointInput, WebhookEndpoint, webhookApiRoutes } from "#framework/webhooks";
import { WebhookPagesController as Pages } from "./controllers.ts";

const LogQuery = z.object({ page: pageQuery.page });

export function webhookRoutes(router: Router, guards: Guards, throttle: Throttle): void {
  const manager = guards.can("webhooks.manage");
  const bind = { endpoint: byId(WebhookEndpoint) };
  const pages = router.group("/tenant/{tenant_id:int}/settings/webhooks", [guards.signedIn, guards.member, manager]);
  pages.get("/", [Pages, "index"], { name: "webhooks" });
  pages.post("/", [Pages, "store"], { body: EndpointInput, form: "index" });
  pages.get("/{id:int}", [Pages, "show"], { name: "webhooks.show", bind, query: LogQuery });
  pages.delete("/{id:int}", [Pages, "destroy"], { bind });
  pages.post("/{id:int}/secret", [Pages, "rotate"], { name: "webhooks.rotate", bind });
  pages.post("/{id:int}/on", [Pages, "turnOn"], { name: "webhooks.on", bind });

  const sending = pages.group("/{id:int}", [throttle.perUser({ name: "webhooks", attempts: 60, windowSeconds: 60 })]);
  sending.post("/test", [Pages, "test"], { name: "webhooks.test", bind });
  sending.post("/deliveries/{delivery_id:int}", [Pages, "redeliver"], { name: "webhooks.redeliver", bind });

  webhookApiRoutes(router.group("/api/v1/tenant/{tenant_id:int}/webhooks", [guards.token, guards.member, manager]));
}
