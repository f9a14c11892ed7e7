import { createPublicKey, hash, verify } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Database, sql } from "#framework/database";
import { defineMail, EmailService, markdown } from "#framework/mail";
import { Queue } from "#framework/queue";
import { TestClient } from "#framework/testing";
import { html } from "#framework/view";
import { makeCertificates } from "../support/certificates.js";
import { freePort } from "../support/free-port.js";
import { copyOfApp, serveProcess } from "../support/process.ts";
import { installed } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.ts";
import { startSmtp } from "../support/smtp.ts";
import { startApp } from "./small-app/start.ts";

const Hello = defineMail("hello", ({ name = "Ada", attachments }, { url }) => ({
  subject: `Hello ${name}`,
  text: url("login"),
  html: html`<p>${name}</p>`,
  attachments,
}));
const ADA = { name: "Ada", company: "Acme", email: "ada@example.test" };
const refusal = (responseCode) => Object.assign(new Error("Not now, or not ever"), { responseCode });

async function withSmtp(options, env) {
  const smtp = await startSmtp(options);
  const app = await startApp({ env: { ...smtp.env, ...env } });
  return { app, received: smtp.received, email: app.make(EmailService) };
}

test("mail reaches an SMTP server whole, and a line break in a name or subject adds no header", async () => {
  const sender = {
    MAIL_FROM_ADDRESS: "us@example.test",
    MAIL_FROM_NAME: "Us\r\nX-From: 1",
    MAIL_REPLY_TO: "help@example.test",
  };
  const { app, email, received } = await withSmtp({}, sender);
  const attachments = [{ filename: "résumé\r\nX-File: 1.pdf", content: Buffer.from([0, 255, 1]) }];
  await email.send(Hello, "ada@example.test", { name: "Ada\r\nBcc: eve@example.test" });
  await email.queue(
    Hello,
    ["a@example.test"],
    { attachments },
    { cc: ["c@example.test"], bcc: ["secret@example.test"], replyTo: "me@example.test" },
  );
  expect([received.length, await app.mails()]).toEqual([1, []]);

  const [now, queued] = received;
  expect([now.to, now.head]).toEqual([
    ["ada@example.test"],
    expect.stringMatching(/^Subject: Hello Ada Bcc: eve@example.test/m),
  ]);
  expect(now.head).toMatch(/^Reply-To: help@example.test/m);
  expect(now.body).toMatch(new RegExp(`text/plain.*${app.url}/login.*text/html.*<p>Ada`, "s"));
  expect(queued.to).toEqual(["a@example.test", "c@example.test", "secret@example.test"]);
  for (const part of [/^Cc: c@example.test/m, /^Reply-To: me@/m, /application\/pdf/, /r%C3%A9sum%C3%A9/, /^AP8B/m])
    expect(queued.body).toMatch(part);
  expect(now.head + queued.body).not.toMatch(/^(Bcc|X-From|X-File):|secret@/m);
  await expect(email.send(Hello, "a@example.test, b@example.test", {})).rejects.toThrow("not one address");
});

test("one tenant's bulk mail doesn't hold up account mail", async () => {
  const app = await startApp();
  for (let n = 0; n < 20; n++)
    await app.make(EmailService).queue(Hello, "bulk@example.test", {}, { tenant: { id: 1 } });
  await app.client().post("/signup", ADA);
  expect((await app.mails()).reverse().findIndex(({ to }) => to === ADA.email)).toBeLessThan(3);
});

test("Markdown gives both parts in the shared layout, and what people wrote stays text", async () => {
  const app = await startApp();
  const name = "*[Eve](https://other.test)* <b>xhole0x";
  const Digest = defineMail("digest", () => ({
    subject: "Digest",
    markdown: markdown`
      # Hello **${name}**

      ${["one", "two\n# three"].map((item) => markdown`- ${item}`)}

      ${false}[Open](${"https://a.test/?a=1&b=2"} "button") or [this](${"javascript:alert(1)"})`,
  }));
  await app.make(EmailService).send(Digest, "a@example.test");
  const [mail] = await app.mails();
  expect(mail.text).toBe(
    `Hello ${name}\n\n- one\n- two\n# three\n\nOpen:\nhttps://a.test/?a=1&b=2 or this (javascript:alert(1))\n`,
  );
  for (const part of [
    "<title>Digest</title>",
    "<h1>Hello <strong>*[Eve](https://other.test)* &lt;b&gt;xhole0x</strong></h1>",
    "<li>one</li>\n<li>two<br># three</li>",
    '<a href="https://a.test/?a=1&amp;b=2" class="button">Open</a> or <a href="about:invalid">',
  ]) {
    expect(mail.html).toContain(part);
  }
});

