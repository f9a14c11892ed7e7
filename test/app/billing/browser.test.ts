import { expect, test } from "vitest";
import { PLANS } from "../../../src/app/billing/plans.ts";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
import { startWithStripe } from "../../support/stripe.ts";

test.skipIf(!installed.chromium)(
  "an owner goes through Checkout and the portal, and only the billing page's forms may lead there",
  async () => {
    const { price } = Object.values(PLANS).find((terms) => terms.price);
    const { app, base, owner, stripeUrl } = await startWithStripe(price);
    await using browser = await openBrowser();
    const { page, press, see } = await tabFor(browser, app, owner.client);
    const formAction = async (path) =>
      /form-action ([^;]*)/.exec((await page.goto(base + path)).headers()["content-security-policy"])[1];
    expect([await formAction("/settings"), await formAction("/settings/billing")]).toEqual([
      "'self'",
      `'self' ${stripeUrl}`,
    ]);
    expect(await faultsOn(page, "billing")).toEqual([]);
    await page.locator("main .grid button").first().click();
    await press("Confirm");
    await see("Seats: 1.");
    await press("Card, invoices and cancelling");
    await press("Confirm");
    await see("The subscription ends on");
    expect(await faultsOn(page, "billing-subscribed")).toEqual([]);
  },
);
