import { createPrivateKey } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { domainToASCII } from "node:url";
import { z } from "zod";
import { defineOptions, type Env, type ParsedOptions } from "#framework/config";

const text = z.string().optional();

export const mailOptions = defineOptions(
  "EmailService",
  z
    .object({
      /** Without it, mail goes to the development mailbox. */
      smtp: z
        .object({
          host: z.string(),
          port: z.int(),
          encryption: z.enum(["none", "starttls", "tls"]),
          username: text,
          password: text,
          /** The name that the app greets the server with. By default, the sender's domain. */
          ehloDomain: text,
        })
        .optional(),
      fromAddress: z.string(),
      fromName: z.string().default(""),
      replyTo: text,
      dkim: z.object({ domain: z.string(), selector: z.string(), keyPath: z.string() }).optional(),
    })
    // The mail library's own choice is the machine's name, or [127.0.0.1] if that has no dot, as in a container.
    .overwrite((options) => {
      const { smtp, fromAddress } = options;
      const ehloDomain = smtp?.ehloDomain ?? fullDomain(fromAddress.split("@")[1]);
      return smtp && ehloDomain ? { ...options, smtp: { ...smtp, ehloDomain } } : options;
    }),
);
/** The mail settings, as `readMailSettings` gives them. */
export type MailSettings = ParsedOptions<typeof mailOptions>;
export type SmtpSettings = NonNullable<MailSettings["smtp"]>;

/** One bare address, with nothing that a mail library could read as a name or a second recipient. */
export const isBareAddress = (text: string): boolean => /^[^\s\p{Cc}@,;:<>()"\\]+@[^\s\p{Cc}@,;:<>()"\\]+$/u.test(text);

export const isDnsName = (text: string): boolean => /^[a-z\d][a-z\d-]{0,62}(\.[a-z\d][a-z\d-]{0,62})*$/i.test(text);

/** The host in ASCII, unless it is an IP address or a single word such as `localhost`. */
function fullDomain(host = ""): string | undefined {
  const name = domainToASCII(host).replace(/\.$/, "");
  return name.includes(".") && !isIP(name) ? name : undefined;
}

/** Reads the `MAIL_*` settings. */
export function readMailSettings(
  env: Env,
  app: { production: boolean; name: string; url: string; root: string },
): MailSettings {
  const [fromAddress, replyTo] = ["MAIL_FROM_ADDRESS", "MAIL_REPLY_TO"].map((name) => {
    const address = env.string(name);
    if (address && !isBareAddress(address)) env.problem(name, "must be one bare address, such as hello@example.com.");
    return address;
  });
  const site = fullDomain(URL.parse(app.url)?.hostname);
  return {
    smtp: readSmtp(env, app.production, site),
    fromAddress: fromAddress ?? `no-reply@${site ?? "localhost"}`,
    fromName: env.string("MAIL_FROM_NAME", app.name),
    replyTo,
    dkim: readDkim(env, app.root),
  };
}

function readDkim(env: Env, root: string): MailSettings["dkim"] {
  const [domain, selector, key] = [
    env.string("MAIL_DKIM_DOMAIN"),
    env.string("MAIL_DKIM_SELECTOR", "mail"),
    env.string("MAIL_DKIM_KEY"),
  ];
  if (!domain !== !key) env.problem("MAIL_DKIM_DOMAIN", "and MAIL_DKIM_KEY must be set together.");
  if (!domain || !key) return undefined;
  if (!isDnsName(`${selector}.${domain}`)) env.problem("MAIL_DKIM_DOMAIN", "and MAIL_DKIM_SELECTOR must be DNS names.");
  const keyPath = resolve(root, key);
  try {
    // The mail library sends unsigned, without a word, when it can't use the key.
    if (createPrivateKey(readFileSync(keyPath)).asymmetricKeyType !== "rsa") throw new TypeError();
  } catch {
    env.problem("MAIL_DKIM_KEY", "must be the path of an RSA private key, such as mail:dkim makes.");
  }
  return { domain, selector, keyPath };
}

function readSmtp(env: Env, production: boolean, site: string | undefined): SmtpSettings | undefined {
  const host = env.string("MAIL_HOST");
  const chosen = env.string("MAIL_ENCRYPTION")?.toLowerCase();
  const port = env.integer("MAIL_PORT", chosen === "tls" ? 465 : chosen === "none" ? 25 : 587, { min: 1, max: 65535 });
  const fixed = port === 465 ? "tls" : port === 587 ? "starttls" : undefined;
  const local = host === "localhost" || host === "::1" || /^127(\.\d+){3}$/.test(host ?? "");
  const encryption = env.oneOf("MAIL_ENCRYPTION", ["none", "starttls", "tls"], fixed ?? (local ? "none" : "starttls"));
  const [username, password] = [env.string("MAIL_USERNAME"), env.secret("MAIL_PASSWORD")];
  const greeting = env.string("MAIL_EHLO_DOMAIN");

  if (fixed && encryption !== fixed) env.problem("MAIL_ENCRYPTION", `must be ${fixed} when MAIL_PORT is ${port}.`);
  if (host && !/^[\w.-]+$/.test(host) && !isIP(host))
    env.problem("MAIL_HOST", "must be a bare host name. The port goes in MAIL_PORT.");
  if (!username !== !password) env.problem("MAIL_USERNAME", "and MAIL_PASSWORD must be set together.");
  if (greeting && !isDnsName(greeting) && !isIP(/^\[(?:IPv6:)?(.+)\]$/.exec(greeting)?.[1] ?? ""))
    env.problem("MAIL_EHLO_DOMAIN", "must be a bare host name, such as app.example.com, or an IP address in brackets.");
  if (host) return { host, port, encryption, username, password, ehloDomain: greeting ?? site };
  if (production) env.problem("MAIL_HOST", "is required in production, where the development mailbox is refused.");
  else if (username) env.problem("MAIL_HOST", "is required when MAIL_USERNAME is set.");
  return undefined;
}