describe("a value's line breaks", () => {
  const rendered = async (template) => {
    const { text, html } = await template.render();
    return { text, html: String(html) };
  };

  test.each(["\n", "\r\n", "\r", "\u2028"])("are kept in both parts when they are %j", async (end) => {
    expect(await rendered(markdown`Note: ${["one", "", "<b>*two*", "- three"].join(end)}`)).toEqual({
      text: "Note: one\n\n<b>*two*\n- three\n",
      html: "<p>Note: one<br><br>&lt;b&gt;*two*<br>- three</p>\n",
    });
  });

  test("stay inside a quote, a table's cell and a link's text", async () => {
    const typed = "a\r\n\r\nb | $&";
    const { text, html } = await rendered(markdown`
      > ${typed}

      | Note |
      |---|
      | ${typed} |

      [${typed}](https://a.test)`);
    expect(text).toMatch(/^> a\n> \n> b \| \$&\n\n\| Note/);
    for (const part of ["<blockquote>\n<p>%</p>\n</blockquote>", "<td>%</td>", '<a href="https://a.test">%</a>'])
      expect(html).toContain(part.split("%").join("a<br><br>b | $&amp;"));
  });

  test("add no tag to an attribute or a code block, and let no script through", async () => {
    const { html } = await rendered(markdown`
      [a](${"java\nscript:alert(1)"} "${"b\nc"}")

      ~~~
      ${"d\ne"}
      ~~~

      ${"f\ng"}`);
    expect(html).toBe(
      '<p><a href="about:invalid" title="b\nc">a</a></p>\n<pre><code>d\ne\n</code></pre>\n<p>f<br>g</p>\n',
    );
    await expect(markdown`<script>${"1\n2"}</script>`.render()).rejects.toMatchObject({ code: "UNSAFE_SLOT" });
  });
});

test.each([
  [{ APP_URL: "https://app.example.test:8443", MAIL_FROM_ADDRESS: "us@other.test" }, "app.example.test"],
  [{ APP_URL: "https://пример.рф" }, "xn--e1afmkfd.xn--p1ai"],
  [{ APP_URL: "http://192.0.2.1", MAIL_FROM_ADDRESS: "us@other.test" }, "other.test"],
  [{ APP_URL: "https://app.example.test", MAIL_EHLO_DOMAIN: "out.example.test" }, "out.example.test"],
  [{ MAIL_EHLO_DOMAIN: "[192.0.2.1]" }, "[192.0.2.1]"],
])("with %j, the server is greeted as %s", async (env, greeting) => {
  const { email, received } = await withSmtp({}, env);
  await email.send(Hello, "ada@example.test", {});
  expect(received).toMatchObject([{ greeting }]);
});

test.each(["https://app.example.test", "a.test\r\nRSET", "[a.test]"])("%j is refused as a greeting", async (name) => {
  await expect(startApp({ env: { MAIL_EHLO_DOMAIN: name } })).rejects.toThrow("MAIL_EHLO_DOMAIN must be a bare host");
});

