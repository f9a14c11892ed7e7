import type { TenantRequest } from "#framework/auth";
import type { Page } from "#framework/orm";
import { badge, checkboxes, confirmStep, detailList, emptyState, form, input, pagination, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { hostOf, type LoggedDelivery as Logged, type WebhookEndpointRow } from "#framework/webhooks";
import { pageHeader, section } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { WHY_OFF } from "./mails.ts";

const eventsOf = ({ t }: TenantRequest, { events }: WebhookEndpointRow): Content =>
  events?.map((name) => [badge(name), " "]) ?? t("All events");
const stateOf = ({ t }: TenantRequest, { off }: WebhookEndpointRow): Html =>
  off ? badge(t("Turned off"), "error") : badge(t("Turned on"), "success");

export const webhooksSection = (request: TenantRequest): Content =>
  request.permissions.has("webhooks.manage") &&
  section(
    request.t("Webhooks"),
    html`
      <p class="muted">${request.t("Have changes in this workspace posted to your own servers.")}</p>
      <div class="actions"><a class="button secondary" href="${tenantUrl(request, "webhooks")}">${request.t("Manage webhooks")}</a></div>`,
  );

export function endpointsPage(
  request: TenantRequest,
  endpoints: WebhookEndpointRow[],
  offered: string[],
  fresh?: WebhookEndpointRow,
): Html {
  const { t } = request;
  const list = table(request, {
    caption: t("Webhooks"),
    rows: endpoints,
    columns: [
      {
        label: t("Address"),
        cell: ({ id, url }) => html`<a class="prose" href="${tenantUrl(request, "webhooks.show", { id })}">${url}</a>`,
      },
      { label: t("Events"), cell: (endpoint) => eventsOf(request, endpoint) },
      { label: t("State"), cell: (endpoint) => stateOf(request, endpoint) },
    ],
    empty: emptyState(t("No endpoints"), t("An endpoint gets what the person who added it may read.")),
  });
  const fields = html`
    ${input(request, { name: "url", type: "url", label: t("Address"), required: true })}
    ${checkboxes(request, { name: "events[]", label: t("Events (with none ticked, it gets all)"), choices: offered.map((name) => [name, name] as const), checked: [] })}
    <p class="hint">${t("An import sends one import.completed, and no event for each of its rows.")}</p>
    <div class="actions"><button>${t("Add endpoint")}</button></div>`;
  const secret =
    fresh &&
    section(
      t("Copy the secret for :host now", { host: hostOf(fresh) }),
      html`<p><code class="secret">${fresh.secret}</code></p><p class="muted">${t("It won't be shown again. Any Standard Webhooks library checks signatures with it.")}</p>`,
    );
  return workspaceLayout(
    request,
    t("Webhooks"),
    html`${pageHeader(t("Webhooks"))}${secret}${list}${section(t("New endpoint"), form(request, { action: tenantUrl(request, "webhooks") }, fields))}`,
  );
}

export function endpointPage(request: TenantRequest, endpoint: WebhookEndpointRow, log: Page<Logged>, now: Date): Html {
  const { t } = request;
  const { id, url, off, paused_until } = endpoint;
  const isPaused = !off && paused_until && paused_until > now;
  const press = (route: string, label: string): Html =>
    form(request, { action: tenantUrl(request, route, { id }) }, html`<button class="secondary">${label}</button>`);
  const remove = form(
    request,
    { action: tenantUrl(request, "webhooks.show", { id }), method: "DELETE" },
    html`<button class="danger">${t("Remove the endpoint")}</button>`,
  );
  const actions = [
    off && press("webhooks.on", t("Turn it on")),
    press("webhooks.test", t("Send a test")),
    confirmStep(
      { label: t("New secret"), question: t("The present one goes on signing for 24 hours.") },
      press("webhooks.rotate", t("Make a new secret")),
    ),
    confirmStep({ label: t("Remove"), question: t("What waits for it won't be sent.") }, remove),
  ];
  return workspaceLayout(
    request,
    hostOf(endpoint),
    html`
      ${pageHeader(hostOf(endpoint), actions)}
      ${off && html`<p class="notice error">${t(WHY_OFF[off])} ${t("It gets no events until it is turned on again.")}</p>`}
      ${isPaused && html`<p class="notice info">${t("It answered that it is busy, so all deliveries wait. Next try: :time", { time: t.dateTime(paused_until) })}</p>`}
      ${detailList([
        [t("Address"), url],
        [t("Events"), eventsOf(request, endpoint)],
        [t("State"), stateOf(request, endpoint)],
      ])}
      ${deliveries(request, endpoint, log.items)}
      ${pagination(request, log)}`,
    [[t("Webhooks"), tenantUrl(request, "webhooks")]],
  );
}

function deliveries(request: TenantRequest, { id, paused_until }: WebhookEndpointRow, rows: Logged[]): Html {
  const { t } = request;
  const states = {
    waiting: badge(t("Waiting"), "warning"),
    delivered: badge(t("Delivered"), "success"),
    failed: badge(t("Failed"), "error"),
  };
  const result = ({ state, outcome, due_at, tries }: Logged): Html =>
    html`<p>${states[state]} ${t.message(outcome)}</p>${due_at && tries > 0 && html`<p class="meta">${t("Next try: :time", { time: t.dateTime(paused_until && paused_until > due_at ? paused_until : due_at) })}</p>`}`;
  const again = (delivery: Logged): Html =>
    form(
      request,
      { action: tenantUrl(request, "webhooks.redeliver", { id, delivery_id: delivery.id }) },
      html`<button class="quiet">${t("Send again")}</button>`,
    );
  return table(request, {
    caption: t("Deliveries"),
    rows,
    columns: [
      {
        label: t("Event"),
        cell: ({ event, message_id }) => html`<p><strong>${event}</strong></p><p class="meta">${message_id}</p>`,
      },
      { label: t("When"), cell: ({ created_at }) => t.dateTime(created_at) },
      { label: t("Result"), cell: result },
      { label: t("Tries"), cell: ({ tries }) => t.number(tries), kind: "number" },
      { label: t("Send again"), cell: again, kind: "actions" },
    ],
    empty: emptyState(t("No deliveries"), t("Those of the last 30 days are listed here.")),
  });
}
