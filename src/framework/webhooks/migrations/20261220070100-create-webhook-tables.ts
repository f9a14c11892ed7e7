import { column, defineMigration } from "#framework/database";

export const createWebhookTables = defineMigration("20261220070100_create_webhook_tables", {
  up(schema) {
    schema.createTable(
      "webhook_endpoints",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        creator_id: column.references("users", { onDelete: "set null" }).nullable(),
        url: column.string(2000),
        events: column.json().nullable(),
        scopes: column.json().nullable(),
        secret: column.text(),
        old_secret: column.text().nullable(),
        old_secret_until: column.datetime().nullable(),
        off: column.enum(["failing", "gone", "creator_left"]).nullable(),
        succeeded_at: column.datetime().nullable(),
        sender: column.string(36).nullable(),
        sender_until: column.datetime().nullable(),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { indexes: [["tenant_id"], ["creator_id"]] },
    );
    schema.createTable(
      "webhook_deliveries",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        endpoint_id: column.references("webhook_endpoints", { onDelete: "cascade" }),
        message_id: column.string(40),
        event: column.string(100),
        body: column.text(),
        state: column.enum(["waiting", "delivered", "failed"]),
        tries: column.integer().default(0),
        due_at: column.datetime().nullable(),
        outcome: column.string(200).default(""),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { indexes: [["tenant_id", "endpoint_id", "due_at"], ["due_at"], ["created_at"], ["endpoint_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("webhook_deliveries");
    schema.dropTable("webhook_endpoints");
  },
});
