import type { UserRequest } from "#framework/auth";
import type { BillingProblem, StripeBilling } from "#framework/billing";
import { type Phrase, phrase } from "#framework/i18n";
import { table } from "#framework/ui";
import { type Content, html } from "#framework/view";

const PROBLEMS: Record<BillingProblem, Phrase> = {
  paid_twice: phrase("It has more than one subscription. In Stripe, cancel and refund all but one."),
  extra_unpaid: phrase(
    "An invoice for added seats or a dearer price was voided. Charge it by hand, and give it the metadata settled=yes.",
  ),
  unknown_customer: phrase("Stripe doesn't know this customer. It was deleted, or the keys are for another mode."),
  unknown_price: phrase("Its price is for no plan. In Stripe, give the price the metadata plan=NAME."),
};

/** The subscriptions that an operator must look at, for the console's first page. */
export async function problemsSection(billing: StripeBilling, request: UserRequest): Promise<Content> {
  const { t } = request;
  const rows = await billing.problems();
  if (rows.length === 0) return false;
  const caption = t("Subscriptions that need you");
  return html`<h2>${caption}</h2>${table(request, {
    caption,
    rows,
    columns: [
      {
        label: t("Workspace"),
        cell: ({ workspace }) =>
          workspace
            ? html`<a href="${request.url("operator.workspace", { id: workspace.id })}">${workspace.name}</a>`
            : t("A deleted workspace"),
      },
      { label: t("Customer in Stripe"), cell: ({ customer }) => html`<code>${customer}</code>` },
      { label: t("Problem"), cell: ({ problem }) => t(PROBLEMS[problem]) },
    ],
  })}`;
}