test.skipIf(!installed.openssl).each(["starttls", "tls"])(
  "signing up sends its link over %s, signed in to the server",
  async (MAIL_ENCRYPTION) => {
    const { ca, cert, key } = makeCertificates(scratchFolder());
    const smtp = await startSmtp({
      secure: MAIL_ENCRYPTION === "tls",
      cert: readFileSync(cert),
      key: readFileSync(key),
      authOptional: false,
      onAuth: ({ username, password }, _, done) =>
        done(password === "pa$s" ? null : new Error("No"), { user: username }),
    });
    const env = { ...smtp.env, MAIL_ENCRYPTION, MAIL_USERNAME: "me", MAIL_PASSWORD: "pa$s" };
    const { url, output } = await serveProcess(copyOfApp(), { ...env, NODE_EXTRA_CA_CERTS: ca });
    const client = new TestClient(url);
    await (await client.get("/signup")).submit("Sign up", ADA);

    await vi.waitFor(() => expect(smtp.received).toMatchObject([{ secure: true, user: "me" }]), 10_000);
    const [link, token] = /http:\S+token=([\w-]+)/.exec(smtp.received[0].body);
    expect((await (await client.get(link)).submit("Create workspace", { password: "correct horse" })).url).toBe(
      "/tenant/1/dashboard",
    );
    expect(output()).not.toContain(token);
    expect((await (await startApp({ env })).run("mail:test", ADA.email)).output).toContain("is not trusted");
  },
);

describe("when the server won't take it", () => {
  test("signing up still answers, the mail arrives when the server is back, and no table shows its token", async () => {
    const port = await freePort();
    const app = await startApp({ env: { MAIL_HOST: "127.0.0.1", MAIL_PORT: String(port) } });
    const db = app.make(Database);
    expect((await app.client().post("/signup", ADA)).text).toContain("Check your mail");
    for (const hours of [0, 1, 1]) {
      app.clock.advance({ hours });
      expect(await app.drainQueue()).toBe(1);
    }
    const stored = [await db.query(sql`select * from jobs`)];

    let full = true;
    const { received } = await startSmtp({ port, onRcptTo: (_, __, done) => done(full ? refusal(550) : null) });
    app.clock.advance({ minutes: 1 });
    await app.drainQueue();
    stored.push(await db.query(sql`select * from failed_jobs`));
    full = false;
    await app.run("queue:retry", "all");
    await app.drainQueue();

    const [, token] = /token=([\w-]+)/.exec(received[0].body);
    expect(stored.map((rows) => rows.length)).toEqual([1, 1]);
    const decoded = stored.flat().map(({ payload }) => Buffer.from(payload.split(":").at(-1), "base64").toString());
    expect(JSON.stringify([stored, decoded, app.output()])).not.toContain(token);
  });

  test.each([
    [451, { delayed: 1, failed: 0 }],
    [550, { delayed: 0, failed: 1 }],
  ])("an answer of %i leaves %o", async (code, expected) => {
    const { app, email } = await withSmtp({ onRcptTo: (_, __, done) => done(refusal(code)) });
    await email.queue(Hello, "a@example.test", {});
    await app.drainQueue();
    expect((await app.make(Queue).stats())[0]).toMatchObject(expected);
  });

  test("only the recipients who were put off are tried again", async () => {
    const answers = { "later@example.test": [451], "never@example.test": [550] };
    const onRcptTo = ({ address }, _, done) => done(answers[address]?.length ? refusal(answers[address].pop()) : null);
    const { app, email, received } = await withSmtp({ onRcptTo });
    await email.send(Hello, ["now@example.test", ...Object.keys(answers)], {});
    app.clock.advance({ minutes: 1 });
    await app.drainQueue();
    expect(received.map(({ to }) => to)).toEqual([["now@example.test"], ["later@example.test"]]);
  });

  const signIn = { MAIL_USERNAME: "me", MAIL_PASSWORD: "hunter2" };
  test.each([
    ["took the mail", {}, {}],
    ["doesn't offer STARTTLS", {}, { MAIL_ENCRYPTION: "starttls" }],
    ["doesn't start with TLS", {}, { MAIL_ENCRYPTION: "tls" }],
    ["Nothing is listening", {}, { MAIL_PORT: "free" }],
    ["refused the sign-in", { allowInsecureAuth: true, onAuth: (_, __, done) => done(new Error("No")) }, signIn],
    ["wants a sign-in", { authOptional: false }, {}],
    ["refused the sender", { onMailFrom: (_, __, done) => done(refusal(553)) }, {}],
    ["refused the recipient", { onRcptTo: (_, __, done) => done(refusal(550)) }, {}],
  ])("mail:test says: %s", async (words, options, env) => {
    const { app, received } = await withSmtp(options, env.MAIL_PORT ? { MAIL_PORT: String(await freePort()) } : env);
    const { exitCode, output } = await app.run("mail:test", "a@example.test");
    expect([exitCode, output]).toEqual([received.length === 1 ? 0 : 1, expect.stringContaining(words)]);
    expect(output).not.toMatch(/hunter2|\n +at /);
  });
});

