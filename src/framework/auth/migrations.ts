import { column, defineMigration, type Migration } from "#framework/database";

const createCredentials = defineMigration("create_credentials", {
  up(schema) {
    const user_id = column.references("users", { onDelete: "cascade" });
    schema.createTable(
      "api_sessions",
      {
        id: column.uuidV7(),
        user_id,
        credentials_version: column.integer(),
        refresh_hash: column.string(64),
        ip: column.string(64),
        agent: column.string(200),
        created_at: column.datetime(),
        expires_at: column.datetime(),
      },
      { indexes: [["expires_at"], ["user_id"]] },
    );
    schema.createTable(
      "api_keys",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        membership_id: column.references("memberships", { onDelete: "cascade" }),
        name: column.string(100),
        key_hash: column.string(64),
        hint: column.string(16),
        scopes: column.json(),
        expires_at: column.datetime().nullable(),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { unique: [["tenant_id", "name"]], indexes: [["membership_id"], ["key_hash"]] },
    );
    schema.createTable(
      "two_factor_secrets",
      {
        id: column.id(),
        user_id,
        secret: column.string(255),
        confirmed: column.boolean(),
        last_step: column.integer(),
      },
      { unique: [["user_id"]] },
    );
    schema.createTable(
      "recovery_codes",
      { id: column.id(), user_id, code_hash: column.string(64) },
      { indexes: [["user_id"]] },
    );
    schema.createTable(
      "oauth_identities",
      {
        id: column.id(),
        user_id,
        provider: column.string(50),
        subject: column.string(255),
        credentials_version: column.integer(),
      },
      { unique: [["provider", "subject"]], indexes: [["user_id"]] },
    );
  },
  down(schema) {
    for (const table of ["oauth_identities", "recovery_codes", "two_factor_secrets", "api_keys", "api_sessions"])
      schema.dropTable(table);
  },
});

const createSignIns = defineMigration("create_plainwire_sign_ins", {
  up(schema) {
    schema.createTable(
      "plainwire_sign_ins",
      {
        id: column.id(),
        user_id: column.references("users", { onDelete: "cascade" }),
        outcome: column.string(64),
        ip: column.string(64),
        agent: column.string(200),
        at: column.datetime(),
      },
      { indexes: [["user_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_sign_ins");
  },
});

const addLastUse = defineMigration("add_last_used_at_to_api_keys", {
  up(schema) {
    schema.addColumn("api_keys", "last_used_at", column.datetime().nullable());
  },
  down(schema) {
    schema.dropColumn("api_keys", "last_used_at");
  },
});

export const authMigrations: Migration[] = [createCredentials, createSignIns, addLastUse];
