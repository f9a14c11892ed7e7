import { column, defineMigration } from "#framework/database";

export const createSequences = defineMigration("create_plainwire_sequences", {
  up(schema) {
    schema.createTable(
      "plainwire_sequences",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        name: column.string(130),
        last: column.integer(),
      },
      { unique: [["tenant_id", "name"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_sequences");
  },
});

export const createImports = defineMigration("create_plainwire_imports", {
  up(schema) {
    schema.createTable(
      "plainwire_imports",
      {
        id: column.id(),
        user_id: column.references("users", { onDelete: "cascade" }),
        workspace_id: column.references("tenants", { onDelete: "cascade" }).nullable(),
        target: column.string(64),
        state: column.enum(["asking", "checking", "checked", "importing", "done", "failed"]),
        details: column.json(),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { indexes: [["user_id"], ["workspace_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_imports");
  },
});

export const createHistory = defineMigration("create_plainwire_history", {
  up(schema) {
    schema.createTable(
      "plainwire_history",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        target: column.string(64),
        record_id: column.integer(),
        event: column.enum([
          "created",
          "updated",
          "deleted",
          "restored",
          "action",
          "shared_to_read",
          "shared_to_write",
          "unshared",
        ]),
        detail: column.string(64).nullable(),
        actor_id: column.references("users", { onDelete: "set null" }).nullable(),
        via: column.enum(["api_key", "import", "system"]).nullable(),
        via_name: column.string(100).nullable(),
        field_names: column.text(),
        changes: column.json(),
        at: column.datetime(),
      },
      { indexes: [["tenant_id", "target", "record_id", "id"], ["actor_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_history");
  },
});

export const createBulkRuns = defineMigration("create_plainwire_bulk_runs", {
  up(schema) {
    schema.createTable(
      "plainwire_bulk_runs",
      {
        id: column.id(),
        user_id: column.references("users", { onDelete: "cascade" }),
        workspace_id: column.references("tenants", { onDelete: "cascade" }).nullable(),
        target: column.string(64),
        state: column.enum(["running", "done", "failed"]),
        task: column.json(),
        total: column.integer(),
        done: column.integer(),
        refused: column.integer(),
        errors: column.json(),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { indexes: [["user_id"], ["workspace_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_bulk_runs");
  },
});

export const createDocumentTables = defineMigration("create_plainwire_document_tables", {
  up(schema) {
    const own = { id: column.id(), tenant_id: column.references("tenants", { onDelete: "cascade" }) };
    schema.createTable(
      "plainwire_workspace_profiles",
      {
        ...own,
        address: column.text().nullable(),
        reply_to: column.string(254).nullable(),
        paper: column.enum(["A4", "Letter"]),
        logo: column.string(200).nullable(),
      },
      { unique: [["tenant_id"]] },
    );
    schema.createTable(
      "plainwire_frozen_copies",
      {
        ...own,
        target: column.string(64),
        record_id: column.integer(),
        source: column.string(64),
        source_id: column.integer(),
        title: column.text(),
        fields: column.json(),
        logo: column.string(200).nullable(),
      },
      { indexes: [["tenant_id", "target", "record_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_frozen_copies");
    schema.dropTable("plainwire_workspace_profiles");
  },
});