test("mail:dkim makes a key once, and mail signed with it verifies against the printed record", async () => {
  const maker = await startApp();
  const { output } = await maker.run("mail:dkim", "--domain", "example.test");
  expect((await maker.run("mail:dkim", "--domain", "example.test")).output).toBe(
    output.replace("Made a new", "Kept the existing"),
  );
  expect((await maker.run("mail:dkim", "--domain", "../x.test")).exitCode).toBe(1);
  const env = Object.fromEntries(
    Array.from(output.matchAll(/^(MAIL_\w+)=(.*)$/gm), ([, name, value]) => [name, value]),
  );
  expect(statSync(env.MAIL_DKIM_KEY).mode & 0o077).toBe(0);
  const record = /^mail._domainkey.example.test. IN TXT "(.*)"$/m.exec(output)[1].replaceAll('" "', "");

  const { email, received } = await withSmtp({}, env);
  await email.send(Hello, "a@example.test", {});

  // RFC 6376, with "relaxed" canonicalisation of both the head and the body.
  const [{ head, raw }] = received;
  const fields = new Map(
    head
      .replace(/\r\n[ \t]+/g, " ")
      .split("\r\n")
      .map((line) => /^([^:]+):\s*(.*?)\s*$/.exec(line))
      .map(([, name, value]) => [name.toLowerCase(), value.replace(/\s+/g, " ")]),
  );
  const signature = fields.get("dkim-signature");
  const tags = Object.fromEntries(
    signature.split(";").map((tag) => /(\w+)=(.*)/.exec(tag.replaceAll(" ", "")).slice(1)),
  );
  const body = `${raw
    .slice(head.length + 4)
    .replace(/[ \t]+/g, " ")
    .replace(/ \r\n/g, "\r\n")
    .trimEnd()}\r\n`;
  expect(tags).toMatchObject({
    d: "example.test",
    s: "mail",
    c: "relaxed/relaxed",
    bh: hash("sha256", body, "base64"),
  });
  const signed = tags.h
    .split(":")
    .map((name) => `${name}:${fields.get(name)}\r\n`)
    .join("");
  const key = createPublicKey({ key: Buffer.from(record.split("p=")[1], "base64"), format: "der", type: "spki" });
  expect(
    verify(
      "sha256",
      Buffer.from(`${signed}dkim-signature:${signature.replace(/\bb=.*/, "b=")}`),
      key,
      Buffer.from(tags.b, "base64"),
    ),
  ).toBe(true);
  await expect(startApp({ env: { ...env, MAIL_DKIM_KEY: "package.json" } })).rejects.toThrow(
    "MAIL_DKIM_KEY must be the path of an RSA private key",
  );
});

test("in development, mail is at /_dev/mail, newest first, and its link is printed", async () => {
  const app = await startApp({ env: { APP_ENV: "development" } });
  const client = app.client();
  await client.post("/signup", { ...ADA, email: "a@example.test" });
  expect((await client.post("/signup", { ...ADA, email: "b@example.test" })).body).toContain('href="/_dev/mail"');
  await app.drainQueue();

  const { data } = (await client.send("GET", "/_dev/mail", { headers: { accept: "application/json" } })).json();
  expect(data).toMatchObject([
    { to: "b@example.test", subject: expect.any(String), html: expect.stringContaining("?token=") },
    { to: "a@example.test" },
  ]);
  const [link] = /http:\S+/.exec(data[0].text);
  expect(app.output()).toContain(link);
  expect((await client.get("/_dev/mail")).body).toContain(`<a href="${link}">`);
});
