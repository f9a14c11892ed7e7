import type { SessionRequest, TenantRequest } from "#framework/auth";
import type { BillingSettings, Interval, StripeBilling } from "#framework/billing";
import type { Clock } from "#framework/clock";
import { json, page, type Request, type Response, redirect, withFormsTo } from "#framework/http";
import type { Quotas } from "#framework/quotas";
import { tenantUrl } from "../layout/navigation.ts";
import { PLANS, termsOf } from "./plans.ts";
import { pricingPage } from "./pricing-views.ts";
import { billingPage } from "./views.ts";

interface Options {
  settings: BillingSettings;
  quotas: Quotas;
  billing: StripeBilling;
  clock: Clock;
  maySignUp: boolean;
}

const LIMITED = [...new Set(Object.values(PLANS).flatMap(({ limits }) => Object.keys(limits)))];

const addressOf = (request: TenantRequest, route: string): string =>
  request.absoluteUrl(route, { tenant_id: request.tenant.id });

export class BillingController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  pricing(request: SessionRequest): Response {
    const { settings, quotas, maySignUp } = this.#options;
    return page(pricingPage(request, { settings, limited: quotas.describe(LIMITED), maySignUp }));
  }

  async show(request: TenantRequest): Promise<Response> {
    const { settings, quotas, billing, clock } = this.#options;
    const sells = settings.driver === "stripe" && request.permissions.has("billing.manage");
    const shown = billingPage(request, {
      settings,
      now: clock.now(),
      current: (await quotas.allowance(request.tenant)) ?? PLANS.free,
      usage: await quotas.usage(request.tenant, LIMITED),
      account: settings.driver === "stripe" ? await billing.accountOf(request.tenant) : undefined,
      sells,
    });
    return withFormsTo(request, page(shown), sells ? settings.pageUrls : []);
  }

  async checkout(request: TenantRequest<{ body: { plan: string; interval: Interval } }>): Promise<Response> {
    const { tenant, user, body } = request;
    const urls = { returnUrl: addressOf(request, "billing.return"), cancelUrl: addressOf(request, "billing") };
    const plan = termsOf(body.plan) ?? PLANS.free;
    return redirect(await this.#options.billing.checkout(tenant, user, plan, { ...urls, interval: body.interval }));
  }

  async portal(request: TenantRequest): Promise<Response> {
    return redirect(await this.#options.billing.portal(request.tenant, addressOf(request, "billing.return")));
  }

  /** The browser may be back before Stripe's webhook has come. */
  async back(request: TenantRequest): Promise<Response> {
    const text = request.t("Stripe can't be reached just now. What you did there will show here once it can.");
    if (!(await this.#options.billing.refresh(request.tenant))) request.session.flash({ kind: "info", text });
    return redirect(tenantUrl(request, "billing"));
  }

  async receive({ body, headers }: Request<{ body: Buffer }>): Promise<Response> {
    await this.#options.billing.receive(body, String(headers["stripe-signature"] ?? ""));
    return json({ received: true });
  }
}
