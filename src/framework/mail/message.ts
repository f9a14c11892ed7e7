import { z } from "zod";
import { defineJob } from "#framework/queue";

const Message = z.object({
  /** The name of its kind, for logs. */
  mail: z.string(),
  /** Fixed when the mail is written, so that a mail program can tell a repeated delivery from a new mail. */
  id: z.string(),
  tenantId: z.int().optional(),
  to: z.array(z.string()),
  cc: z.array(z.string()),
  /** By address. */
  names: z.record(z.string(), z.string()).optional(),
  /** Everyone who is still to get it, those in bcc included. */
  recipients: z.array(z.string()),
  /** In place of `MAIL_FROM_NAME`. */
  fromName: z.string().optional(),
  replyTo: z.string().optional(),
  subject: z.string(),
  text: z.string(),
  html: z.string(),
  attachments: z.array(z.object({ filename: z.string(), base64: z.string(), type: z.string().optional() })),
});

/** A mail that is written and ready to go. */
export type Message = z.output<typeof Message>;

/** Delivers a queued mail, trying for about a day. It is encrypted, since mails hold tokens. */
export const SendMail = defineJob("mail.send", {
  payload: Message,
  encrypted: true,
  attempts: 330,
  backoffSeconds: 2,
  maxBackoffSeconds: 300,
  // Longer than all the limits in smtp.ts together. A job that timed out would be tried again while it still ran.
  timeoutSeconds: 3600,
});
