import { expect } from "vitest";
import { Team } from "#framework/accounts";
import { Quotas } from "#framework/quotas";
import { startWithStripe } from "../../support/stripe.ts";
import { shippedTest } from "../as-shipped.ts";

async function start() {
  const team = await startWithStripe("pro");
  const { app, base, owner, tenant } = team;
  const checkout = (who = owner) => who.client.post(`${base}/settings/billing/checkout`, { plan: "pro" });
  const isPaid = async () => (await app.make(Quotas).allowance(tenant)).label === "Pro";
  async function subscribe() {
    await checkout();
    const subscription = team.pay();
    await team.notify();
    return subscription;
  }
  return { ...team, checkout, isPaid, subscribe };
}

shippedTest("only an owner subscribes, once, with one trial, and the seats follow the members", async () => {
  const { app, stripe, stripeUrl, tenant, owner, join, checkout, pay, notify, isPaid } = await start();
  const admin = await join("admin");
  expect((await checkout(admin)).status).toBe(403);
  await checkout();
  expect((await checkout()).headers.get("location")).toBe(`${stripeUrl}/pay/cs_2`);
  expect([stripe.customers.length, pay(stripe.sessions[0]), await isPaid()]).toEqual([1, undefined, false]);
  const subscription = pay();
  expect([(await checkout()).status, await isPaid(), subscription.status]).toEqual([409, true, "trialing"]);

  const seats = async () => app.drainQueue().then(() => subscription.items.data[0].quantity);
  expect([
    await seats(),
    await join("member").then(seats),
    await app.make(Team).remove(tenant, owner.user, admin.user.id).then(seats),
  ]).toEqual([2, 3, 2]);
  subscription.status = "canceled";
  await notify();
  expect(await isPaid()).toBe(false);
  await checkout();
  expect(pay().status).toBe("active");
});

shippedTest(
  "a webhook is verified, and only makes the app ask: twice, late or overtaken, the present state stands",
  async () => {
    const { app, stripe, notify, subscribe, isPaid } = await start();
    const subscription = await subscribe();
    const [asked, held] = [Promise.withResolvers(), Promise.withResolvers()];
    stripe.beforeAnswer = () => [asked.resolve(), held.promise][1];
    const overtaken = notify();
    await asked.promise;
    stripe.beforeAnswer = () => {};
    subscription.status = "canceled";
    expect([
      await notify({ secret: "whsec_other" }),
      await notify({ ageSeconds: 301 }),
      await notify({ customer: "cus_9" }),
      await isPaid(),
    ]).toEqual([400, 400, 200, true]);
    await notify();
    held.resolve();
    expect([await overtaken, await isPaid()]).toEqual([200, false]);

    Object.assign(stripe, { isDown: true });
    subscription.status = "active";
    expect([await notify(), (await app.run("billing:reconcile")).exitCode, await isPaid()]).toEqual([503, 1, false]);
    stripe.isDown = false;
    expect([(await app.run("billing:reconcile")).exitCode, await isPaid()]).toEqual([0, true]);
    stripe.price.lookup_key = null;
    expect([await notify(), await isPaid(), app.output().includes("for no plan")]).toEqual([500, true, true]);
    stripe.price.metadata.plan = "pro";
    expect(await notify()).toBe(200);
  },
);

shippedTest(
  "a failed payment is mailed once and leaves the plan for the grace period, and deleting the workspace cancels",
  async () => {
    const { app, tenant, owner, notify, subscribe, isPaid } = await start();
    const subscription = await subscribe();
    subscription.status = "past_due";
    await notify();
    app.clock.advance({ seconds: 7 * 86_400 - 1 });
    await notify();
    expect([
      await isPaid(),
      (await app.mails()).filter(({ subject }) => subject.includes("has failed")).length,
    ]).toEqual([true, 1]);
    app.clock.advance({ seconds: 2 });
    expect(await isPaid()).toBe(false);
    subscription.status = "active";
    await notify();
    expect(await isPaid()).toBe(true);

    await app.make(Team).delete(tenant, owner.user);
    await app.drainQueue();
    expect(subscription.status).toBe("canceled");
  },
);
