import { defineMail, markdown } from "#framework/mail";

export const PaymentFailedMail = defineMail(
  "billing.payment_failed",
  ({ company, tenantId, until }: { company: string; tenantId: number; until: Date }, { url, t }) => ({
    subject: t("A payment for :company has failed", { company }),
    markdown: markdown`
      ${t("A payment has failed. The plan stays until :day, and then the free plan's limits apply. Nothing is deleted.", { day: t.date(until) })}

      [${t("Billing")}](${url("billing", { tenant_id: tenantId })} "button")`,
  }),
);

export const PaymentFailedAgainMail = defineMail(
  "billing.payment_failed_again",
  ({ company, tenantId }: { company: string; tenantId: number }, { url, t }) => ({
    subject: t("Another payment for :company has failed", { company }),
    markdown: markdown`
      ${t("The free plan's limits go on applying until a payment arrives. Nothing is deleted.")}

      [${t("Billing")}](${url("billing", { tenant_id: tenantId })} "button")`,
  }),
);

export const PaidTwiceMail = defineMail(
  "billing.paid_twice",
  ({ company, tenantId }: { company: string; tenantId: number }, { url, t }) => ({
    subject: t(":company has more than one subscription", { company }),
    markdown: markdown`
      ${t("This workspace has more than one subscription. Cancel all but one, and ask us for a refund.")}

      [${t("Billing")}](${url("billing", { tenant_id: tenantId })} "button")`,
  }),
);
