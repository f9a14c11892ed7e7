import { z } from "zod";
import type { Guards } from "#framework/auth";
import type { BillingSettings } from "#framework/billing";
import type { Router, Throttle } from "#framework/http";
import { BillingController } from "./billing-controller.ts";
import { PLANS } from "./plans.ts";

const Order = z.object({ plan: z.enum(Object.keys(PLANS).filter((name) => PLANS[name]?.price)) });

export function billingRoutes({ driver }: BillingSettings, router: Router, guards: Guards, throttle: Throttle): void {
  if (driver === "none") return;
  const billing = router.group("/tenant/{tenant_id:int}/settings/billing", [
    guards.signedIn,
    guards.member,
    guards.can("billing.read"),
  ]);
  billing.get("/", [BillingController, "show"], { name: "billing" });
  if (driver !== "stripe") return;

  const fewCalls = throttle.perUser({ name: "billing", attempts: 30, windowSeconds: 600 });
  const paying = billing.group("/", [guards.can("billing.manage"), fewCalls]);
  paying.post("/checkout", [BillingController, "checkout"], { name: "billing.checkout", body: Order, form: "show" });
  paying.post("/portal", [BillingController, "portal"], { name: "billing.portal", form: "show" });
  paying.get("/return", [BillingController, "back"], { name: "billing.return" });
  // Stripe's signature is checked in place of a token.
  router.post("/billing/stripe", [BillingController, "receive"], {
    public: true,
    bytes: { types: ["application/json"], limitBytes: 2_000_000 },
  });
}
