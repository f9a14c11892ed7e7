import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** A customer's server, on loopback. It keeps what it `got`, and answers with what `status` gives, and its `headers` and `body`. */
export async function startReceiver() {
  const receiver = { got: [], status: () => 200, headers: {}, body: "" };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    receiver.got.push({ body, headers: request.headers, ...JSON.parse(body) });
    response.writeHead(await receiver.status(), receiver.headers).end(receiver.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(receiver, { url: `http://127.0.0.1:${server.address().port}/hook` });
}
