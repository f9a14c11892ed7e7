import type { SmtpSettings } from "./settings.ts";

/** The server got the whole mail, and never said whether it took it. */
export class Unconfirmed extends Error {}

// Enhanced status codes (RFC 3463, RFC 4954), which say more than the three digits before them.
const NO_SUCH_RECIPIENT = /^5\.1\.([1-46]|10)$/;
// The sender's address; the server's own state; a daily limit; too many recipients at once; signing in.
const SENDERS_STATUS = /^(4\..*|5\.(1\.[78]|3\.[0125]|4\.5|5\.3|7\.(8|9|11|13|14|57|60)))$/;
// 5.7.1 and a bare 550 or 554 stand for anything, so there the words have to tell.
const SENDERS_WORDS = [
  /\brelay(ing)? (access )?(denied|not (permitted|allowed))|(unable|not permitted) to relay/i,
  /(sending|submission|relay|message|daily|hourly|rate) ?(quota|limit)|exceeded your .*(quota|limit)/i,
  /sending (is )?(paused|suspended)|not verified|verified sender|sender address|authentication (is )?required/i,
];

/** Whether a 5xx answer is about the account, its limits or its settings, and not about this mail or recipient. */
function isSendersTrouble(error: unknown): boolean {
  const { responseCode, command, response = "" } = Object(error);
  if (!(responseCode >= 500)) return false;
  const status = /^\d{3}[ -]#?(\d\.\d+\.\d+)/.exec(response)?.[1] ?? "";
  if (SENDERS_STATUS.test(status) || [530, 534, 535, 538].includes(responseCode)) return true;
  // Before the first recipient, all that the server knows of the mail is its size.
  if (command !== "RCPT TO" && command !== "DATA") return responseCode !== 552 && status !== "5.3.4";
  return !NO_SUCH_RECIPIENT.test(status) && SENDERS_WORDS.some((words) => words.test(response));
}

/** Whether another try would be refused again, or might deliver the mail twice. */
export function isPermanent(error: unknown): boolean {
  const { responseCode, rejectedErrors } = Object(error);
  // When every recipient is refused, the error itself has only one of the answers.
  if (Array.isArray(rejectedErrors)) return rejectedErrors.every(isPermanent);
  return error instanceof Unconfirmed || (responseCode >= 500 && !isSendersTrouble(error));
}

/** Why a mail didn't go, and what to change, in plain words. */
export function explainFailure(error: unknown, { host, port, encryption }: SmtpSettings): string {
  const { code, command, message = "", responseCode } = Object(error);
  const server = `${host}:${port}`;
  if (error instanceof Unconfirmed)
    return `${server} got the whole mail and never answered, so it may have been delivered. Find out before sending it again.`;
  if (code === "EDNS" || /ENOTFOUND|EAI_AGAIN/.test(message))
    return `The name ${host} can't be found. Check MAIL_HOST.`;
  if (/ECONNREFUSED/.test(message))
    return `Nothing is listening at ${server}. Check MAIL_HOST and MAIL_PORT, and that the server is running.`;
  if (/wrong version number|packet length too long/i.test(message))
    return `${server} doesn't start with TLS. Set MAIL_ENCRYPTION=starttls.`;
  if (!responseCode && /certificate|altnames/i.test(message)) {
    return `The certificate of ${server} is not trusted, or is for another name. Use the name on it, and for a private authority set NODE_EXTRA_CA_CERTS to its PEM file in the real environment, since Node reads that before .env.`;
  }
  if (code === "ETLS")
    return `${server} doesn't offer STARTTLS, so nothing was sent. Use its TLS port, or MAIL_ENCRYPTION=none on a network that you trust.`;
  if (code === "ETIMEDOUT") {
    return `${server} didn't answer in time. A firewall may block the port${encryption === "tls" ? "" : ", or it may expect MAIL_ENCRYPTION=tls"}.`;
  }
  if (code === "EAUTH")
    return "The server refused the sign-in. Check MAIL_USERNAME and MAIL_PASSWORD; some providers need an app password.";
  if (responseCode === 530)
    return "The server wants a sign-in, or encryption, first. Set MAIL_USERNAME and MAIL_PASSWORD, and check MAIL_ENCRYPTION.";
  if (responseCode && (command === "EHLO" || command === "HELO"))
    return "The server refused the app's greeting. Set MAIL_EHLO_DOMAIN to a host name that it accepts.";
  if (responseCode >= 400 && responseCode < 500)
    return "The server can't take the mail just now. A queued mail would be tried again.";
  if (isSendersTrouble(error) && command !== "MAIL FROM")
    return "The server won't send for this account just now. Check its limits, its right to relay and MAIL_FROM_ADDRESS. A queued mail would be tried again.";
  if (command === "MAIL FROM")
    return "The server refused the sender. Set MAIL_FROM_ADDRESS to an address that it lets you send from.";
  if (command === "RCPT TO")
    return "The server refused the recipient. Check the address, and that the server may relay to it.";
  return responseCode
    ? "The server refused the mail."
    : `The connection to ${server} failed. Check MAIL_PORT and MAIL_ENCRYPTION.`;
}
