export { type BillingAccountRow, type BillingProblem, isLive, maySubscribe } from "./account.ts";
export { BillingCommands, billingCommands } from "./commands.ts";
export { billingParts } from "./parts.ts";
export { INTERVALS, type Interval } from "./plans.ts";
export { lookupKeyOf } from "./prices.ts";
export { BillingSettings, readBillingSettings } from "./settings.ts";
export { StripeBilling } from "./stripe-billing.ts";
