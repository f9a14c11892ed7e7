// What the large workspace does in stress.ts, from a process of its own: node stress-loads.ts NAME URL HEADERS.
// It prints a line when the load is on, and after a line on its input, how its requests ended.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { TestClient } from "#framework/testing";
import { COSTLY_MARKDOWN } from "../support/hostile-text.ts";
import { multipart } from "../support/upload.ts";

const [name, url, given] = process.argv.slice(2);
const [agent, statuses] = [new Agent({ keepAlive: true }), {}];
let firstRefusalMs = null;
let [isOn, startedAt] = [true, 0];

function send(path, { method = "GET", body, headers } = {}) {
  return new Promise((resolve) => {
    const options = { agent, method, headers: { ...JSON.parse(given), ...headers } };
    const ended = (status) => {
      statuses[status] = (statuses[status] ?? 0) + 1;
      if (status === 503) firstRefusalMs ??= Math.round(performance.now() - startedAt);
      resolve(status);
    };
    request(url + path, options, (answer) => answer.resume().on("end", () => ended(answer.statusCode)))
      .on("error", ({ code }) => ended(code))
      .end(body);
  });
}

const post = (json) => ({
  method: "POST",
  body: JSON.stringify(json),
  headers: { "content-type": "application/json" },
});

/** So many clients, each of which asks again as soon as it has its answer. */
function keepAsking(clients, path, options) {
  startedAt = performance.now();
  for (let count = 0; count < clients; count++) {
    void (async () => {
      while (isOn) await send(path, options);
    })();
  }
}

const API = "/api/v1/tenant/1";

export const LOADS = {
  async "costly Markdown"() {
    for (const about of Object.values(COSTLY_MARKDOWN)) {
      const options = post({ name: "Costly", price: "1.00", about });
      const answer = await fetch(`${url}${API}/products`, {
        ...options,
        headers: { ...JSON.parse(given), ...options.headers },
      });
      keepAsking(1, `/tenant/1/products/${(await answer.json()).data.id}`);
    }
  },
  "12 lists sorted by customer": () => keepAsking(12, `${API}/orders?sort=customer_id`),
  "12 summaries of all orders": () => keepAsking(12, `${API}/orders/summary?by=ordered_on:month&sum=total`),
  "1,500 requests at once, every 5 s"() {
    const burst = () => Array.from({ length: 1500 }, () => send("/tenant/1/orders"));
    startedAt = performance.now();
    burst();
    setInterval(burst, 5000);
  },
  "1,500 clients that ignore Retry-After": () => keepAsking(1500, "/tenant/1/orders"),
  async "6 images of 7000 x 7000"() {
    const { default: sharp } = await import("sharp");
    const create = { width: 7000, height: 7000, channels: 4, background: "#369c" };
    const image = await sharp({ create }).png().toBuffer();
    const form = await multipart(["name", "Poster"], ["price", "1.00"], ["photo", image, "poster.png"]);
    keepAsking(6, `${API}/products`, { method: "POST", ...form });
  },
  "12 imports of 48 MB"() {
    const rows = Array.from(
      { length: 190_000 },
      (_, n) => `Article ${n},${`word${n % 997} and more, `.repeat(20).replaceAll(",", "").slice(0, 236)}\n`,
    );
    const body = Buffer.from(`title,body\n${rows.join("")}`);
    keepAsking(12, `${API}/articles/import`, { method: "POST", body, headers: { "content-type": "text/csv" } });
  },
  async "deleting it, while it writes"() {
    const order = post({
      customer_id: 1,
      ordered_on: "2028-01-01",
      lines: [{ product_id: 2, quantity: 1, price: "5.00" }],
    });
    void (async () => {
      while (isOn && (await send(`${API}/orders`, order)) !== 404);
    })();
    const client = new TestClient(url);
    for (const pair of JSON.parse(given).cookie.split("; ")) client.cookies.set(...pair.split("="));
    const settings = await client.get("/tenant/1/settings");
    const askedAt = performance.now();
    const { status } = await settings.submit("Delete workspace", { confirmation: "Acme" });
    statuses[`the deletion, in ${Math.round(performance.now() - askedAt)} ms`] = status;
  },
};

if (import.meta.main) {
  const starting = LOADS[name]();
  if (!name.startsWith("deleting")) await starting;
  console.log("on");
  await once(process.stdin, "data");
  isOn = false;
  console.log(JSON.stringify({ statuses, firstRefusalMs }));
  process.exit(0);
}
