export { type BillingAccountRow, isLive } from "./account.ts";
export { BillingCommands, billingCommands } from "./commands.ts";
export { billingParts } from "./parts.ts";
export { BillingSettings, readBillingSettings } from "./settings.ts";
export { StripeBilling } from "./stripe-billing.ts";
