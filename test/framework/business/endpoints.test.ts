import { Webhook } from "standardwebhooks";
import { expect } from "vitest";
import { Database, sql } from "#framework/database";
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
