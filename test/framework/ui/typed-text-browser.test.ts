import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { hashPassword, UserRepository } from "#framework/accounts";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.ts";
import { PASSWORD } from "../../support/team.ts";
import { startRepairs } from "./repairs.ts";

const inBrowser = (name, run) => test.skipIf(!installed.chromium)(name, { timeout: 120_000 }, run);
const eventually = (read) => expect.poll(read, { timeout: 10_000 });

async function start(options = {}) {
  const team = await startRepairs();
  const browser = await openBrowser();
  onTestFinished(() => browser.close());
  const tab = await tabFor(browser, team.app, team.owner.client, options);
  const { page } = tab;
  return {
    ...team,
    ...tab,
    async fillLine(index, part) {
      const line = page.locator(".line").nth(index);
      await line.getByLabel("Part").fill(part);
      await line.getByLabel("Quantity").fill(String(index + 1));
      await line.getByLabel("Grade").selectOption("Used");
    },
    textIn: (label) => page.getByLabel(label, { exact: true }).inputValue(),
    parts: () => page.getByLabel("Part").evaluateAll((boxes) => boxes.map(({ value }) => value)),
    async leaveAndReturn() {
      await page.getByRole("link", { name: "Cancel" }).click();
      await page.waitForURL(/repairs(\/\d+)?$/);
      await page.goBack();
    },
  };
}

inBrowser("a file far over the limit comes back at its field, on create and on edit", async () => {
  const { page, list, add, fill, press, see, textIn } = await start({ javaScriptEnabled: false });
  await add();
  const file = join(scratchFolder(), "huge.bin");
  writeFileSync(file, "");
  truncateSync(file, 200_000_000);
  for (const path of ["/new", "/1/edit"]) {
    await page.goto(list + path);
    await fill({ Name: "Typed" });
    await page.getByLabel("Scan").setInputFiles(file);
    const [answer] = await Promise.all([page.waitForResponse((each) => each.status() >= 400), press("Save")]);
    await see("huge.bin is too large.");
    expect([answer.status(), await textIn("Name")]).toEqual([413, "Typed"]);
  }
});

inBrowser("Back gives a half-filled form its lines again, also after a refusal", async () => {
  const { page, list, api, fill, press, see, fillLine, textIn, parts, leaveAndReturn } = await start();
  const names = ["A", "B", "C", "D", "E"];
  await page.goto(`${list}/new`);
  await fill({ Name: "Pump", Cost: "12,50", Hours: "many" });
  for (const [index, name] of names.entries()) {
    if (index > 0) await press("Add a line");
    await fillLine(index, name);
  }
  await page.getByLabel("Remove").nth(1).check();
  await leaveAndReturn();
  await eventually(parts).toEqual(names);
  expect(await textIn("Cost")).toBe("12,50");

  await press("Save");
  await see("Enter a number.");
  await fill({ Hours: "2" });
  await leaveAndReturn();
  await eventually(parts).toEqual(names);
  await press("Add a line");
  await fillLine(5, "F");
  await press("Save");
  await page.waitForURL(/repairs\/1$/);
  const { data } = await api("GET", "/1");
  expect([data.cost, data.hours, data.lines.map(({ part, quantity }) => part + quantity).join()]).toEqual([
    "12.50",
    2,
    "A1,C3,D4,E5,F6",
  ]);
  await page.goto(`${list}/new`);
  expect([await textIn("Name"), await parts()]).toEqual(["", [""]]);
});

inBrowser("text that Back restores doesn't overwrite a colleague's change unnoticed", async () => {
  const { page, list, add, api, fill, press, see, textIn, parts } = await start();
  await add();
  await page.goto(`${list}/1/edit`);
  await fill({ Name: "Mine" });
  const opened = await parts();
  await page.goto(list);
  const lines = ["X", "Y", "Z"].map((part) => ({ part, quantity: 1, grade: "new" }));
  expect((await api("PATCH", "/1", { hours: 5, lines })).status).toBe(200);
  await page.goBack();
  await eventually(() => textIn("Name")).toBe("Mine");
  // The form is that of its version. A newer line there could be neither removed nor compared.
  expect(await parts()).toEqual(opened);
  await press("Save");
  await see("Someone else changed this");
  await page.getByRole("link", { name: "Drop my changes" }).click();
  await eventually(() => textIn("Hours")).toBe("5");
  expect([await textIn("Name"), await page.evaluate(() => performance.getEntriesByType("navigation")[0].type)]).toEqual(
    ["Pump", "navigate"],
  );
});

inBrowser("after sign-out, the next user of the browser can't read what was typed", async () => {
  const { app, page, list, join, fill, press, fillLine, textIn, parts } = await start();
  const { user } = await join("admin");
  await app.make(UserRepository).update(user.id, { password_hash: await hashPassword(PASSWORD) });
  await page.goto(`${list}/new`);
  await fill({ Name: "Secret" });
  await fillLine(0, "Secret");
  await press("Sign out");
  await page.goto("/login");
  const stored = await page.evaluate(() => Object.values({ ...sessionStorage, ...localStorage }).map(atob));
  expect([stored.length, stored.join().includes("Secret")]).toEqual([1, false]);
  await fill({ Email: user.email, Password: PASSWORD });
  await press("Sign in");
  await page.waitForURL(/dashboard/);
  while (!page.url().endsWith("/new")) await page.goBack();
  await eventually(() => page.evaluate(() => sessionStorage.length)).toBe(0);
  expect([await textIn("Name"), await parts()]).toEqual(["", [""]]);
});

inBrowser("a blank line that has a hidden input of its own stays", async () => {
  const { page, list, parts } = await start();
  await page.route("**/new", async (route) => {
    const response = await route.fetch();
    const opening = '<div class="line" data-line="2">';
    const body = (await response.text()).replace(
      opening,
      `${opening}<input type="hidden" name="lines[2][_id]" value="7">`,
    );
    await route.fulfill({ response, body });
  });
  await page.goto(`${list}/new`);
  expect([await parts(), await page.locator('[name="lines[2][_id]"]').count()]).toEqual([["", ""], 1]);
});

inBrowser("a refused filter, a deleted record's form and a draft pass axe-core", async () => {
  const { app, page, list, add, api, owner, fill, press, see, textIn } = await start();
  await add();
  await page.goto(`${list}?due_from=0027-01-01&sort=colour`);
  const faults = await faultsOn(page, "refused-filter");
  await page.goto(`${list}/1/edit`);
  await api("DELETE", "/1");
  await press("Save");
  await see("This was deleted");
  faults.push(...(await faultsOn(page, "deleted-record")));

  await app.make(UserRepository).update(owner.user.id, { password_hash: await hashPassword(PASSWORD) });
  await page.context().clearCookies();
  await press("Save");
  await fill({ Email: owner.user.email, Password: PASSWORD });
  await press("Sign in");
  await see("It is not saved yet.");
  expect([...faults, ...(await faultsOn(page, "draft"))]).toEqual([]);
  await press("Discard this draft");
  await eventually(() => textIn("Name")).toBe("");
});
