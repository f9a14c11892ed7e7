import { column, defineMigration, type Migration, sql } from "#framework/database";
import { tablesIn } from "./role-overrides.ts";

const createAccounts = defineMigration("create_accounts", {
  up(schema) {
    const timestamps = { created_at: column.datetime(), updated_at: column.datetime() };
    schema.createTable("tenants", { id: column.id(), name: column.string(100), ...timestamps });
    schema.createTable(
      "users",
      {
        id: column.id(),
        name: column.string(100),
        email: column.string(254),
        locale: column.string(20).nullable(),
        time_zone: column.string(64).nullable(),
        password_hash: column.string(255),
        credentials_version: column.integer().default(1),
        ...timestamps,
      },
      { unique: [["email"]] },
    );
    schema.createTable(
      "memberships",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        user_id: column.references("users", { onDelete: "cascade" }),
        role: column.string(64),
        ...timestamps,
      },
      { unique: [["tenant_id", "user_id"]], indexes: [["user_id"]] },
    );
    schema.createTable(
      "account_tokens",
      {
        id: column.string(64).primary(),
        purpose: column.string(64),
        email: column.string(254),
        data: column.json(),
        expires_at: column.datetime(),
      },
      { indexes: [["email"], ["expires_at"]] },
    );
  },
  down(schema) {
    for (const table of ["account_tokens", "memberships", "users", "tenants"]) schema.dropTable(table);
  },
});

const createAuditEntries = defineMigration("create_audit_entries", {
  up(schema) {
    schema.createTable(
      "audit_entries",
      {
        id: column.id(),
        tenant_id: column.references("tenants", { onDelete: "cascade" }),
        actor_id: column.references("users", { onDelete: "set null" }).nullable(),
        action: column.string(64),
        subject: column.string(64),
        subject_id: column.string(64),
        label: column.string(200),
        changed: column.json(),
        at: column.datetime(),
      },
      { indexes: [["tenant_id", "id"], ["actor_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("audit_entries");
  },
});

const createTeams = defineMigration("create_teams", {
  up(schema) {
    const tenant_id = column.references("tenants", { onDelete: "cascade" });
    schema.addColumn("users", "access_stamp", column.string(36).default(""));
    schema.createTable(
      "role_overrides",
      { id: column.id(), tenant_id, role: column.string(64), permissions: column.json() },
      { unique: [["tenant_id", "role"]] },
    );
    schema.createTable(
      "invitations",
      {
        id: column.id(),
        tenant_id,
        email: column.string(254),
        role: column.string(64),
        inviter_id: column.references("users", { onDelete: "cascade" }),
        token_hash: column.string(64),
        expires_at: column.datetime(),
      },
      { unique: [["tenant_id", "email"]], indexes: [["token_hash"], ["inviter_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("invitations");
    schema.dropTable("role_overrides");
    schema.dropColumn("users", "access_stamp");
  },
});

const addTwoFactorRule = defineMigration("add_requires_two_factor_to_tenants", {
  up(schema) {
    schema.addColumn("tenants", "requires_two_factor", column.boolean().default(false));
  },
  down(schema) {
    schema.dropColumn("tenants", "requires_two_factor");
  },
});

const addKnownPermissions = defineMigration("add_known_to_role_overrides", {
  up(schema) {
    schema.addColumn("role_overrides", "known", column.json().nullable());
    schema.run("note the tables that saved permissions date from", async (db) => {
      await db.execute(sql`update role_overrides set known = ${JSON.stringify({ tables: await tablesIn(db) })}`);
    });
  },
  down(schema) {
    schema.dropColumn("role_overrides", "known");
  },
});

const addStanding = defineMigration("add_standing_to_tenants", {
  up(schema) {
    schema.addColumn("tenants", "standing", column.json().nullable());
  },
  down(schema) {
    schema.dropColumn("tenants", "standing");
  },
});

const addDisablingAndEarlierNames = defineMigration("add_disabled_since_and_known_before_as_to_users", {
  up(schema) {
    schema.addColumn("users", "disabled_since", column.datetime().nullable());
    schema.addColumn("users", "known_before_as", column.json().nullable());
  },
  down(schema) {
    schema.dropColumn("users", "known_before_as");
    schema.dropColumn("users", "disabled_since");
  },
});

const createLocks = defineMigration("create_plainwire_locks", {
  up(schema) {
    schema.createTable(
      "plainwire_locks",
      { id: column.id(), tenant_id: column.references("tenants", { onDelete: "cascade" }), name: column.string(130) },
      { unique: [["tenant_id", "name"]] },
    );
  },
  down(schema) {
    schema.dropTable("plainwire_locks");
  },
});

const addSystemActorAndPermission = defineMigration("add_system_actor_and_permission_to_audit_entries", {
  up(schema) {
    schema.addColumn("audit_entries", "system_actor", column.string(200).nullable());
    schema.addColumn("audit_entries", "permission", column.string(200).nullable());
  },
  down(schema) {
    schema.dropColumn("audit_entries", "permission");
    schema.dropColumn("audit_entries", "system_actor");
  },
});

export const accountMigrations: Migration[] = [
  createAccounts,
  createAuditEntries,
  createTeams,
  addTwoFactorRule,
  addKnownPermissions,
  addStanding,
  addDisablingAndEarlierNames,
  createLocks,
  addSystemActorAndPermission,
];
