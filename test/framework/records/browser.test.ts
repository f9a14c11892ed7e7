import { expect, onTestFinished, test } from "vitest";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
import { startBooks } from "./books.ts";
import { startOffice } from "./office.ts";

test.skipIf(!installed.chromium)(
  "rows are ticked for an action, and a record is shared",
  { timeout: 90_000 },
  async () => {
    const { app, base, owner, join } = await startOffice();
    const member = await join("member");
    for (const day of ["2030-01-01", "2030-01-02", "2030-01-03"]) await member.add("/leaves", { day });
    await owner.api("POST", "/leaves/2/status", { status: "approved" });
    const browser = await openBrowser();
    onTestFinished(() => browser.close());
    const { page, press, see, fill } = await tabFor(browser, app, owner.client);

    await page.goto(`${base}/leaves`);
    for (const id of [1, 2]) await page.getByLabel(`Select #${id}`).check();
    await page.getByLabel("With the selected rows").selectOption("Reject");
    const faults = await faultsOn(page, "selection");
    await press("Continue");
    await fill({ Why: "Too many are away" });
    faults.push(...(await faultsOn(page, "bulk-form")));
    await press("Reject");
    await see("Done: 1 of 2.");
    faults.push(...(await faultsOn(page, "bulk-result")));
    expect(await owner.idsIn("/leaves?status=rejected")).toEqual([1]);

    await owner.add("/projects", { name: "Roof", budget: "1200", brief: "Replace the tiles on the north side." });
    await owner.api("PATCH", "/projects/1", { budget: "1450.5", brief: "Replace all the tiles.", risky: true });
    await page.goto(`${base}/projects/1`);
    await page.getByLabel("Member", { exact: true }).selectOption(member.user.name);
    await press("Share");
    await see("Sharing saved.");
    faults.push(...(await faultsOn(page, "shared-record")));
    expect([faults, await member.statusOf("GET", "/projects/1")]).toEqual([[], 200]);
  },
);

test.skipIf(!installed.chromium)(
  "an invoice is typed in another currency, and summed",
  { timeout: 90_000 },
  async () => {
    const { app, base, owner, bill, pay, move } = await startBooks();
    for (const name of ["Harbour Lights Trading Company", "Northwind", "Café Olé"])
      await owner.add("/customers", { name });
    for (let id = 1; id <= 14; id++) {
      const issued = `2031-0${1 + (id % 7)}-1${id % 9}`;
      await bill([String(id * 310), "99.95"], { issued, customer_id: 1 + (id % 3), currency: id % 5 ? "USD" : "EUR" });
      if (id % 3) await move(id, "sent");
      if (id % 2) await pay(id, String(id * 200));
    }
    const browser = await openBrowser();
    onTestFinished(() => browser.close());
    const { page, press, see } = await tabFor(browser, app, owner.client);

    await page.goto(`${base}/invoices/new`);
    await page.getByLabel("Currency").selectOption("JPY");
    await press("Add a line");
    for (const price of await page.getByLabel("Price").all()) await price.fill("1001");
    expect(await page.locator(".with-unit > span").allTextContents()).toEqual(["JPY", "JPY", "JPY"]);
    const faults = await faultsOn(page, "invoice-form");
    await press("Save");
    await see("¥2,202");
    faults.push(...(await faultsOn(page, "invoice")));
    await page.goto(`${base}/invoices`);
    faults.push(...(await faultsOn(page, "invoices")));
    await page.getByRole("link", { name: "Summary" }).click();
    await page.getByLabel("Split by").selectOption("Customer");
    await page.getByLabel("Add up").selectOption("total");
    await press("Search");
    await page.locator(".legend").first().waitFor();
    faults.push(...(await faultsOn(page, "summary")));
    for (const name of ["dashboard", "settings"]) {
      await page.goto(`${base}/${name}`);
      faults.push(...(await faultsOn(page, name)));
    }
    expect(faults).toEqual([]);
  },
);
