import { expect } from "vitest";
import { ApiKeys } from "#framework/auth";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
import { shippedTest } from "../as-shipped.ts";
import { startBilling } from "./billing.ts";

shippedTest.skipIf(!installed.chromium)(
  "prices, members, keys, the trash and a suspended workspace's pages can be used at any width",
  async () => {
    const { app, base, tenant, owner, join } = await startBilling();
    const admin = await join("admin");
    await app.make(ApiKeys).create(tenant, admin.user, { name: "Nightly report", scopes: ["notes.read"] });
    await (await owner.client.post(`${base}/notes`, { title: "Plan for the spring" })).submit("Delete");
    await using browser = await openBrowser();
    const { page, see } = await tabFor(browser, app, owner.client);
    const faults = [];
    for (const path of [
      "/pricing",
      ...["members", "settings/api-keys", "settings/billing", "notes/trash"].map((end) => `${base}/${end}`),
    ]) {
      await page.goto(path);
      for (const step of await page.locator("main details.confirm > summary").all()) await step.click();
      faults.push(...(await faultsOn(page, path.replace(/.*\//, ""))));
    }
    await app.run("tenant:suspend", String(tenant.id), "--reason", "Sent spam.");
    await page.goto(`${base}/dashboard`);
    await page.getByRole("link", { name: "See what you can still do" }).click();
    await see("Sent spam.");
    expect([...faults, ...(await faultsOn(page, "no-access"))]).toEqual([]);
  },
);
