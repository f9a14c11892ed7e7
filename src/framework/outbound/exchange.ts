import { request as httpRequest, type IncomingMessage } from "node:http";
import { isIP, type Socket } from "node:net";
import { hostOf } from "./addresses.ts";
import { OutboundAnswer } from "./outbound-answer.ts";
import { OutboundError } from "./outbound-error.ts";

// Common firewalls turn away a request that has none.
const USER_AGENT = "Plainwire";

export interface Exchange {
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
  maxBytes: number;
  ignoreBody: boolean;
  signal: AbortSignal;
}

/** One request and its answer, on a socket that is already open. It closes the socket. */
export async function exchange(
  url: URL,
  plain: Socket,
  { method, headers, body, maxBytes, ignoreBody, signal }: Exchange,
): Promise<OutboundAnswer> {
  const host = hostOf(url);
  try {
    const { connect } = url.protocol === "https:" ? await import("node:tls") : { connect: undefined };
    const socket = connect?.({ socket: plain, host, servername: isIP(host) ? undefined : host }) ?? plain;
    const auth =
      url.username || url.password
        ? `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`
        : undefined;
    // A small compressed answer can unpack to any size, so none is asked for, and none is unpacked.
    const all = { "accept-encoding": "identity", "user-agent": USER_AGENT, ...headers, host: url.host };
    const request = httpRequest({
      createConnection: () => socket,
      method,
      path: url.pathname + url.search,
      headers: all,
      auth,
      signal,
    });
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request.on("response", resolve).on("error", reject).end(body);
      request.on("close", () => reject(new Error("The connection was closed.")));
    });
    if (ignoreBody) {
      response.destroy();
      return new OutboundAnswer(response.statusCode ?? 0, "", response.headers);
    }
    const tooLarge = new OutboundError("too_large", `The answer is larger than ${maxBytes} bytes.`);
    if (method !== "HEAD" && Number(response.headers["content-length"]) > maxBytes) throw tooLarge;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
    return new OutboundAnswer(response.statusCode ?? 0, Buffer.concat(chunks), response.headers);
  } finally {
    plain.destroy();
  }
}
