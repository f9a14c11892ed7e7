// Stands in for Stripe's API, Checkout and portal, on loopback. It knows only the calls and fields that the app uses.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Stripe from "stripe";
import { onTestFinished } from "vitest";
import { StripeRefusal, stripeAccount } from "./stripe-api.ts";
import { startTeam } from "./team.ts";

const [KEY, SECRET] = ["sk_test_own", "whsec_own"];

/**
 * A team whose app bills through the stand-in, which has a monthly price with this lookup key, and a yearly one with
 * `_yearly` after it. `stripe.beforeCall` and `stripe.beforeAnswer` get each call, and can hold it up.
 */
export async function startWithStripe(lookupKey, env = {}, values = {}) {
  const now = () => Math.floor(team.app.clock.nowMs() / 1000);
  const stripe = {
    ...stripeAccount({ lookupKey, yearlyKey: `${lookupKey}_yearly`, now, pagesUrl: () => url }),
    isDown: false,
    beforeCall: async () => {},
    beforeAnswer: async () => {},
  };

  // Each gives the address to go back to.
  const buttons = {
    "/pay/ID": (_, id) => {
      const session = stripe.sessions.find((each) => each.id === id);
      return stripe.subscribe(session) && session.success_url;
    },
    "/portal/ID": ({ return_url }, id) => {
      stripe.subscriptions.findLast(({ customer }) => customer === id).cancel_at_period_end = true;
      return return_url;
    },
  };

  function answerTo(request, call, given, id) {
    try {
      if (stripe.isDown) throw new StripeRefusal(500, "Something went wrong.", { type: "api_error" });
      if (request.headers.authorization !== `Bearer ${KEY}`) throw new StripeRefusal(401, "Invalid API Key provided.");
      return [200, JSON.stringify(stripe.answer(call, given, id))];
    } catch (error) {
      if (!(error instanceof StripeRefusal)) throw error;
      const { status, message, details } = error;
      return [status, JSON.stringify({ error: { type: "invalid_request_error", message, ...details } })];
    }
  }

  const server = createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url, url);
    const given = Object.fromEntries(new URLSearchParams(search || (await text(request))));
    const [id] = /[a-z]+_\d+/.exec(pathname) ?? [];
    const path = id ? pathname.replace(id, "ID") : pathname;
    if (buttons[path] && request.method === "GET")
      return response
        .writeHead(200, { "content-type": "text/html" })
        .end('<form method="post"><button>Confirm</button></form>');
    if (buttons[path])
      return response.writeHead(303, { location: team.app.url + new URL(buttons[path](given, id)).pathname }).end();
    const call = `${request.method} ${path}`;
    await stripe.beforeCall(call, id);
    const [status, body] = answerTo(request, call, given, id);
    await stripe.beforeAnswer(call, id);
    response.writeHead(status, { "content-type": "application/json" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const keys = { STRIPE_SECRET_KEY: KEY, STRIPE_WEBHOOK_SECRET: SECRET, STRIPE_API_URL: url, STRIPE_PAGES_URL: url };
  const team = await startTeam({ env: { BILLING_DRIVER: "stripe", ...keys, ...env } }, values);

  /** Sends a webhook, which says nothing true but whom it is about. Gives the status. */
  async function notify({ secret = SECRET, ageSeconds = 0, customer = "cus_1", object = undefined } = {}) {
    const body = JSON.stringify({
      id: "evt_1",
      object: "event",
      type: "customer.subscription.updated",
      data: { object: object ?? { customer, status: "active" } },
    });
    const signature = Stripe.webhooks.generateTestHeaderString({
      payload: body,
      secret,
      timestamp: now() - ageSeconds,
    });
    const headers = { "content-type": "application/json; charset=utf-8", "stripe-signature": signature };
    return (await team.app.client().send("POST", "/billing/stripe", { headers, body })).status;
  }
  const pay = (session = stripe.sessions.at(-1), how = undefined) => stripe.subscribe(session, how);
  return { ...team, stripe, stripeUrl: url, notify, pay };
}
