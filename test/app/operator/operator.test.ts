import { expect, test } from "vitest";
import { startTeam } from "../../support/team.ts";

async function start() {
  const team = await startTeam();
  const { user } = await team.app.createWorkspace();
  await team.app.run("operator:grant", user.email);
  return { ...team, operator: await team.app.signInAs(user), about: `/operator/workspaces/${team.tenant.id}` };
}

test("every page of the console opens for an operator, and doesn't exist for anyone else", async () => {
  const { app, owner, operator, about } = await start();
  const lists = ["", "/workspaces", "/users", "/jobs"].map((path) => `/operator${path}`);
  for (const path of [...lists, about, `/operator/users/${owner.user.id}`]) {
    const answers = await Array.fromAsync([operator, owner.client, app.client()], (client) => client.get(path));
    expect(
      answers.map(({ status }) => status),
      path,
    ).toEqual([200, 404, 404]);
  }
});

test("its forms suspend a workspace, resume it, and show it as a member sees it", async () => {
  const { base, owner, operator, about } = await start();
  const status = async (client) => (await client.get(`${base}/members`)).status;
  await operator.post(`${about}/suspension`, { reason: "Unpaid" });
  expect(await status(owner.client)).toBe(403);
  await operator.post(`${about}/suspension`, { _method: "DELETE" });
  expect([await status(owner.client), await status(operator)]).toEqual([200, 404]);
  await operator.post(`${about}/view`, { user_id: String(owner.user.id), purpose: "Ticket 7" });
  expect(await status(operator)).toBe(200);
});
