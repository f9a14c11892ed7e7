import { expect, test } from "vitest";
import { apiOf } from "../../support/team.ts";
import { startApp, startTeam } from "../small-app/start.ts";

test("the API's limit is for each user, and for each client that isn't signed in", async () => {
  const { app, owner, join } = await startTeam({ env: { API_RATE_LIMIT: "2" } });
  const [ada, bob, nobody] = [
    apiOf(app, await app.bearerFor(owner.user)),
    apiOf(app, await app.bearerFor((await join("member")).user)),
    apiOf(app),
  ];
  const { headers } = await ada("GET", "/me");
  expect([headers.get("ratelimit"), headers.get("ratelimit-policy")]).toEqual(['"api";r=1;t=60', '"api";q=2;w=60']);
  app.clock.advance({ seconds: 20 });
  await ada("GET", "/me");
  const refused = await ada("GET", "/me");
  expect([
    refused.status,
    refused.headers.get("retry-after"),
    refused.headers.get("ratelimit"),
    refused.error.details,
  ]).toEqual([429, "40", '"api";r=0;t=40', { retry_after: 40, limit: 2, window_seconds: 60 }]);
  const statuses = [];
  for (const api of [nobody, nobody, nobody, bob]) statuses.push((await api("GET", "/me")).status);
  expect(statuses).toEqual([401, 401, 429, 200]);
  app.clock.advance({ seconds: 40 });
  expect((await ada("GET", "/me")).status).toBe(200);
});

test("API_RATE_LIMIT=0 turns the limit off", async () => {
  const { status, headers } = await apiOf(await startApp({ env: { API_RATE_LIMIT: "0" } }))("GET", "/me");
  expect([status, headers.get("ratelimit")]).toEqual([401, null]);
});

test("CORS opens the API, errors included, to the listed origins, and never the pages", async () => {
  const app = await startApp({ env: { CORS_ORIGINS: "https://Spa.test/" } });
  const ask = async (method, path, origin) => {
    const { status, headers } = await app
      .client()
      .send(method, path, { headers: { origin, "access-control-request-method": "GET" } });
    return [
      status,
      ...["access-control-allow-origin", "access-control-allow-headers", "vary"].map((name) => headers.get(name)),
    ];
  };
  expect(await ask("OPTIONS", "/api/v1/me", "https://spa.test")).toEqual([
    204,
    "https://spa.test",
    "Authorization, Content-Type, Idempotency-Key, If-Match, If-None-Match",
    "Origin",
  ]);
  expect(await ask("GET", "/api/v1/me", "https://spa.test")).toEqual([401, "https://spa.test", null, "Origin"]);
  expect(await ask("OPTIONS", "/api/v1/me", "https://spa.test.other.test")).toEqual([204, null, null, "Origin"]);
  expect((await ask("GET", "/login", "https://spa.test"))[1]).toBe(null);
});

test("Server-Timing is sent in development only", async () => {
  const timing = async (APP_ENV) =>
    (await (await startApp({ env: { APP_ENV } })).client().get("/")).headers.get("server-timing");
  expect([await timing("development"), await timing("test")]).toEqual([
    expect.stringMatching(/^app;dur=\d+\.\d$/),
    null,
  ]);
});
