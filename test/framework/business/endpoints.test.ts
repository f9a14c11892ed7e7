import { Webhook } from "standardwebhooks";
import { expect } from "vitest";
import { UserRepository, Workspaces } from "#framework/accounts";
import { Database, sql } from "#framework/database";
import { Features } from "#framework/features";
import { OutboundAnswer } from "#framework/outbound";
import { Queue } from "#framework/queue";
import { TestOutbound } from "#framework/testing";
import { WebhookEndpoints, WebhookSender } from "#framework/webhooks";
import { startReceiver } from "../../support/receiver.ts";
import { apiOf, startTeam } from "../../support/team.ts";
import { shippedTest } from "../as-shipped.ts";

const secretOn = ({ text }) => /whsec_\S+/.exec(text)?.[0];

shippedTest(
  "a secret is shown once and stored encrypted, signs as Standard Webhooks, and signs on for a day after a rotation",
  async () => {
    const [{ app, base, owner }, receiver] = [await startTeam(), await startReceiver()];
    // The library compares the signature's time with the real one.
    app.clock.set(new Date());
    const list = () => owner.client.get(`${base}/settings/webhooks`);
    const open = () => owner.client.get(`${base}/settings/webhooks/1`);
    const first = secretOn(await (await list()).submit("Add endpoint", { url: receiver.url }));
    const second = secretOn(await (await open()).submit("Make a new secret"));
    await app.drainQueue();
    const stored = JSON.stringify(await app.make(Database).query(sql`select * from webhook_endpoints`));
    expect([
      receiver.got,
      secretOn(await list()),
      secretOn(await open()),
      stored.includes("whsec_"),
      first === second,
    ]).toEqual([[], undefined, undefined, false, false]);

    const sendTest = () =>
      open()
        .then((page) => page.submit("Send a test"))
        .then(app.drainQueue);
    await sendTest();
    const [{ body, headers }] = receiver.got;
    for (const secret of [first, second])
      expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: "webhook.test" });
    await (await open()).submit("Send again");
    app.clock.advance({ seconds: 86_401 });
    await app.drainQueue();
    const again = receiver.got[1].headers;
    expect([again["webhook-id"], again["webhook-signature"].split(" ").length]).toEqual([headers["webhook-id"], 1]);
    expect((await open()).text).toContain("Delivered 200");
  },
);

shippedTest("admins list, add and remove endpoints through the API, within its rules", async () => {
  const { app, base, owner, join } = await startTeam({ env: { OUTBOUND_ALLOW_PRIVATE: "false" } });
  const [api, members] = [
    apiOf(app, await app.bearerFor(owner.user)),
    apiOf(app, await app.bearerFor((await join("member")).user)),
  ];
  const [path, url] = [`${base}/webhooks`, "https://example.test/hook"];
  const refused = [{ url: "http://127.0.0.1/" }, { url: "ftp://example.test" }, { url, events: ["no.such"] }];
  expect(
    await Array.fromAsync(refused, async (body) => Object.keys((await api("POST", path, body)).error.details)),
  ).toEqual([["url"], ["url"], ["events"]]);
  expect([await api("POST", path, { url }), await members("GET", path)]).toMatchObject([
    { status: 201, data: { secret: expect.stringMatching(/^whsec_/) } },
    { status: 403 },
  ]);
  expect((await api("GET", path)).data).toEqual([
    { id: 1, url, events: null, enabled: true, created_at: expect.any(String) },
  ]);
  const exported = (await owner.client.post("/account/export")).body;
  expect([exported.includes(url), exported.includes("whsec_")]).toEqual([true, false]);
  expect([(await api("DELETE", `${path}/1`)).status, (await api("GET", path)).data]).toEqual([204, []]);
});

shippedTest(
  "an app chooses how many endpoints there are, when they are retried, and how long the log is kept",
  async () => {
    const outbound = Object.assign(new TestOutbound(), { answer: () => new OutboundAnswer(500) });
    function swap(container) {
      const parts = (c) => ({
        db: c.make(Database),
        workspaces: c.make(Workspaces),
        features: c.make(Features),
        outbound,
      });
      container.singleton(WebhookEndpoints, (c) => {
        const own = { users: c.make(UserRepository), queue: c.make(Queue), permission: "webhooks.manage" };
        return new WebhookEndpoints({ ...parts(c), ...own, email: { queue() {} }, maxEndpoints: 1 });
      });
      container.singleton(WebhookSender, (c) => {
        return new WebhookSender({
          ...parts(c),
          endpoints: c.make(WebhookEndpoints),
          retrySeconds: [100],
          keepDays: 1,
        });
      });
    }
    const { app, base, tenant, owner } = await startTeam({ swap });
    const api = apiOf(app, await app.bearerFor(owner.user));
    const add = async () => (await api("POST", `${base}/webhooks`, { url: "https://example.test/" })).status;
    expect([await add(), await add()]).toEqual([201, 409]);
    await api("POST", `${base}/notes`, { title: "Plan" });
    const endpoints = app.make(WebhookEndpoints);
    async function after(seconds) {
      app.clock.advance({ seconds });
      await app.drainQueue();
      await app.make(WebhookSender).sweep();
      const { items } = await endpoints.log((await endpoints.list(tenant))[0], 1);
      return items.map(({ state, tries }) => `${state} ${tries}`);
    }
    expect(await Array.fromAsync([0, 90, 20, 86_400], after)).toEqual([["waiting 1"], ["waiting 1"], ["failed 2"], []]);
  },
);
