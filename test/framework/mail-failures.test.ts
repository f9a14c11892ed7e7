import { once } from "node:events";
import { createServer, Socket } from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { defineMail, EmailService, SendMail } from "#framework/mail";
import { DoNotRetry } from "#framework/queue";
import { html } from "#framework/view";
import { startSmtp } from "../support/smtp.ts";
import { startApp } from "./small-app/start.ts";

const Hello = defineMail("hello", () => ({ subject: "Hello", text: "Hello", html: html`Hello` }));
const MINUTE = 60_000;

async function sender(options, env) {
  const app = await startApp({ env: { ...(await startSmtp(options)).env, ...env } });
  return (to = "a@example.test") =>
    app
      .make(EmailService)
      .send(Hello, to, {})
      .then(
        () => "sent",
        (error) => (error instanceof DoNotRetry ? "never" : "later"),
      );
}

test("a refused greeting names its setting, and is tried again", async () => {
  const server = createServer((socket) => {
    socket.write("220 Ready\r\n");
    socket.once("data", () => socket.end("421 4.7.0 Try again later, closing connection. (EHLO)\r\n"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server[Symbol.asyncDispose]());
  const app = await startApp({ env: { MAIL_HOST: "127.0.0.1", MAIL_PORT: String(server.address().port) } });
  const sending = app.make(EmailService).send(Hello, "a@example.test", {});
  await expect(sending).rejects.toThrow("Set MAIL_EHLO_DOMAIN");
  await expect(sending).rejects.not.toBeInstanceOf(DoNotRetry);
});

test("a refusal is for good only if it is about the recipient or the mail", async () => {
  const cases = [
    ["later", "connect", "554 5.7.1 Client host rejected"],
    ["later", "auth", "535 5.7.8 Username and Password not accepted"],
    ["later", "auth", "534 5.7.9 Application-specific password required"],
    ["later", "from", "553 5.7.1 Not owned by user"],
    ["later", "from", "550 5.4.5 Come back tomorrow"],
    ["later", "to", "550 5.4.5 Come back tomorrow"],
    ["later", "to", "530 Sign in first"],
    ["later", "to", "554 5.7.1 <a@example.test>: Relay access denied"],
    ["later", "to", "553 5.1.8 Domain of sender does not exist"],
    ["later", "data", "550 5.4.5 Daily user sending limit exceeded"],
    ["later", "data", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"],
    ["later", "data", "554 Message rejected: Email address is not verified"],
    ["never", "from", "552 5.3.4 Message size exceeds fixed limit"],
    ["never", "to", "550 5.1.1 User unknown in relay recipient table"],
    ["never", "to", "552 5.2.2 The account that you tried to reach is over quota"],
    ["never", "to", "550 5.4.1 Recipient address rejected"],
    ["never", "data", "554 5.7.1 This looks like spam"],
  ];
  const answer = (stage, [, at, reply] = []) =>
    at === stage ? Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) }) : null;
  let current = [];
  const send = await sender(
    {
      allowInsecureAuth: true,
      onConnect: (_, done) => done(answer("connect", current)),
      onAuth: (_, __, done) => done(answer("auth", current), { user: "me" }),
      onMailFrom: (_, __, done) => done(answer("from", current)),
      onRcptTo: ({ address }, _, done) => done(answer("to", address.startsWith("dead") ? cases[13] : current)),
      onData: (stream, _, done) => text(stream).then(() => done(answer("data", current))),
    },
    { MAIL_USERNAME: "me", MAIL_PASSWORD: "secret" },
  );
  for (current of cases) expect([await send(), ...current.slice(1)]).toEqual(current);
  current = cases[5];
  expect(await send(["a@example.test", "dead@example.test"])).toBe("later");
});

test.each([
  ["its mail", "onData", 9 * MINUTE, "sent"],
  ["its mail", "onData", 11 * MINUTE, "never"],
  ["a recipient", "onRcptTo", MINUTE, "later"],
])("a server that ponders %s (%s) for %i ms: %s", async (_, stage, ms, expected) => {
  const reached = Promise.withResolvers();
  const ponder = async (subject, _, done) => {
    if (stage === "onData") await text(subject);
    reached.resolve(done);
  };
  const send = await sender({ [stage]: ponder, socketTimeout: 60 * MINUTE });
  // A socket's own time-out can't be faked, so it is read instead.
  const idleLimits = vi.spyOn(Socket.prototype, "setTimeout");
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  onTestFinished(() => {
    vi.useRealTimers();
    idleLimits.mockRestore();
  });
  const outcome = send();
  const accept = await reached.promise;
  await vi.advanceTimersByTimeAsync(ms);
  const latest = new Map(idleLimits.mock.contexts.map((socket, index) => [socket, idleLimits.mock.calls[index][0]]));
  expect([...latest.values(), SendMail.timeoutSeconds * 1000].filter((limit) => limit && limit < ms)).toEqual([]);
  accept();
  expect(await outcome).toBe(expected);
});
