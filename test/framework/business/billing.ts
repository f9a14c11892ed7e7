import { Quotas } from "#framework/quotas";
import { startWithStripe } from "../../support/stripe.ts";

/** The shipped app with Stripe's stand-in. `subscribe` goes through Checkout, and so starts a trial. */
export async function startBilling(env = {}) {
  const team = await startWithStripe("pro", env);
  const { app, base, owner, tenant, stripe } = team;
  const checkout = (who = owner, fields = {}) =>
    who.client.post(`${base}/settings/billing/checkout`, { plan: "pro", ...fields });
  async function subscribe(fields = {}) {
    await checkout(owner, fields);
    const subscription = team.pay();
    await team.notify();
    return subscription;
  }
  async function operatorSees() {
    const { user } = await app.createWorkspace();
    await app.run("operator:grant", user.email);
    return (await (await app.signInAs(user)).get("/operator")).text;
  }
  return {
    ...team,
    checkout,
    subscribe,
    operatorSees,
    isPaid: async () => (await app.make(Quotas).allowance(tenant)).label === "Pro",
    page: () => owner.client.get(`${base}/settings/billing`),
    openCheckouts: () => stripe.sessions.filter(({ status }) => status === "open"),
  };
}
