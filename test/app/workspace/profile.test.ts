import { expect, test } from "vitest";
import { WorkspaceProfiles } from "#framework/records";
import { startTeam } from "../../support/team.ts";

const PIXEL = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

async function start() {
  const team = await startTeam();
  const submit = async (button, values) =>
    (await team.owner.client.get(`${team.base}/settings`)).submit(button, values);
  return { ...team, submit, profile: () => team.app.make(WorkspaceProfiles).of(team.tenant) };
}

test("an admin sets the address, reply address, time zone and paper, and a member can't", async () => {
  const { base, join, submit, profile } = await start();
  const details = {
    address: "1 Harbour Road\nDublin",
    reply_to: "accounts@acme.test",
    time_zone: "Europe/Dublin",
    paper: "Letter",
  };
  const refused = await submit("Save details", { ...details, reply_to: "accounts" });
  expect([refused.status, refused.body]).toEqual([422, expect.stringContaining("1 Harbour Road")]);
  expect((await submit("Save details", details)).text).toContain("Details saved.");
  const { client } = await join("member");
  expect((await client.post(`${base}/settings/profile`, { _method: "PUT", paper: "A4" })).status).toBe(403);
  expect(await profile()).toEqual({ ...details, logo: null });
  await submit("Save details", { address: "", time_zone: "" });
  expect(await profile()).toMatchObject({ address: null, time_zone: null, paper: "Letter" });
});

test("a logo is an image, and can be removed", async () => {
  const { submit, profile } = await start();
  for (const content of ["<svg/>", PIXEL.subarray(0, 40)])
    expect((await submit("Upload logo", { logo: new File([content], "logo.png") })).status).toBe(415);
  expect((await submit("Upload logo", { logo: new File([PIXEL], "logo.png") })).body).toContain(
    'class="workspace-logo"',
  );
  await submit("Remove logo");
  expect((await profile()).logo).toBeNull();
});
