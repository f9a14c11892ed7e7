// Nobody has a plan without paying for it, and nobody pays twice.
import { expect } from "vitest";
import { Team } from "#framework/accounts";
import { StripeBilling } from "#framework/billing";
import { lastLink } from "../../support/app.ts";
import { PASSWORD } from "../../support/team.ts";
import { shippedTest as test } from "../as-shipped.ts";
import { startBilling } from "./billing.ts";

test("a bank debit that fails later starts the grace period, and only a paid invoice ends it", async () => {
  const { app, stripe, notify, subscribe, checkout, pay, page, isPaid } = await startBilling();
  const subscription = await subscribe();
  const debit = stripe.renew(subscription, "open");
  const after = async (change) => [change(), await notify(), await isPaid()][2];
  expect(await after(() => {})).toBe(true);
  expect(await after(() => Object.assign(debit, { status: "void" }))).toBe(true);
  expect(await after(() => app.clock.advance({ days: 7, seconds: 1 }))).toBe(false);
  expect((await app.mails()).filter(({ subject }) => subject.includes("has failed"))).toHaveLength(1);
  expect(await after(() => stripe.renew(subscription, "open"))).toBe(false);
  expect((await page()).text).toContain("A new payment is on its way.");
  expect(await after(() => Object.assign(subscription, { status: "canceled" }))).toBe(false);
  await checkout();
  expect(await after(() => pay(undefined, { byBank: true }))).toBe(false);
  expect(await after(() => Object.assign(stripe.invoices.at(-1), { status: "paid" }))).toBe(true);
});

test("after a voided invoice an owner subscribes again, and the unpaid subscription is cancelled", async () => {
  const { app, stripe, notify, subscribe, page, pay, isPaid } = await startBilling();
  const first = await subscribe();
  stripe.renew(first, "void");
  await notify();
  app.clock.advance({ days: 8 });
  await (await page()).submit("Subscribe");
  const second = pay();
  await notify();
  expect([first.status, second.status, await isPaid()]).toEqual(["canceled", "active", true]);
  expect((await app.mails()).filter(({ subject }) => subject.includes("more than one"))).toEqual([]);
});

test("a paid invoice for one more seat doesn't hide the year's voided one, and paused collection isn't a debt", async () => {
  const { app, stripe, notify, subscribe, join, isPaid } = await startBilling();
  const subscription = await subscribe({ interval: "year" });
  const year = stripe.renew(subscription, "open");
  await join("member");
  await app.drainQueue();
  expect(stripe.invoices.at(-1)).toMatchObject({ billing_reason: "subscription_update", seats: 1, status: "paid" });
  year.status = "void";
  await notify();
  app.clock.advance({ days: 8 });
  expect(await isPaid()).toBe(false);
  subscription.pause_collection = { behavior: "void" };
  await notify();
  expect(await isPaid()).toBe(true);
});

test("seats that were added since the last invoice are charged when the workspace is deleted", async () => {
  const { app, stripe, tenant, owner, join, subscribe } = await startBilling();
  const subscription = await subscribe();
  stripe.renew(subscription);
  for (let count = 0; count < 3; count++) await join("member");
  await app.drainQueue();
  // The first try cancels, and then loses Stripe.
  stripe.beforeCall = (call) => Object.assign(stripe, { isDown: call === "POST /v1/invoices/ID" });
  await app.make(Team).delete(tenant, owner.user);
  await app.drainQueue();
  Object.assign(stripe, { beforeCall() {}, isDown: false });
  app.clock.advance({ minutes: 5 });
  await app.drainQueue();
  expect([subscription.status, stripe.invoices.length]).toEqual(["canceled", 3]);
  expect(stripe.invoices.at(-1)).toMatchObject({ seats: 3, auto_advance: true });
});

test("whenever an earlier Checkout is completed during a second press, no page is left to pay again", async () => {
  for (let moment = 1, calls = Infinity; moment <= calls; moment++) {
    const { stripe, checkout, pay, openCheckouts } = await startBilling();
    await checkout();
    let count = 0;
    stripe.beforeCall = () => ++count === moment && pay(stripe.sessions[0]);
    const { status } = await checkout();
    const hasPaid = stripe.subscriptions.length > 0;
    expect([moment, status, openCheckouts().length]).toEqual(hasPaid ? [moment, 409, 0] : [moment, 303, 1]);
    if (!hasPaid) calls = count;
  }
});

