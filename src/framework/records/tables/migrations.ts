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
