import { expect, test } from "vitest";
import { Quotas } from "#framework/quotas";
import { GRACE_DAYS, PLANS } from "../../../src/app/billing/plans.ts";
import { startWithStripe } from "../../support/stripe.ts";
import { startTeam } from "../../support/team.ts";

test("admins see every plan, and a workspace can be moved to each", async () => {
  const { app, base, tenant, join } = await startTeam({ env: { BILLING_DRIVER: "manual" } });
  const open = async (role) => (await join(role)).client.get(`${base}/settings/billing`);
  expect(await app.make(Quotas).allowance(tenant)).toBe(PLANS.free);
  const page = await open("admin");
  for (const [name, terms] of Object.entries(PLANS)) {
    expect(page.text).toContain(terms.label);
    await app.run("plan:set", String(tenant.id), name);
    expect(await app.make(Quotas).allowance(tenant)).toBe(terms);
  }
});

test.for(Object.keys(PLANS).filter((name) => PLANS[name].price))(
  "only an owner buys the plan %s, is mailed when a payment fails, and keeps it for the grace period",
  async (plan) => {
    const { app, base, tenant, owner, join, pay, notify } = await startWithStripe(PLANS[plan].price);
    const checkout = ({ client }) => client.post(`${base}/settings/billing/checkout`, { plan });
    const allowance = () => app.make(Quotas).allowance(tenant);
    expect((await checkout(await join("admin"))).status).toBe(403);
    await checkout(owner);
    pay().status = "past_due";
    await notify();
    expect(await allowance()).toBe(PLANS[plan]);
    const mails = (await app.mails()).filter(({ text }) => text.includes(`${base}/settings/billing`));
    expect(mails.map(({ to }) => to)).toEqual([owner.user.email]);
    app.clock.advance({ seconds: GRACE_DAYS * 86_400 + 1 });
    expect(await allowance()).toBe(PLANS.free);
  },
);
