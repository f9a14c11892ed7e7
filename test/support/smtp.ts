import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";

/** A real SMTP server on loopback. `env` has the settings that reach it. */
export async function startSmtp({ port = 0, ...options } = {}) {
  const received = [];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    disabledCommands: options.key ? [] : ["STARTTLS"],
    async onData(stream, { envelope, secure, user, hostNameAppearsAs }, done) {
      // A test may end, and kill the sender, in the middle of a mail.
      const raw = await text(stream).catch(() => undefined);
      if (raw === undefined) return;
      const body = raw.replaceAll("=\r\n", "").replaceAll("=3D", "=");
      received.push({
        to: envelope.rcptTo.map(({ address }) => address),
        greeting: hostNameAppearsAs,
        secure,
        user,
        raw,
        body,
        head: raw.split("\r\n\r\n")[0],
      });
      done();
    },
    ...options,
  });
  server.on("error", () => {});
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { received, env: { MAIL_HOST: "127.0.0.1", MAIL_PORT: String(server.server.address().port) } };
}
