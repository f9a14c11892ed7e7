import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { defineModel, type RowOf } from "#framework/orm";

declare module "#framework/accounts" {
  interface Standing {
    /** Set while it has an endpoint, so that other workspaces' writes needn't look. */
    hasWebhooks?: true;
  }
}

/** An address that a workspace's changes are posted to. It gets what its creator may read. */
export const WebhookEndpoint = defineModel({
  table: "webhook_endpoints",
  tenant: true,
  timestamps: true,
  columns: {
    id: column.id(),
    creator_id: column.references(User, { onDelete: "set null" }).nullable(),
    url: column.string(2000),
    /** With none it gets every event, later ones too. */
    events: column.json<string[]>().nullable(),
    /** If an API key made it, what that key could do. */
    scopes: column.json<string[]>().nullable(),
    secret: column.encrypted({ secret: true }),
    old_secret: column.encrypted({ secret: true }).nullable(),
    old_secret_until: column.datetime().nullable(),
    /** Why it is off, if it is. */
    off: column.enum(["failing", "gone", "creator_left", "creator_disabled"]).nullable(),
    succeeded_at: column.datetime().nullable(),
    /** When it first answered that it is overloaded, if nothing has got through since. */
    busy_since: column.datetime().nullable(),
    /** How many such answers it has given since. */
    busy_answers: column.integer().default(0),
    /** Until then it gets only tests. */
    paused_until: column.datetime().nullable(),
    /** The job that is sending to it. There is one at a time. */
    sender: column.string(36).nullable(),
    sender_until: column.datetime().nullable(),
  },
});

/** One endpoint, with its secrets. */
export type WebhookEndpointRow = RowOf<typeof WebhookEndpoint>;

/** One event for one endpoint, with how its last try went. */
export const WebhookDelivery = defineModel({
  table: "webhook_deliveries",
  tenant: true,
  timestamps: true,
  columns: {
    id: column.id(),
    endpoint_id: column.references(WebhookEndpoint, { onDelete: "cascade" }),
    message_id: column.string(40),
    event: column.string(100),
    body: column.text().hidden(),
    state: column.enum(["waiting", "delivered", "failed"]),
    tries: column.integer().default(0),
    /** Set while it waits. */
    due_at: column.datetime().nullable(),
    outcome: column.string(200).default(""),
  },
  indexes: [["endpoint_id", "due_at"]],
  indexesAcrossTenants: [["due_at"], ["created_at"]],
});
export type WebhookDeliveryRow = RowOf<typeof WebhookDelivery>;

/** A delivery as an endpoint's log lists it, without its body. */
export type LoggedDelivery = Omit<WebhookDeliveryRow, "body" | "tenant_id" | "endpoint_id" | "updated_at">;

/** Why an endpoint was turned off. */
export type OffReason = NonNullable<WebhookEndpointRow["off"]>;

/** What may be shown of an endpoint's address. The path and the query may hold a secret of the receiver's. */
export const hostOf = ({ url }: Pick<WebhookEndpointRow, "url">): string => URL.parse(url)?.host ?? "";
