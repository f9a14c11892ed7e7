import type { TenantRequest } from "#framework/auth";
import type { BillingSettings, StripeBilling } from "#framework/billing";
import { json, page, type Request, type Response, redirect, withFormsTo } from "#framework/http";
import type { Quotas } from "#framework/quotas";
import { tenantUrl } from "../layout/navigation.ts";
import { PLANS, termsOf } from "./plans.ts";
import { billingPage } from "./views.ts";

interface Options {
  settings: BillingSettings;
  quotas: Quotas;
  billing: StripeBilling;
}

const LIMITED = [...new Set(Object.values(PLANS).flatMap(({ limits }) => Object.keys(limits)))];

const addressOf = (request: TenantRequest, route: string): string =>
  request.absoluteUrl(route, { tenant_id: request.tenant.id });

export class BillingController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async show(request: TenantRequest): Promise<Response> {
    const { settings, quotas, billing } = this.#options;
    const sells = settings.driver === "stripe" && request.permissions.has("billing.manage");
    const shown = billingPage(request, {
      current: (await quotas.allowance(request.tenant)) ?? PLANS.free,
      usage: await quotas.usage(request.tenant, LIMITED),
      account: settings.driver === "stripe" ? await billing.accountOf(request.tenant) : undefined,
      sells,
    });
    return withFormsTo(request, page(shown), sells ? settings.pageUrls : []);
  }

  async checkout(request: TenantRequest<{ body: { plan: string } }>): Promise<Response> {
    const urls = { returnUrl: addressOf(request, "billing.return"), cancelUrl: addressOf(request, "billing") };
    return redirect(
      await this.#options.billing.checkout(
        request.tenant,
        request.user,
        termsOf(request.body.plan) ?? PLANS.free,
        urls,
      ),
    );
  }

  async portal(request: TenantRequest): Promise<Response> {
    return redirect(await this.#options.billing.portal(request.tenant, addressOf(request, "billing.return")));
  }

  /** The browser may be back before Stripe's webhook has come. */
  async back(request: TenantRequest): Promise<Response> {
    await this.#options.billing.sync({ tenantId: request.tenant.id });
    return redirect(tenantUrl(request, "billing"));
  }

  async receive({ body, headers }: Request<{ body: Buffer }>): Promise<Response> {
    await this.#options.billing.receive(body, String(headers["stripe-signature"] ?? ""));
    return json({ received: true });
  }
}
