import { expect, onTestFinished, test } from "vitest";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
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
