import { expect, test, vi } from "vitest";
import { hashPassword, UserRepository } from "#framework/accounts";
import { Events } from "#framework/events";
import { page, RequestReceived } from "#framework/http";
import { badge, detailList, filterBar, lineChart, pagination, select, table } from "#framework/ui";
import { html } from "#framework/view";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { totp } from "../../../src/framework/auth/totp.ts";
import { lastLink } from "../../support/app.ts";
import { faultsOn, openBrowser, tabFor } from "../../support/browser.ts";
import { installed } from "../../support/programs.js";
import { PASSWORD, startTeam } from "../../support/team.ts";
import { whySkipped } from "../../support/template.js";
import { secretOf } from "../../support/two-factor.ts";
import { startOrders } from "./orders.ts";

const inBrowser = test.skipIf(!installed.chromium || whySkipped);
const SLOW = { timeout: 180_000 };

/** Clicks twice, as on a slow connection: the first post has reached the server, and is held until the second has. */
async function doubleClick(app, { page, button }, name) {
  const [second, heard] = [Promise.withResolvers(), []];
  const hold = ({ data }) =>
    data.method === "POST" && heard.length < 2 && (heard.push(data) === 1 ? second.promise : second.resolve());
  app.make(Events).listen(RequestReceived, hold, { name: `hold ${name}` });
  await button(name).scrollIntoViewIfNeeded();
  const { x, y } = await button(name).boundingBox();
  await page.mouse.click(x + 9, y + 9);
  await vi.waitFor(() => expect(heard).toHaveLength(1), 20_000);
  await page.mouse.click(x + 9, y + 9);
  await second.promise;
}

inBrowser(
  "double clicks: sign-up ends on the dashboard, Save makes one note, and Delete offers Undo",
  SLOW,
  async () => {
    const { app } = await startTeam();
    await using browser = await openBrowser();
    const tab = await tabFor(browser, app, undefined, { timezoneId: "Europe/Madrid" });
    await tab.page.goto("/signup");
    await tab.fill({ "Your name": "Ada", Company: "Globex", Email: "ada@münchen.test" });
    await tab.press("Sign up");
    await tab.see("Check your mail");
    await tab.page.goto((await lastLink(app)).replace(/^http:\/\/[^/]+/, ""));
    await tab.fill({ Password: PASSWORD });
    await doubleClick(app, tab, "Create workspace");
    await tab.see("Your workspace is ready");
    expect(await app.make(UserRepository).findBy({ email: "ada@MÜNCHEN.test" })).toMatchObject({
      time_zone: "Europe/Madrid",
    });

    await tab.page.goto("/tenant/2/notes/new");
    await tab.fill({ Title: "Once" });
    await doubleClick(app, tab, "Save note");
    await tab.see("Note created.");
    await doubleClick(app, tab, "Delete");
    await tab.see("No notes yet");
    await tab.press("Undo");
    await tab.see("Note restored.");
  },
);

inBrowser("with no JavaScript, the second of two editors compares and chooses", SLOW, async () => {
  const { app, owner, join } = await startTeam();
  await owner.client.post("/tenant/1/notes", { title: "Plan", body: "Old" });
  await using browser = await openBrowser();
  const tabs = [owner, await join("member")].map(({ client }) =>
    tabFor(browser, app, client, { javaScriptEnabled: false }),
  );
  const [first, second] = await Promise.all(tabs);
  for (const { page } of [first, second]) await page.goto("/tenant/1/notes/1/edit");
  await first.fill({ Title: "First's title", Body: "First's\ntext" });
  await first.press("Save note");
  await first.see("Note saved.");
  await second.fill({ Title: "Second's title", Body: "Second's text" });
  await second.press("Save note");
  await second.see("Someone else changed this");
  await second.page.getByLabel("Use this instead of mine").last().check();
  await second.press("Save note");
  await second.see("Note saved.");
  expect(await second.page.locator("h1, .details .wide .prose").allTextContents()).toEqual([
    "Second's title",
    "First's\ntext",
  ]);
});

inBrowser("a Spanish user types 12,50 and a time in Madrid", SLOW, async () => {
  const { app, owner } = await startOrders();
  await app.make(UserRepository).update(owner.user.id, { locale: "es", time_zone: "Europe/Madrid" });
  await using browser = await openBrowser();
  const tab = await tabFor(browser, app, owner.client);
  await tab.page.goto("/tenant/1/order");
  await tab.page.getByLabel("Amount").pressSequentially("12,50");
  await tab.fill({ Starts: "2030-07-01T09:30" });
  await tab.press("Order");
  await tab.see('"amount":"12.50","starts":"2030-07-01T07:30:00.000Z"');
});