test("several first Checkouts at once make one customer, and leave one page that works", async () => {
  const { stripe, owner, join, checkout, openCheckouts } = await startBilling();
  const answers = await Promise.all([owner, await join("owner"), await join("owner")].map((who) => checkout(who)));
  expect([stripe.customers.length, answers.map(({ status }) => status)]).toEqual([1, [303, 303, 303]]);
  expect(openCheckouts()).toHaveLength(1);
  expect(answers.map(({ headers }) => headers.get("location"))).toContain(openCheckouts()[0].url);
});

test("two live subscriptions are told to the owner once, and to the operator, until one is cancelled", async () => {
  const { app, stripe, owner, subscribe, notify, pay, page, operatorSees } = await startBilling();
  await subscribe();
  const second = pay({ ...stripe.sessions[0], status: "open" });
  await notify();
  await notify();
  const told = (await app.mails()).filter(({ subject }) => subject === "Acme has more than one subscription");
  expect(told.map(({ to }) => to)).toEqual([owner.user.email]);
  expect((await page()).text).toContain("Cancel all but one");
  expect(await operatorSees()).toContain("Acme cus_1 It has more than one subscription.");
  second.cancel_at_period_end = true;
  await notify();
  expect((await page()).text).toMatch(/Billing Card, invoices and cancelling The trial ends/);
  expect(await operatorSees()).not.toContain("cus_1");
});

test("a suspended workspace's owner finds the billing page and can cancel, but buys nothing, and nobody joins", async () => {
  const { app, base, tenant, owner, stripeUrl, subscribe, checkout, join } = await startBilling();
  await subscribe();
  const [member, stranger] = [await join("member"), await app.createWorkspace()];
  await owner.client.post(`${base}/invitations`, { email: "new@example.test" });
  const invitation = await lastLink(app);
  const accept = () =>
    app.client().post("/invitations/join", {
      token: new URL(invitation).searchParams.get("token"),
      name: "New",
      password: PASSWORD,
    });
  await app.run("tenant:suspend", String(tenant.id));

  const follow = (from, label) => owner.client.get(new RegExp(`href="([^"]*)">${label}`).exec(from.body)[1]);
  const closed = await follow(await owner.client.get(`${base}/dashboard`), "See what you can still do");
  const billing = await follow(closed, "Plan and usage");
  expect(billing.text).toContain("goes on until an owner cancels it");
  expect((await billing.submit("Card, invoices and cancelling")).headers.get("location")).toContain(stripeUrl);
  expect([
    (await checkout()).status,
    (await member.client.get(`${base}/settings/billing`)).status,
    (await (await app.signInAs(stranger.user)).get(closed.url)).status,
  ]).toEqual([403, 403, 404]);

  const refusal = { status: 403, text: expect.stringContaining("This workspace is suspended.") };
  expect([await app.client().get(invitation), await accept()]).toMatchObject([refusal, refusal]);
  expect((await app.make(Team).members(tenant, 1)).total).toBe(2);
  await app.run("tenant:resume", String(tenant.id));
  expect((await accept()).text).toContain("You have joined Acme.");
});

test("a voided invoice for one more seat leaves a paid year alone, and is the operator's to settle", async () => {
  const { app, stripe, notify, subscribe, checkout, join, isPaid, operatorSees } = await startBilling();
  stripe.renew(await subscribe({ interval: "year" }));
  await join("member");
  await app.drainQueue();
  stripe.invoices.at(-1).status = "void";
  await notify();
  app.clock.advance({ days: 8 });
  expect([await isPaid(), (await checkout()).status]).toEqual([true, 409]);
  const voided = stripe.invoices.at(-1);
  expect(await operatorSees()).toContain("An invoice for added seats or a dearer price was voided.");
  stripe.renew(stripe.subscriptions[0]);
  voided.metadata = { settled: "no" };
  await notify();
  expect(await operatorSees()).toContain("Acme cus_1 An invoice for added seats");
  voided.metadata = { settled: "Yes" };
  await notify();
  expect(await operatorSees()).not.toContain("cus_1");
});

