import { expect } from "vitest";
import { startApp } from "../../support/app.ts";
import { startTeam } from "../../support/team.ts";
import { shippedTest as test } from "../as-shipped.ts";
import { startBilling } from "./billing.ts";

const STAYS =
  "A payment has failed. The plan stays until +7, and then the free plan's limits apply. Nothing is deleted.";
const GONE = "A payment has failed, so the free plan's limits have applied since +7. Nothing is deleted.";
const ENDS = "The subscription ends on +14.";
const ending = { cancel_at_period_end: true };

// Each is what Stripe says, and how many days later the page is read. "+7" is the day a week after subscribing.
test.for([
  [{ status: "trialing" }, 0, "Pro", ["The trial ends on +14. Seats: 1."]],
  [{ status: "trialing", ...ending }, 0, "Pro", [ENDS]],
  [{ status: "active" }, 0, "Pro", ["The subscription renews on +14. Seats: 1."]],
  [{ status: "active", ...ending }, 0, "Pro", [ENDS]],
  [{ invoice: "void" }, 0, "Pro", [STAYS, "That invoice can no longer be paid. Subscribe again to keep the plan."]],
  [{ status: "past_due" }, 0, "Pro", [STAYS]],
  [{ status: "past_due", ...ending }, 0, "Pro", [STAYS, ENDS]],
  [{ status: "past_due" }, 8, "Free", [GONE]],
  [{ status: "unpaid" }, 0, "Pro", [STAYS]],
  [{ status: "unpaid", ...ending }, 8, "Free", [GONE, ENDS]],
  [{ status: "incomplete" }, 0, "Free", ["The subscription waits for a payment."]],
  [{ status: "incomplete_expired" }, 0, "Free", ["The first payment was never made, so no subscription began."]],
  [{ status: "paused" }, 0, "Free", ["The subscription is paused, so the free plan's limits apply."]],
  [{ status: "canceled" }, 0, "Free", ["The subscription has ended."]],
])("the billing page for %j, %i days on", async ([{ invoice, ...state }, days, plan, notices]) => {
  const { app, stripe, subscribe, notify, page } = await startBilling();
  const [subscription, began] = [await subscribe(), app.clock.nowMs()];
  if (invoice) stripe.renew(subscription, invoice);
  Object.assign(subscription, state);
  await notify();
  app.clock.advance({ days });
  const dayOf = (later) =>
    new Date(began + later * 86_400_000).toLocaleDateString("en", { dateStyle: "medium", timeZone: "UTC" });
  const { body, text } = await page();
  const shown = Array.from(body.matchAll(/<p class="notice \w+">(.*?)<\/p>/g), ([, words]) =>
    words.replaceAll("&#39;", "'"),
  );
  expect(shown).toEqual(notices.map((words) => words.replace(/\+(\d+)/, (_, later) => dayOf(later))));
  expect(text).toContain(`${plan} Your plan`);
  expect(text.includes("Subscribe for a year")).toBe(Boolean(invoice) || /canceled|expired/.test(state.status));
});

test("coming back from Checkout while Stripe is down says so, and the plan follows by itself", async () => {
  const { app, stripe, base, owner, checkout, pay, isPaid } = await startBilling();
  await checkout();
  pay();
  stripe.isDown = true;
  const back = await owner.client.get(`${base}/settings/billing/return`);
  expect([back.status, back.text]).toEqual([200, expect.stringContaining("Stripe can't be reached just now")]);
  stripe.isDown = false;
  await app.drainQueue();
  expect(await isPaid()).toBe(true);
});

test("a button gives up on a Stripe that doesn't answer after one call, and its page comes back", async () => {
  const { stripe, page } = await startBilling();
  const calls = [];
  stripe.beforeAnswer = (call) => new Promise(() => calls.push(call));
  const answer = await (await page()).submit("Try it free for 14 days");
  expect([answer.status, calls.length]).toEqual([503, 1]);
  expect(answer.text).toMatch(/unavailable for a moment.*Try it free/);
});

test("anyone sees the prices, and an owner can pay yearly, with tax if that is on", async () => {
  const { app, stripe, page, pay, notify, isPaid } = await startBilling({ STRIPE_AUTOMATIC_TAX: "true" });
  expect((await app.client().get("/")).body).toContain('href="/pricing"');
  expect((await app.client().get("/pricing")).text).toMatch(
    /Free Notes: 50 .* Pro \$12 for each member, a month \$120 for each member, a year Notes: no limit .* first 14 days .* Any tax/,
  );
  await (await page()).submit("Try it, then pay yearly");
  expect(stripe.sessions).toMatchObject([{ "line_items[0][price]": "price_2", "automatic_tax[enabled]": "true" }]);
  pay();
  await notify();
  expect([await isPaid(), app.output()]).toEqual([true, expect.not.stringContaining("plans.ts shows")]);
  expect((await (await startApp()).client().get("/pricing")).status).toBe(404);
});

test("a price in Stripe that is missing, or isn't the one shown, is reported", async () => {
  const { app, stripe, checkout } = await startBilling();
  stripe.price.unit_amount = 1500;
  stripe.prices[1].lookup_key = null;
  const difference = `Stripe's price "pro" is 15.00 USD each month, and plans.ts shows 12 USD each month.`;
  expect([(await checkout()).status, app.output()]).toEqual([303, expect.stringContaining(difference)]);
  expect(stripe.sessions[0]).not.toHaveProperty("automatic_tax[enabled]");
  expect((await app.run("billing:reconcile")).output).toContain(
    `${difference}\nStripe has no price with the lookup key "pro_yearly".`,
  );
});

test.for([
  ["manual", "contact us to change the plan"],
  ["stripe", "an owner can change the plan in Settings"],
])("with the %s driver, a limit's message says: %s", async ([driver, advice]) => {
  const { base, owner, join } = await (driver === "stripe"
    ? startBilling()
    : startTeam({ env: { BILLING_DRIVER: driver } }));
  for (let count = 0; count < 4; count++) await join("member");
  expect(await owner.client.post(`${base}/invitations`, { email: "sixth@example.test" })).toMatchObject({
    status: 402,
    text: expect.stringContaining(advice),
  });
});