function gallery(request) {
  const rows = [1, 2, 3].map((id) => ({ name: `Invoice ${id}`, total: `${id * 1250}.50` }));
  const tones = ["neutral", "info", "success", "warning", "error"].map((tone) => [badge(tone, tone), " "]);
  const columns = [
    { label: "Name", sort: "name", cell: ({ name }) => name },
    { label: "Status", cell: () => badge("Paid", "success") },
    { label: "Total", sort: "total", kind: "number", cell: ({ total }) => request.t.number(total) },
  ];
  const content = [
    html`<h1>Parts</h1>`,
    filterBar(request, {
      search: "Search",
      filters: select(request, { name: "status", label: "Status", choices: { "": "Any" } }),
    }),
    table(request, { caption: "Invoices", rows, columns, sort: "-total" }),
    pagination(request, { page: 4, lastPage: 9 }),
    detailList([
      ["Tones", tones],
      ["Blank", null],
    ]),
    lineChart(request, {
      title: "Balance",
      points: [3, -2, 7, 12, 9].map((value, index) => ({ label: `Week ${index}`, value })),
    }),
  ];
  return page(workspaceLayout(request, "Parts", content));
}

inBrowser("every page passes axe-core and fits, on a phone and on a laptop", SLOW, async () => {
  const { app, owner, join } = await startOrders({ routes: (group) => group.get("/parts", gallery) });
  const { client } = owner;
  await app.make(UserRepository).update(owner.user.id, { password_hash: await hashPassword(PASSWORD) });
  await join("member");
  await client.post("/workspaces", { name: "Globex" });
  for (const title of ["Launch checklist", "W".repeat(200)])
    await client.post("/tenant/1/notes", { title, body: "Text", tags: "launch" });
  await client.post("/tenant/1/settings/api-keys", { name: "Backup", "scopes[]": ["notes.read", "notes.write"] });
  await client.post("/tenant/1/invitations", { email: "new@example.test" });
  const pathOfLink = async () => (await lastLink(app)).replace(/^http:\/\/[^/]+/, "");
  const invitation = await pathOfLink();
  await app.client().post("/forgot-password", { email: owner.user.email });

  await using browser = await openBrowser();
  const [guest, member] = [await tabFor(browser, app), await tabFor(browser, app, client)];
  const faults = [];
  const visit = async ({ page }, paths) => {
    for (const path of paths) {
      await page.goto(path);
      faults.push(...(await faultsOn(page, path.split("?")[0].slice(1).replaceAll("/", "-") || "home")));
    }
  };
  const inWorkspace =
    "dashboard notes notes/new notes/1 notes/2 members activity settings settings/api-keys order parts notes/1/edit";
  await visit(guest, [
    "/",
    "/login",
    "/signup",
    "/forgot-password",
    "/nowhere",
    "/signup/verify",
    invitation,
    await pathOfLink(),
  ]);
  await visit(member, ["/workspaces", "/account", ...inWorkspace.split(" ").map((path) => `/tenant/1/${path}`)]);

  await client.post("/tenant/1/notes/1", { _method: "PUT", title: "Launch plan", body: "Newer text" });
  await member.fill({ Body: "My own text, which is long enough for its differences to be marked. ".repeat(2) });
  await member.press("Save note");
  await member.see("Someone else changed this");
  faults.push(...(await faultsOn(member.page, "two-editors")));

  await visit(member, ["/account/two-factor"]);
  await member.fill({ "Current password": PASSWORD });
  await member.press("Continue");
  await member.see("Scan this");
  faults.push(...(await faultsOn(member.page, "two-factor-set-up")));
  await member.fill({ Code: totp(secretOf(await member.page.locator(".secret").textContent()), app.clock.nowMs()) });
  await doubleClick(app, member, "Turn on");
  await member.see("Save your recovery codes");
  faults.push(...(await faultsOn(member.page, "recovery-codes")));
  expect(faults).toEqual([]);

  await member.page.setViewportSize({ width: 375, height: 800 });
  await member.page.goto("/tenant/1/notes");
  expect(await member.page.getByRole("link", { name: "Members" }).isVisible()).toBe(false);
  await member.press("Menu");
  await member.page.locator(".switcher summary").click();
  expect(await faultsOn(member.page, "menu")).toEqual([]);
  await member.page.getByRole("link", { name: "Globex" }).click();
  await member.page.waitForURL("/tenant/3/dashboard");
});
