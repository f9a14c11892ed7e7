import { type Phrase, phrase } from "#framework/i18n";
import { defineMail, markdown } from "#framework/mail";
import type { OffReason } from "#framework/webhooks";

export const WHY_OFF: Record<OffReason, Phrase> = {
  failing: phrase("Every try has failed for over a day."),
  gone: phrase("It answered 410, which asks for no more."),
  creator_left: phrase("Whoever added it has left the workspace."),
  creator_disabled: phrase("The account of whoever added it is disabled."),
};

export const EndpointOffMail = defineMail(
  "webhooks.endpoint_off",
  ({ host, tenantId, id, why }: { host: string; tenantId: number; id: number; why: OffReason }, { url, t }) => ({
    subject: t("The webhook to :host is turned off", { host }),
    markdown: markdown`
      ${t(WHY_OFF[why])} ${t("It gets no events until it is turned on again.")}

      [${t("See its deliveries")}](${url("webhooks.show", { tenant_id: tenantId, id })} "button")`,
  }),
);
