import { expect, test } from "vitest";
import { Outbound, OutboundAnswer } from "#framework/outbound";
import { TestOutbound } from "#framework/testing";
import { apiOf, startTeam } from "../../support/team.ts";

test("admins manage endpoints, on the pages and through the API, and members don't", async () => {
  const { app, base, join } = await startTeam();
  const statuses = async ({ user, client }) => [
    (await client.get(`${base}/settings/webhooks`)).status,
    (await apiOf(app, await app.bearerFor(user))("GET", `${base}/webhooks`)).status,
  ];
  expect(await statuses(await join("admin"))).toEqual([200, 200]);
  expect(await statuses(await join("member"))).toEqual([403, 403]);
});

test("the pages show a secret once and list deliveries, and a mail says that an endpoint was turned off", async () => {
  const outbound = new TestOutbound();
  const { app, base, owner } = await startTeam({ swap: (container) => container.instance(Outbound, outbound) });
  const [list, endpoint] = [`${base}/settings/webhooks`, `${base}/settings/webhooks/1`];
  const added = await owner.client.post(list, { url: "https://example.test/hook" });
  expect(added.text).toContain("whsec_");
  expect((await owner.client.get(list)).text).not.toContain("whsec_");

  outbound.answer = () => new OutboundAnswer(410);
  await owner.client.post(`${endpoint}/test`);
  const mails = (await app.mails()).filter(({ text }) => text.includes(endpoint));
  expect(mails.map(({ to }) => to)).toEqual([owner.user.email]);
  expect((await owner.client.get(endpoint)).text).toMatch(/webhook\.test.*410/);
});
