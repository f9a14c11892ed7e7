import { expect } from "vitest";
import { Team, UserRepository } from "#framework/accounts";
import { Database, sql } from "#framework/database";
import { AccountDeletion } from "#framework/privacy";
import { shippedTest } from "../as-shipped.ts";
import { startBilling as start } from "./billing.ts";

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
    stripe.beforeAnswer = (call) => call === "GET /v1/subscriptions" && [asked.resolve(), held.promise][1];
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

shippedTest(
  "a subscription on an unknown price keeps its plan while it is paid, and loses it like any other",
  async () => {
    const { app, stripe, notify, subscribe, isPaid, operatorSees } = await start();
    const subscription = await subscribe();
    stripe.price.lookup_key = null;
    expect([await notify(), await isPaid(), await operatorSees()]).toEqual([
      200,
      true,
      expect.stringMatching(/Acme cus_1 Its price is for no plan/),
    ]);
    expect((await app.run("billing:reconcile")).output).toMatch(/Acme \(1, cus_1\): A subscription is for no plan/);
    subscription.status = "unpaid";
    await notify();
    expect(await isPaid()).toBe(true);
    app.clock.advance({ days: 7, seconds: 1 });
    expect(await isPaid()).toBe(false);
    subscription.status = "active";
    stripe.price.metadata.plan = "pro";
    await notify();
    expect([await isPaid(), await operatorSees()]).toEqual([true, expect.not.stringContaining("cus_1")]);
  },
);

shippedTest.for(["deleted", "of test mode"])(
  "a customer that is %s leaves the plan, and can subscribe again",
  async (how) => {
    const { stripe, base, owner, notify, subscribe, checkout, pay, isPaid } = await start();
    await subscribe();
    if (how === "deleted") stripe.deleteCustomer("cus_1");
    else stripe.customers[0].isOfOtherMode = true;
    const portal = await owner.client.post(`${base}/settings/billing/portal`);
    expect([portal.status, portal.text, await isPaid()]).toEqual([
      409,
      expect.stringContaining("You can subscribe again"),
      false,
    ]);
    expect(portal.text).toContain("Free Your plan");
    expect((await checkout()).status).toBe(303);
    expect(pay().customer).toBe("cus_2");
    await notify({ customer: "cus_2" });
    expect([await isPaid(), (await owner.client.get(`${base}/settings/billing`)).text]).toEqual([
      true,
      expect.not.stringContaining("no longer"),
    ]);
    stripe.deleteCustomer("cus_2");
    await notify({ object: { object: "customer", id: "cus_2", deleted: true } });
    expect(await isPaid()).toBe(false);
  },
);

shippedTest("after a start with the wrong keys, the right ones bring the plan back", async () => {
  const { app, stripe, subscribe, isPaid, operatorSees } = await start();
  await subscribe();
  stripe.customers[0].isOfOtherMode = true;
  await app.run("billing:reconcile");
  expect([await isPaid(), await operatorSees()]).toEqual([
    false,
    expect.stringContaining("the keys are for another mode"),
  ]);
  stripe.customers[0].isOfOtherMode = false;
  await app.run("billing:reconcile");
  expect(await isPaid()).toBe(true);
});

shippedTest("a deleted workspace that Stripe doesn't know, or can't cancel, stops no other's cancelling", async () => {
  const { app, stripe, pay } = await start();
  const buyers = [];
  for (let count = 0; count < 3; count++) {
    const { user, tenant } = await app.createWorkspace();
    await (await app.signInAs(user)).post(`/tenant/${tenant.id}/settings/billing/checkout`, { plan: "pro" });
    buyers.push({ user, tenant, subscription: pay() });
  }
  stripe.customers[0].isOfOtherMode = true;
  stripe.beforeCall = (_, id) => Object.assign(stripe, { isDown: id === "cus_2" });
  for (const { user, tenant } of buyers) await app.make(Team).delete(tenant, user);
  await app.drainQueue();
  const statuses = () => buyers.slice(1).map(({ subscription }) => subscription.status);
  expect(statuses()).toEqual(["trialing", "canceled"]);
  Object.assign(stripe, { beforeCall() {}, isDown: false });
  app.clock.advance({ minutes: 5 });
  await app.drainQueue();
  expect(statuses()).toEqual(["canceled", "canceled"]);
});

shippedTest(
  "receipts follow an owner to a new address, pass on when they leave, and stay at an address typed in Stripe",
  async () => {
    const { app, stripe, tenant, owner, join, subscribe } = await start();
    await subscribe();
    const [second, third] = [await join("owner"), await join("owner")];
    const receiptsGoTo = () => app.drainQueue().then(() => stripe.customers[0].email);
    expect(await receiptsGoTo()).toBe(owner.user.email);
    await app.make(UserRepository).update(owner.user.id, { email: "moved@example.test" });
    expect(await receiptsGoTo()).toBe("moved@example.test");
    await app.make(AccountDeletion).delete(await app.make(UserRepository).find(owner.user.id));
    expect(await receiptsGoTo()).toBe(second.user.email);
    await app.make(Team).changeRole(tenant, third.user, second.user.id, "admin");
    expect(await receiptsGoTo()).toBe(third.user.email);
    stripe.customers[0].email = "accounts@example.test";
    await app.createWorkspace({ email: "accounts@example.test" });
    await app.make(Team).transferOwnership(tenant, third.user, second.user.id);
    expect(await receiptsGoTo()).toBe("accounts@example.test");
  },
);

shippedTest("receipts leave a former owner also for a customer from before the app kept track of them", async () => {
  const { app, stripe, tenant, owner, join, subscribe } = await start();
  await subscribe();
  const heir = await join("member");
  await app.make(Database).execute(sql`update billing_accounts set contact_id = null, contact_email = null`);
  await app.make(Team).transferOwnership(tenant, owner.user, heir.user.id);
  await app.drainQueue();
  expect(stripe.customers[0].email).toBe(heir.user.email);
});
