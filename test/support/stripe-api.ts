// The part of Stripe's API that the app calls, with the refusals and side effects that Stripe's documentation gives.

const DAY = 86_400;
const LIST = ["limit", "starting_after"];

export class StripeRefusal extends Error {
  constructor(status, message, details = {}) {
    super(message);
    Object.assign(this, { status, details });
  }
}

const invalid = (message, details = {}) => new StripeRefusal(400, message, details);
const missing = (kind, id, param) =>
  new StripeRefusal(param === "id" ? 404 : 400, `No such ${kind}: '${id}'`, { code: "resource_missing", param });

/** An account in Stripe with a monthly price, `lookupKey`, and a yearly one, `yearlyKey`. `now` gives seconds. */
export function stripeAccount({ lookupKey, yearlyKey, now, pagesUrl }) {
  const priceOf = (id, lookup_key, unit_amount, interval) => {
    const recurring = { interval, interval_count: 1 };
    return { id, object: "price", active: true, lookup_key, unit_amount, currency: "usd", recurring, metadata: {} };
  };
  const prices = [priceOf("price_1", lookupKey, 1200, "month"), priceOf("price_2", yearlyKey, 12_000, "year")];
  const [customers, sessions, subscriptions, invoices] = [[], [], [], []];
  const linesOf = new Map();
  const add = (list, prefix, values) => list[list.push({ id: `${prefix}_${list.length + 1}`, ...values }) - 1];

  function find(list, kind, id, param = "id") {
    const found = list.find((each) => each.id === id && !each.isOfOtherMode);
    if (!found || (found.deleted && param !== "id")) throw missing(kind, id, param);
    return found;
  }

  /** Newest first, a page at a time. */
  function listOf(rows, { limit = 10, starting_after } = {}) {
    if (!(limit >= 1 && limit <= 100)) throw invalid("The limit must be from 1 to 100.");
    const all = rows.toReversed();
    const rest = all.slice(all.findIndex(({ id }) => id === starting_after) + 1);
    return { object: "list", has_more: rest.length > limit, data: rest.slice(0, limit) };
  }

  const ofCustomer = (rows, id) =>
    rows.filter(({ customer }) => customer === find(customers, "customer", id, "customer").id);

  /** A line of an invoice, which runs to the end of the subscription's present period. */
  const lineOf = ({ items }, proration) => ({
    parent: { subscription_item_details: { proration } },
    period: { end: items.data[0].current_period_end },
  });

  /** `seats` is how many it charges for. Waiting prorations stand before `lines`, and only ten come with it. */
  function invoice(subscription, billing_reason, seats, status = "paid", lines = [lineOf(subscription, false)]) {
    const { id, customer, prorations = [] } = subscription;
    const allLines = [...prorations, ...lines].map((line, place) => ({ id: `il_${place + 1}`, ...line }));
    const values = { subscription: id, customer, billing_reason, seats, status, auto_advance: true };
    const made = add(invoices, "in", { ...values, lines: listOf(allLines.toReversed()) });
    linesOf.set(made.id, allLines);
    Object.assign(subscription, { latest_invoice: made.id, proratedSeats: 0, prorations: [] });
    return made;
  }

  function cancel(subscription, { invoice_now, "cancellation_details[comment]": comment = null } = {}) {
    if (/canceled|expired/.test(subscription.status)) throw missing("subscription", subscription.id, "id");
    if (invoice_now === "true" && subscription.proratedSeats !== 0)
      invoice(subscription, "subscription_cycle", subscription.proratedSeats, "draft");
    // What isn't invoiced now is dropped, and what is invoiced is no longer collected.
    for (const each of invoices) if (each.subscription === subscription.id) each.auto_advance = false;
    return Object.assign(subscription, { status: "canceled", proratedSeats: 0, cancellation_details: { comment } });
  }

  function setSeats(id, { quantity, proration_behavior }) {
    const subscription = subscriptions.find(({ items }) => items.data[0].id === id);
    if (!subscription) throw missing("subscription item", id, "id");
    if (/canceled|incomplete/.test(subscription.status)) throw invalid("This subscription can't be updated.");
    const [item] = subscription.items.data;
    if (subscription.status !== "trialing" && proration_behavior !== "none") {
      subscription.proratedSeats += quantity - item.quantity;
      subscription.prorations.push(lineOf(subscription, true), lineOf(subscription, true));
      if (proration_behavior === "always_invoice")
        invoice(subscription, "subscription_update", subscription.proratedSeats, "paid", []);
    }
    return Object.assign(item, { quantity: Number(quantity) });
  }

  function openSession(given) {
    const customer = find(customers, "customer", given.customer, "customer");
    find(prices, "price", given["line_items[0][price]"], "line_items[0][price]");
    if (given["subscription_data[trial_period_days]"] < 1) throw invalid("A trial has at least one day.");
    if (given["automatic_tax[enabled]"] && !customer.address && given["customer_update[address]"] !== "auto")
      throw invalid("Automatic tax needs the customer's address, or customer_update[address].");
    if (given["tax_id_collection[enabled]"] && given["customer_update[name]"] !== "auto")
      throw invalid("Collecting a tax id needs customer_update[name].");
    return add(sessions, "cs", { ...given, status: "open", url: `${pagesUrl()}/pay/cs_${sessions.length + 1}` });
  }

  /** Completes a Checkout page, unless it is closed. A bank debit's invoice stays open. */
  function subscribe(session, { byBank = false } = {}) {
    if (session.status !== "open") return undefined;
    session.status = "complete";
    const price = find(prices, "price", session["line_items[0][price]"]);
    const trial = Number(session["subscription_data[trial_period_days]"] ?? 0);
    const quantity = Number(session["line_items[0][quantity]"]);
    const current_period_end = now() + (trial || (price.recurring.interval === "year" ? 365 : 30)) * DAY;
    const subscription = add(subscriptions, "sub", {
      customer: session.customer,
      items: listOf([{ id: `si_${sessions.indexOf(session) + 1}`, price, quantity, current_period_end }]),
      status: trial ? "trialing" : "active",
      cancel_at: null,
      cancel_at_period_end: false,
      pause_collection: null,
    });
    invoice(subscription, "subscription_create", trial ? 0 : quantity, byBank && !trial ? "open" : "paid");
    return subscription;
  }

  /** Starts the next period, which ends a trial. Gives its invoice. */
  function renew(subscription, status = "paid") {
    subscription.status = "active";
    const seats = subscription.items.data[0].quantity + subscription.proratedSeats;
    return invoice(subscription, "subscription_cycle", seats, status);
  }

  /** As in the portal. The year is charged at once: whole, or `prorated` if the billing day is kept. Gives its invoice. */
  function switchToYearly(subscription, status, { prorated = false } = {}) {
    const [item] = subscription.items.data;
    const credit = lineOf(subscription, true);
    Object.assign(item, { price: prices[1], current_period_end: now() + 365 * DAY });
    return invoice(subscription, "subscription_update", item.quantity, status, [
      credit,
      lineOf(subscription, prorated),
    ]);
  }

  function deleteCustomer(id) {
    for (const each of ofCustomer(subscriptions, id)) each.status = "canceled";
    find(customers, "customer", id).deleted = true;
  }

  // Each call, with the parameters that it takes. Stripe refuses any other.
  const calls = {
    "POST /v1/customers": [["name", "email", "metadata"], (given) => add(customers, "cus", given)],
    "GET /v1/customers/ID": [
      [],
      (_, id) => (find(customers, "customer", id).deleted ? { id, deleted: true } : find(customers, "customer", id)),
    ],
    "POST /v1/customers/ID": [
      ["email"],
      (given, id) => Object.assign(find(customers, "customer", id, "customer"), given),
    ],
    "GET /v1/prices": [
      ["lookup_keys", "active"],
      (given) => listOf(prices.filter(({ lookup_key }) => lookup_key === given["lookup_keys[0]"])),
    ],
    "GET /v1/subscriptions": [
      ["customer", "status", "expand", ...LIST],
      (given) => {
        const own = ofCustomer(subscriptions, given.customer).filter(
          ({ status }) => given.status === "all" || status !== "canceled",
        );
        const expanded = (each) => ({ ...each, latest_invoice: find(invoices, "invoice", each.latest_invoice) });
        return listOf(given["expand[0]"] === "data.latest_invoice" ? own.map(expanded) : own, given);
      },
    ],
    "DELETE /v1/subscriptions/ID": [
      ["invoice_now", "prorate", "cancellation_details"],
      (given, id) => cancel(find(subscriptions, "subscription", id), given),
    ],
    "POST /v1/subscription_items/ID": [["quantity", "proration_behavior"], (given, id) => setSeats(id, given)],
    "GET /v1/invoices": [
      ["subscription", ...LIST],
      (given) =>
        listOf(
          invoices.filter(({ subscription }) => subscription === given.subscription),
          given,
        ),
    ],
    "GET /v1/invoices/ID/lines": [LIST, (given, id) => listOf(linesOf.get(id).toReversed(), given)],
    "POST /v1/invoices/ID": [
      ["auto_advance"],
      (given, id) => Object.assign(find(invoices, "invoice", id), { auto_advance: given.auto_advance === "true" }),
    ],
    "POST /v1/checkout/sessions": [
      "mode customer line_items subscription_data success_url cancel_url automatic_tax tax_id_collection customer_update".split(
        " ",
      ),
      openSession,
    ],
    "GET /v1/checkout/sessions": [
      ["customer", "status", ...LIST],
      (given) =>
        listOf(
          ofCustomer(sessions, given.customer).filter(({ status }) => status === given.status),
          given,
        ),
    ],
    "GET /v1/checkout/sessions/ID": [[], (_, id) => find(sessions, "checkout session", id)],
    "POST /v1/checkout/sessions/ID/expire": [
      [],
      (_, id) => {
        const session = find(sessions, "checkout session", id);
        if (session.status !== "open") throw invalid("Only an open Checkout Session can be expired.");
        return Object.assign(session, { status: "expired" });
      },
    ],
    "POST /v1/billing_portal/sessions": [
      ["customer", "return_url"],
      ({ customer, return_url }) => ({
        url: `${pagesUrl()}/portal/${find(customers, "customer", customer, "customer").id}?${new URLSearchParams({ return_url })}`,
      }),
    ],
  };

  /** Answers a call such as `GET /v1/customers/ID`, or throws a `StripeRefusal`. */
  function answer(call, given, id) {
    if (!calls[call]) throw new StripeRefusal(404, `Unrecognized request URL (${call}).`);
    const [known, run] = calls[call];
    const unknown = Object.keys(given).find((name) => !known.includes(name.replace(/\[.*/, "")));
    if (unknown) throw invalid(`Received unknown parameter: ${unknown}`, { code: "parameter_unknown" });
    return run(given, id);
  }

  return {
    price: prices[0],
    prices,
    customers,
    sessions,
    subscriptions,
    invoices,
    answer,
    subscribe,
    renew,
    switchToYearly,
    deleteCustomer,
  };
}
