import { startShop } from "../fields/shop.ts";

/** The shop, with `send` for importing text through the API and `csv` for an export, as the owner or as `who`. */
export async function startSheets(options = {}) {
  const shop = await startShop(options);
  const { app, base, owner } = shop;
  const call = async (method, path, who, { headers, ...rest } = {}) =>
    app.client().send(method, `/api/v1${who.base ?? base}${path}`, {
      headers: { ...(await app.bearerFor(who.user)), ...headers },
      ...rest,
    });
  async function send(path, lines, who = owner, more = {}) {
    const body = Array.isArray(lines) ? lines.join("\n") : lines;
    const response = await call("POST", path, who, { headers: { "content-type": "text/csv", ...more }, body });
    return { status: response.status, ...response.json() };
  }
  const csv = async (path, who = owner) => (await call("GET", path, who)).body;
  async function upload(path, lines, { client } = owner) {
    const file = new File([Array.isArray(lines) ? lines.join("\n") : lines], "list.csv");
    return (await client.get(`${base}${path}/import`)).submit("Check the file", { file });
  }
  /** The bytes at an address of the pages. */
  async function download(url, { client } = owner) {
    const cookie = Array.from(client.cookies, (pair) => pair.join("=")).join("; ");
    return Buffer.from(await (await fetch(app.url + url, { headers: { cookie } })).arrayBuffer());
  }
  return { ...shop, send, csv, upload, download };
}

export const problems = ({ data }) => data.errors.map(({ row, message }) => `${row} ${message}`);
