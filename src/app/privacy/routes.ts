import { z } from "zod";
import type { Guards } from "#framework/auth";
import type { Router, Throttle } from "#framework/http";
import { AccountController } from "../accounts/account-controller.ts";
import { CurrentPasswordInput } from "../accounts/schemas.ts";
import { ArchiveController } from "./archive-controller.ts";
import { PrivacyController } from "./privacy-controller.ts";

export function privacyRoutes(router: Router, guards: Guards, throttle: Throttle): void {
  const fewExports = throttle.perUser({ name: "whole-exports", attempts: 5, windowSeconds: 3600 });

  const account = router.group("/account", [guards.signedIn]);
  account.post("/export", [PrivacyController, "export"], {
    name: "account.export",
    middleware: [guards.confirmed, fewExports],
  });
  account.delete("/", [PrivacyController, "destroy"], {
    body: CurrentPasswordInput,
    form: [AccountController, "show"],
  });

  const owners = router.group("/tenant/{tenant_id:int}/settings/export", [
    guards.signedIn,
    guards.member,
    guards.role("owner"),
    guards.confirmed,
  ]);
  owners.post("/", [ArchiveController, "store"], {
    name: "archives.store",
    middleware: [fewExports],
    query: z.object({ from: z.literal("account").optional() }),
  });
  owners.get("/{archive:uuid}", [ArchiveController, "show"], {
    name: "archives.show",
    query: z.object({ until: z.int().optional() }),
  });
}
