import { z } from "zod";
import type { Guards } from "#framework/auth";
import { type BillingSettings, INTERVALS } from "#framework/billing";
import type { Router, Throttle } from "#framework/http";
import { BillingController } from "./billing-controller.ts";
import { PLANS } from "./plans.ts";
import { hasPricing } from "./pricing-views.ts";

const Order = z.object({
  plan: z.enum(Object.keys(PLANS).filter((name) => PLANS[name]?.price || PLANS[name]?.yearlyPrice)),
  interval: z.enum(INTERVALS).default("month"),
});

export function billingRoutes(settings: BillingSettings, router: Router, guards: Guards, throttle: Throttle): void {
  const { driver } = settings;
  if (driver === "none") return;
  if (hasPricing(settings))
    router.get("/pricing", [BillingController, "pricing"], { name: "billing.pricing", middleware: [guards.visitor] });
  // A suspended workspace goes on paying, so its owner must be able to cancel.
  const billing = router.group("/tenant/{tenant_id:int}/settings/billing", [
    guards.signedIn,
    guards.memberWith({ whileSuspended: true }),
    guards.can("billing.read"),
  ]);
  billing.get("/", [BillingController, "show"], { name: "billing" });
  if (driver !== "stripe") return;

  const fewCalls = throttle.perUser({ name: "billing", attempts: 30, windowSeconds: 600 });
  const paying = billing.group("/", [guards.can("billing.manage"), fewCalls]);
  paying.post("/checkout", [BillingController, "checkout"], {
    name: "billing.checkout",
    // Unlike the group's guard, this one turns a suspended workspace away.
    middleware: [guards.member],
    body: Order,
    form: [BillingController, "show"],
  });
  paying.post("/portal", [BillingController, "portal"], { name: "billing.portal", form: [BillingController, "show"] });
  paying.get("/return", [BillingController, "back"], { name: "billing.return" });
  // Stripe's signature is checked in place of a token.
  router.post("/billing/stripe", [BillingController, "receive"], {
    public: true,
    bytes: { types: ["application/json"], limitBytes: 2_000_000 },
  });
}