test("seats that Stripe hasn't heard of yet are charged too, even if the keys were wrong at the deletion", async () => {
  const { app, stripe, tenant, owner, join, subscribe } = await startBilling();
  const subscription = await subscribe();
  stripe.renew(subscription);
  for (let count = 0; count < 3; count++) await join("member");
  stripe.customers[0].isOfOtherMode = true;
  await app.make(Team).delete(tenant, owner.user);
  await app.drainQueue();
  stripe.customers[0].isOfOtherMode = false;
  await app.run("billing:reconcile");
  expect([subscription.status, stripe.invoices.at(-1).seats]).toEqual(["canceled", 3]);
});

test.for([
  ["whole", {}, 0],
  ["prorated", { prorated: true }, 0],
  ["behind ten lines for seats", {}, 5],
])("after a switch to yearly, the year's invoice decides: %s", async ([, how, joiners]) => {
  const { app, stripe, notify, subscribe, join, isPaid } = await startBilling();
  const subscription = await subscribe();
  const month = stripe.renew(subscription);
  for (let count = 0; count < joiners; count++) await join("member").then(app.drainQueue);
  const year = stripe.switchToYearly(subscription, "open", how);
  const later = async (statuses) => {
    [month.status, year.status] = statuses;
    await notify();
    app.clock.advance({ days: 8 });
    return isPaid();
  };
  expect([await later(["paid", "void"]), await later(["void", "paid"])]).toEqual([false, true]);
});

test("paying an ended subscription's invoice ends the debt, and each new failure is mailed", async () => {
  const { app, stripe, tenant, owner, notify, subscribe, pay, isPaid } = await startBilling();
  const after = async (row, status) => [Object.assign(row, { status }), await notify(), await isPaid()][2];
  async function subscribeByBank() {
    await app.make(StripeBilling).checkout(tenant, owner.user, { price: "pro" }, { returnUrl: "/", cancelUrl: "/" });
    return after(pay(undefined, { byBank: true }), "active");
  }
  const first = await subscribe();
  const owed = stripe.renew(first, "open");
  await after(first, "past_due");
  await after(first, "canceled");
  await after(owed, "paid");
  app.clock.advance({ days: 300 });
  expect(await subscribeByBank()).toBe(true);
  expect(await after(stripe.invoices.at(-1), "void")).toBe(true);
  app.clock.advance({ days: 8 });
  expect(await subscribeByBank()).toBe(false);
  await after(stripe.invoices.at(-1), "void");
  await notify();
  expect((await app.mails()).map(({ subject }) => subject).filter((text) => text.includes("has failed"))).toEqual([
    "Another payment for Acme has failed",
    "A payment for Acme has failed",
    "A payment for Acme has failed",
  ]);
});

test("a subscriber on an old price has their plan again after wrong keys, and after a pause", async () => {
  const { stripe, notify, subscribe, isPaid } = await startBilling();
  const subscription = await subscribe();
  const after = async (row, change) => [Object.assign(row, change), await notify(), await isPaid()][2];
  expect([
    await after(stripe.price, { lookup_key: null }),
    await after(stripe.customers[0], { isOfOtherMode: true }),
    await after(stripe.customers[0], { isOfOtherMode: false }),
    await after(subscription, { status: "paused" }),
    await after(subscription, { status: "active" }),
  ]).toEqual([true, false, true, false, true]);
});

test("a deleted workspace's subscriber whom Stripe doesn't know is listed for 30 days", async () => {
  const { app, stripe, tenant, owner, subscribe, operatorSees } = await startBilling();
  await subscribe();
  stripe.customers[0].isOfOtherMode = true;
  await app.make(Team).delete(tenant, owner.user);
  await app.drainQueue();
  const after = async (days) =>
    [app.clock.advance({ days }), await app.run("billing:reconcile"), await operatorSees()][2];
  expect(await after(29)).toContain("A deleted workspace cus_1 Stripe doesn't know this customer.");
  expect(await after(2)).not.toContain("cus_1");
});
