// Stands in for Stripe's API, Checkout and portal, on loopback. It knows only the calls and fields that the app uses.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Stripe from "stripe";
import { onTestFinished } from "vitest";
import { startTeam } from "./team.ts";

const [KEY, SECRET, DAY] = ["sk_test_own", "whsec_own", 86_400];

/** A team whose app bills through the stand-in, which has one price, with this lookup key. */
export async function startWithStripe(lookupKey, env = {}) {
  const price = { id: "price_1", object: "price", lookup_key: lookupKey, metadata: {} };
  const stripe = { price, customers: [], sessions: [], subscriptions: [], isDown: false, beforeAnswer: async () => {} };
  const add = (list, prefix, values) => list[list.push({ id: `${prefix}_${list.length + 1}`, ...values }) - 1];
  const listOf = (data) => ({ object: "list", has_more: false, data });
  const byId = (list, id) => list.find((each) => each.id === id);
  const now = () => Math.floor(team.app.clock.nowMs() / 1000);

  function subscribe(session) {
    if (session.status !== "open") return undefined;
    session.status = "complete";
    const trial = Number(session["subscription_data[trial_period_days]"] ?? 0);
    const item = {
      id: `si_${session.id}`,
      price,
      quantity: Number(session["line_items[0][quantity]"]),
      current_period_end: now() + (trial || 30) * DAY,
    };
    const state = { status: trial ? "trialing" : "active", cancel_at: null, cancel_at_period_end: false };
    return add(stripe.subscriptions, "sub", { customer: session.customer, items: listOf([item]), ...state });
  }

  const api = {
    "POST /v1/customers": (given) => add(stripe.customers, "cus", given),
    "GET /v1/prices": (given) => listOf([price].filter(({ lookup_key }) => lookup_key === given["lookup_keys[0]"])),
    "GET /v1/subscriptions": ({ customer, status }) =>
      listOf(
        stripe.subscriptions
          .filter((each) => each.customer === customer && (status === "all" || each.status !== "canceled"))
          .toReversed(),
      ),
    "DELETE /v1/subscriptions/ID": (_, id) => Object.assign(byId(stripe.subscriptions, id), { status: "canceled" }),
    "POST /v1/subscription_items/ID": ({ quantity }, id) =>
      Object.assign(
        byId(
          stripe.subscriptions.flatMap(({ items }) => items.data),
          id,
        ),
        { quantity: Number(quantity) },
      ),
    "POST /v1/checkout/sessions": (given) =>
      add(stripe.sessions, "cs", { ...given, status: "open", url: `${url}/pay/cs_${stripe.sessions.length + 1}` }),
    "GET /v1/checkout/sessions": ({ customer, status }) =>
      listOf(stripe.sessions.filter((each) => each.customer === customer && each.status === status)),
    "POST /v1/checkout/sessions/ID/expire": (_, id) => Object.assign(byId(stripe.sessions, id), { status: "expired" }),
    "POST /v1/billing_portal/sessions": ({ customer, return_url }) => ({
      url: `${url}/portal/${customer}?${new URLSearchParams({ return_url })}`,
    }),
  };
  // Each gives the address to go back to.
  const buttons = {
    "/pay/ID": (_, id) => subscribe(byId(stripe.sessions, id)) && byId(stripe.sessions, id).success_url,
    "/portal/ID": ({ return_url }, id) => {
      stripe.subscriptions.findLast(({ customer }) => customer === id).cancel_at_period_end = true;
      return return_url;
    },
  };

  const server = createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url, url);
    const given = Object.fromEntries(new URLSearchParams(search || (await text(request))));
    const [id] = /[a-z]+_(cs_)?\d+/.exec(pathname) ?? [];
    const path = id ? pathname.replace(id, "ID") : pathname;
    if (buttons[path] && request.method === "GET")
      return response
        .writeHead(200, { "content-type": "text/html" })
        .end('<form method="post"><button>Confirm</button></form>');
    if (buttons[path])
      return response.writeHead(303, { location: team.app.url + new URL(buttons[path](given, id)).pathname }).end();
    const answer =
      !stripe.isDown &&
      request.headers.authorization === `Bearer ${KEY}` &&
      api[`${request.method} ${path}`]?.(given, id);
    const body = JSON.stringify(answer || { error: { type: "api_error", message: "Refused." } });
    await stripe.beforeAnswer();
    response
      .writeHead(answer ? 200 : 500, { "content-type": "application/json", "stripe-should-retry": "false" })
      .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const team = await startTeam({
    env: {
      BILLING_DRIVER: "stripe",
      STRIPE_SECRET_KEY: KEY,
      STRIPE_WEBHOOK_SECRET: SECRET,
      STRIPE_API_URL: url,
      STRIPE_PAGES_URL: url,
      ...env,
    },
  });

  /** Sends a webhook, which says nothing true but whom it is about. Gives the status. */
  async function notify({ secret = SECRET, ageSeconds = 0, customer = "cus_1" } = {}) {
    const body = JSON.stringify({
      id: "evt_1",
      object: "event",
      type: "customer.subscription.updated",
      data: { object: { customer, status: "active" } },
    });
    const signature = Stripe.webhooks.generateTestHeaderString({
      payload: body,
      secret,
      timestamp: now() - ageSeconds,
    });
    const headers = { "content-type": "application/json; charset=utf-8", "stripe-signature": signature };
    return (await team.app.client().send("POST", "/billing/stripe", { headers, body })).status;
  }
  return { ...team, stripe, stripeUrl: url, notify, pay: (session = stripe.sessions.at(-1)) => subscribe(session) };
}
