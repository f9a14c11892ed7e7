-- API key: key_b8ba8692f504e1daa98df6c7edb48a498d2c79f9826fb11384036e786e1409fb
-- Session: TGaE4h6xhdjhtdGxWWnrEyKan3MWlOZodG8RNQGPsd0
-- Access token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJpc3MiOiJodHRwOi8vMTI3LjAuMC4xOjAiLCJhdWQiOiJhcGkiLCJzdWIiOiIxIiwic2lkIjoiMDFiOGRkNTktNTczMC03YjA3LWI4ZmEtZDY0ODg3NDY2MDg3IiwiaWF0IjoxODkzNDk5MjMwLCJleHAiOjE4OTM1MDAxMzB9.504dbwY50eUtC-yRJPorJ-6PjM4Eey5dfLjbmW3rRPM
-- Refresh token: 01b8dd59-5730-7b07-b8fa-d64887466087_543c051e7af11fc3f70b664936a7d4e8911d4f6d2edc0de8_904b2e6a6c852376c875759dce7252fb
-- Invitation: /invitations/accept?token=lfQggT5tb2wObkD6L3hDiW1dMWvaSW1lgPdxMWhtbP4
-- Authenticator: d67839c12f52e30444a5e22a83373c39cdb0e57d
-- Recovery code: h4ag-i6j7-uksa-icgj
-- Webhook secret: whsec_RiUK3KS4DskyhLSoyatErGhR/z1wYVzUXcnhPcfORXE=
pragma foreign_keys = off;
CREATE TABLE "migrations" (
  "id" integer primary key autoincrement,
  "history" varchar(20) not null,
  "name" varchar(150) not null,
  "batch" integer not null,
  "checksum" varchar(64) not null,
  "applied_at" datetime not null
);
CREATE TABLE "tenants" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null,
  "created_at" datetime not null,
  "updated_at" datetime not null
, "requires_two_factor" boolean not null default false, "standing" json text);
CREATE TABLE "users" (
  "id" integer primary key autoincrement,
  "name" varchar(100) not null,
  "email" varchar(254) not null,
  "locale" varchar(20),
  "time_zone" varchar(64),
  "password_hash" varchar(255) not null,
  "credentials_version" integer not null default 1,
  "created_at" datetime not null,
  "updated_at" datetime not null
, "access_stamp" varchar(36) not null default '');
CREATE UNIQUE INDEX "users_email_unique" on "users" ("email");
CREATE TABLE "memberships" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "role" varchar(64) not null,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE UNIQUE INDEX "memberships_tenant_id_user_id_unique" on "memberships" ("tenant_id", "user_id");
CREATE INDEX "memberships_user_id_index" on "memberships" ("user_id");
CREATE TABLE "account_tokens" (
  "id" varchar(64) not null primary key,
  "purpose" varchar(64) not null,
  "email" varchar(254) not null,
  "data" json text not null,
  "expires_at" datetime not null
);
CREATE INDEX "account_tokens_email_index" on "account_tokens" ("email");
CREATE INDEX "account_tokens_expires_at_index" on "account_tokens" ("expires_at");
CREATE TABLE "audit_entries" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "actor_id" integer references "users" ("id") on delete set null,
  "action" varchar(64) not null,
  "subject" varchar(64) not null,
  "subject_id" varchar(64) not null,
  "label" varchar(200) not null,
  "changed" json text not null,
  "at" datetime not null
);
CREATE INDEX "audit_entries_tenant_id_id_index" on "audit_entries" ("tenant_id", "id");
CREATE INDEX "audit_entries_actor_id_index" on "audit_entries" ("actor_id");
CREATE TABLE "role_overrides" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "role" varchar(64) not null,
  "permissions" json text not null
, "known" json text);
CREATE UNIQUE INDEX "role_overrides_tenant_id_role_unique" on "role_overrides" ("tenant_id", "role");
CREATE TABLE "invitations" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "email" varchar(254) not null,
  "role" varchar(64) not null,
  "inviter_id" integer not null references "users" ("id") on delete cascade,
  "token_hash" varchar(64) not null,
  "expires_at" datetime not null
);
CREATE UNIQUE INDEX "invitations_tenant_id_email_unique" on "invitations" ("tenant_id", "email");
CREATE INDEX "invitations_token_hash_index" on "invitations" ("token_hash");
CREATE INDEX "invitations_inviter_id_index" on "invitations" ("inviter_id");
CREATE TABLE "plainwire_sequences" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "name" varchar(130) not null,
  "last" integer not null
);
CREATE UNIQUE INDEX "plainwire_sequences_tenant_id_name_unique" on "plainwire_sequences" ("tenant_id", "name");
CREATE TABLE "plainwire_imports" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "workspace_id" integer references "tenants" ("id") on delete cascade,
  "target" varchar(64) not null,
  "state" varchar(64) not null,
  "details" json text not null,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE INDEX "plainwire_imports_user_id_index" on "plainwire_imports" ("user_id");
CREATE INDEX "plainwire_imports_workspace_id_index" on "plainwire_imports" ("workspace_id");
CREATE TABLE "sessions" (
  "id" varchar(64) not null primary key,
  "user_id" integer,
  "data" text not null,
  "expires_at" datetime not null
);
CREATE INDEX "sessions_user_id_index" on "sessions" ("user_id");
CREATE INDEX "sessions_expires_at_index" on "sessions" ("expires_at");
CREATE TABLE "jobs" (
  "id" uuid text not null primary key,
  "name" varchar(100) not null,
  "queue" varchar(50) not null,
  "lane" integer not null,
  "payload" text not null,
  "chain" text,
  "trace" varchar(55),
  "unique_key" varchar(64),
  "turn" integer not null,
  "wake_at" datetime,
  "lease" uuid text,
  "lease_until" datetime,
  "failures" integer not null default 0,
  "crashes" integer not null default 0,
  "created_at" datetime not null
);
CREATE UNIQUE INDEX "jobs_unique_key_unique" on "jobs" ("unique_key");
CREATE INDEX "jobs_queue_turn_wake_at_index" on "jobs" ("queue", "turn", "wake_at");
CREATE INDEX "jobs_lane_queue_turn_index" on "jobs" ("lane", "queue", "turn");
CREATE TABLE "failed_jobs" (
  "id" uuid text not null primary key,
  "name" varchar(100) not null,
  "queue" varchar(50) not null,
  "lane" integer not null,
  "payload" text not null,
  "chain" text,
  "trace" varchar(55),
  "failures" integer not null,
  "error" text not null,
  "failed_at" datetime not null
, "unique_key" varchar(64));
CREATE INDEX "failed_jobs_failed_at_index" on "failed_jobs" ("failed_at");
CREATE TABLE "plainwire_job_outbox" (
  "id" uuid text not null primary key,
  "name" varchar(100) not null,
  "queue" varchar(50) not null,
  "lane" integer not null,
  "payload" text not null,
  "chain" text,
  "trace" varchar(55),
  "unique_key" varchar(64),
  "wake_at" datetime,
  "position" integer not null,
  "created_at" datetime not null
);
CREATE INDEX "plainwire_job_outbox_unique_key_index" on "plainwire_job_outbox" ("unique_key");
CREATE TABLE "plainwire_heartbeats" (
  "id" varchar(40) not null primary key,
  "role" varchar(64) not null,
  "queues" json text,
  "seen_at" datetime not null
);
CREATE TABLE "scheduled_tasks" (
  "id" varchar(100) not null primary key,
  "last_tick" datetime not null,
  "owner" uuid text,
  "running_until" datetime not null
, "ended_at" datetime, "failure" varchar(500));
CREATE TABLE "api_sessions" (
  "id" uuid text not null primary key,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "credentials_version" integer not null,
  "refresh_hash" varchar(64) not null,
  "ip" varchar(64) not null,
  "agent" varchar(200) not null,
  "created_at" datetime not null,
  "expires_at" datetime not null
);
CREATE INDEX "api_sessions_expires_at_index" on "api_sessions" ("expires_at");
CREATE INDEX "api_sessions_user_id_index" on "api_sessions" ("user_id");
CREATE TABLE "api_keys" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "membership_id" integer not null references "memberships" ("id") on delete cascade,
  "name" varchar(100) not null,
  "key_hash" varchar(64) not null,
  "hint" varchar(16) not null,
  "scopes" json text not null,
  "expires_at" datetime,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE UNIQUE INDEX "api_keys_tenant_id_name_unique" on "api_keys" ("tenant_id", "name");
CREATE INDEX "api_keys_membership_id_index" on "api_keys" ("membership_id");
CREATE INDEX "api_keys_key_hash_index" on "api_keys" ("key_hash");
CREATE TABLE "two_factor_secrets" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "secret" varchar(255) not null,
  "confirmed" boolean not null,
  "last_step" integer not null
);
CREATE UNIQUE INDEX "two_factor_secrets_user_id_unique" on "two_factor_secrets" ("user_id");
CREATE TABLE "recovery_codes" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "code_hash" varchar(64) not null
);
CREATE INDEX "recovery_codes_user_id_index" on "recovery_codes" ("user_id");
CREATE TABLE "oauth_identities" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "provider" varchar(50) not null,
  "subject" varchar(255) not null,
  "credentials_version" integer not null
);
CREATE UNIQUE INDEX "oauth_identities_provider_subject_unique" on "oauth_identities" ("provider", "subject");
CREATE INDEX "oauth_identities_user_id_index" on "oauth_identities" ("user_id");
CREATE TABLE "plainwire_sign_ins" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "outcome" varchar(64) not null,
  "ip" varchar(64) not null,
  "agent" varchar(200) not null,
  "at" datetime not null
);
CREATE INDEX "plainwire_sign_ins_user_id_index" on "plainwire_sign_ins" ("user_id");
CREATE TABLE "plainwire_local_runs" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "task" varchar(100) not null,
  "day" date not null
);
CREATE UNIQUE INDEX "plainwire_local_runs_user_id_task_unique" on "plainwire_local_runs" ("user_id", "task");
CREATE TABLE "translations" (
  "id" integer primary key autoincrement,
  "locale" varchar(20) not null,
  "key" varchar(500) not null,
  "text" text not null
);
CREATE UNIQUE INDEX "translations_locale_key_unique" on "translations" ("locale", "key");
CREATE TABLE "notes" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "author_id" integer references "users" ("id") on delete set null,
  "title" varchar(200) not null,
  "body" text not null,
  "created_at" datetime not null,
  "updated_at" datetime not null,
  "deleted_at" datetime
, "deleted_by" integer);
CREATE INDEX "notes_tenant_id_deleted_at_updated_at_id_index" on "notes" ("tenant_id", "deleted_at", "updated_at", "id");
CREATE INDEX "notes_author_id_index" on "notes" ("author_id");
CREATE TABLE "tags" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "name" varchar(30) not null
);
CREATE UNIQUE INDEX "tags_tenant_id_name_unique" on "tags" ("tenant_id", "name");
CREATE TABLE "note_tags" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "note_id" integer not null references "notes" ("id") on delete cascade,
  "tag_id" integer not null references "tags" ("id") on delete cascade
);
CREATE UNIQUE INDEX "note_tags_tenant_id_note_id_tag_id_unique" on "note_tags" ("tenant_id", "note_id", "tag_id");
CREATE INDEX "note_tags_note_id_index" on "note_tags" ("note_id");
CREATE INDEX "note_tags_tag_id_index" on "note_tags" ("tag_id");
CREATE TABLE "note_attachments" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "note_id" integer not null references "notes" ("id") on delete cascade,
  "author_id" integer references "users" ("id") on delete set null,
  "name" varchar(200) not null,
  "type" varchar(100) not null,
  "size" integer not null,
  "path" varchar(200) not null,
  "has_thumbnail" boolean not null default false,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE INDEX "note_attachments_tenant_id_index" on "note_attachments" ("tenant_id");
CREATE INDEX "note_attachments_note_id_index" on "note_attachments" ("note_id");
CREATE INDEX "note_attachments_author_id_index" on "note_attachments" ("author_id");
CREATE TABLE "billing_accounts" (
  "id" integer primary key autoincrement,
  "workspace_id" integer references "tenants" ("id") on delete set null,
  "customer" varchar(255) not null,
  "status" varchar(40),
  "seats" integer not null default 0,
  "period_ends_at" datetime,
  "cancels_at" datetime,
  "grace_ends_at" datetime,
  "readings_begun" integer not null default 0,
  "reading_stored" integer not null default 0
);
CREATE UNIQUE INDEX "billing_accounts_workspace_id_unique" on "billing_accounts" ("workspace_id");
CREATE UNIQUE INDEX "billing_accounts_customer_unique" on "billing_accounts" ("customer");
CREATE TABLE "webhook_endpoints" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "creator_id" integer references "users" ("id") on delete set null,
  "url" varchar(2000) not null,
  "events" json text,
  "scopes" json text,
  "secret" text not null,
  "old_secret" text,
  "old_secret_until" datetime,
  "off" varchar(64),
  "succeeded_at" datetime,
  "sender" varchar(36),
  "sender_until" datetime,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE INDEX "webhook_endpoints_tenant_id_index" on "webhook_endpoints" ("tenant_id");
CREATE INDEX "webhook_endpoints_creator_id_index" on "webhook_endpoints" ("creator_id");
CREATE TABLE "webhook_deliveries" (
  "id" integer primary key autoincrement,
  "tenant_id" integer not null references "tenants" ("id") on delete cascade,
  "endpoint_id" integer not null references "webhook_endpoints" ("id") on delete cascade,
  "message_id" varchar(40) not null,
  "event" varchar(100) not null,
  "body" text not null,
  "state" varchar(64) not null,
  "tries" integer not null default 0,
  "due_at" datetime,
  "outcome" varchar(200) not null default '',
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE INDEX "webhook_deliveries_tenant_id_endpoint_id_due_at_index" on "webhook_deliveries" ("tenant_id", "endpoint_id", "due_at");
CREATE INDEX "webhook_deliveries_due_at_index" on "webhook_deliveries" ("due_at");
CREATE INDEX "webhook_deliveries_created_at_index" on "webhook_deliveries" ("created_at");
CREATE INDEX "webhook_deliveries_endpoint_id_index" on "webhook_deliveries" ("endpoint_id");
CREATE TABLE "operator_grants" (
  "id" integer primary key autoincrement,
  "user_id" integer not null references "users" ("id") on delete cascade,
  "created_at" datetime not null,
  "updated_at" datetime not null
);
CREATE UNIQUE INDEX "operator_grants_user_id_unique" on "operator_grants" ("user_id");
CREATE VIRTUAL TABLE "plainwire_search_notes" using fts5(text, content = '', tokenize = 'trigram', detail = none, columnsize = 0);
CREATE TRIGGER "plainwire_searchinsert_notes" after insert on "notes" begin insert into "plainwire_search_notes" (rowid, text) values (new.id, char(57344 + ((new.tenant_id >> 0) & 4095), 57344 + ((new.tenant_id >> 12) & 4095), 57344 + ((new.tenant_id >> 24) & 4095)) || ' ' || coalesce(new."title", '') || ' ' || coalesce(new."body", '')); end;
CREATE TRIGGER "plainwire_searchupdate_notes" after update on "notes" when old.id != new.id or char(57344 + ((old.tenant_id >> 0) & 4095), 57344 + ((old.tenant_id >> 12) & 4095), 57344 + ((old.tenant_id >> 24) & 4095)) || ' ' || coalesce(old."title", '') || ' ' || coalesce(old."body", '') != char(57344 + ((new.tenant_id >> 0) & 4095), 57344 + ((new.tenant_id >> 12) & 4095), 57344 + ((new.tenant_id >> 24) & 4095)) || ' ' || coalesce(new."title", '') || ' ' || coalesce(new."body", '') begin insert into "plainwire_search_notes" ("plainwire_search_notes", rowid, text) values ('delete', old.id, char(57344 + ((old.tenant_id >> 0) & 4095), 57344 + ((old.tenant_id >> 12) & 4095), 57344 + ((old.tenant_id >> 24) & 4095)) || ' ' || coalesce(old."title", '') || ' ' || coalesce(old."body", '')); insert into "plainwire_search_notes" (rowid, text) values (new.id, char(57344 + ((new.tenant_id >> 0) & 4095), 57344 + ((new.tenant_id >> 12) & 4095), 57344 + ((new.tenant_id >> 24) & 4095)) || ' ' || coalesce(new."title", '') || ' ' || coalesce(new."body", '')); end;
CREATE TRIGGER "plainwire_searchdelete_notes" after delete on "notes" begin insert into "plainwire_search_notes" ("plainwire_search_notes", rowid, text) values ('delete', old.id, char(57344 + ((old.tenant_id >> 0) & 4095), 57344 + ((old.tenant_id >> 12) & 4095), 57344 + ((old.tenant_id >> 24) & 4095)) || ' ' || coalesce(old."title", '') || ' ' || coalesce(old."body", '')); end;
CREATE INDEX "note_tags_tenant_id_tag_id_note_id_index" on "note_tags" ("tenant_id", "tag_id", "note_id");
insert into "migrations" values (1, 'framework', 'create_accounts', 1, '736e0bdcb20a71645cec1885b0f84770bf7ee474708d35fe733cfced6c353f8f', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (2, 'framework', 'create_audit_entries', 1, '167b6c76a69d9d4586672f09a477b5bc95702d01a28bf1b6235b013545cedaea', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (3, 'framework', 'create_teams', 1, '251150eda9316261d758c81a6011c1209afec2ee107d310b07b65c28604e38eb', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (4, 'framework', 'create_plainwire_sequences', 1, '7dd947ebf7fd5423cd9266384de6e207b28cca32c594e4c93d11f5867da49754', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (5, 'framework', 'create_plainwire_imports', 1, 'f110dbac6841e7493ba979fd7c8fcda19496f748eba2642de4e52e71f4d1d539', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (6, 'framework', 'add_requires_two_factor_to_tenants', 1, '9d3c6a0a961c5eba43510117a999d194a342f11dd6c9b092249695b88984fa4a', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (7, 'framework', 'add_known_to_role_overrides', 1, '4da2407a8bcd2e4ebe3ceb184a050d70ebe97a896facc1c4d36f5958b7f73e9b', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (8, 'framework', 'add_standing_to_tenants', 1, '1d36ebc4fd6b884bea2761e9a078b58b321d3599e581df96e24538536fdf9028', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (9, 'framework', 'create_sessions', 1, '924871a48aa2fd2fe59d37416b208bcad63a69d531c096b0a9ab7670b4f34070', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (10, 'framework', 'create_jobs', 1, '043195a4d0c67b12e8247e907cad8c1b0d51dc49503720a940cb0660746cbd4d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (11, 'framework', 'add_unique_key_to_failed_jobs', 1, '262c65502508abf3232564ed0f459a9fe563c0607fa6aab5dc07175fda47d069', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (12, 'framework', 'create_job_outbox', 1, '3c5981bc74a5605c07709035bdcebc0f129866a13a42da6b4807d3160e230ce7', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (13, 'framework', 'create_plainwire_heartbeats', 1, 'c401a1bbecf0f1263197908785aa3e7c0268a5efb7057f3701b2bc0f8b65497e', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (14, 'framework', 'create_scheduled_tasks', 1, 'f3ea6c97d43f3684b025ed1825a83d899ed3b3cbc2ea606120dc2f42e4b7b65e', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (15, 'framework', 'add_outcome_to_scheduled_tasks', 1, '44470a7d6ee29fd21c0bf00a1a075d5c9804871a60c4c701537b8da2dd9fe8b9', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (16, 'framework', 'create_credentials', 1, 'a7b67a9c9fccf48e509f0fe5378cca66969d5f3448df12b6e873cb4a711779dc', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (17, 'framework', 'create_plainwire_sign_ins', 1, '86a0bac9fa90bb78893f64f94648ad38210bdd28c1de44f4e59b92ac5003234d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (18, 'framework', 'create_local_runs', 1, 'c1fc6c0b386d7f89564570ef66f76209b5b89f50c7c7786d81d9ebdc653520c1', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (19, 'app', '20261220050000_create_translations', 1, '97ada012a00852f81616f844aa0c88f4a6097616a70402e12955f27fbabae89a', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (20, 'app', '20261220060000_create_notes', 1, 'cd634c70088dfa647680966cc47350cda680538ae1f662a4ee4879e27074ed41', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (21, 'app', '20261220060100_create_tags', 1, 'b5ff5d9c091b8421996aba7f2e13395477cb4f443bdcfd576a7427952744a05d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (22, 'app', '20261220060200_create_note_attachments', 1, '363c2610c081fa6721e78c160afc453ce7a47e85315fb57c4c76439566e3e94b', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (23, 'app', '20261220060300_add_deleted_by_to_notes', 1, '1b4cf6f70e02f35008d284b5a158aefc49949cb029d494e1fe6d355dacb9e815', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (24, 'app', '20261220070000_create_billing_accounts', 1, '2d632d18af9b629106f38df93237e7a4ed12f6b880967334fba84614f0aec99d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (25, 'app', '20261220070100_create_webhook_tables', 1, '64ecb184fa0535b76bf796cd81c1b8e53c9153a910f9e0c6aceae6924fff0177', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (26, 'app', '20261220070200_create_operator_grants', 1, 'ec75753e978a0b12ea348e98ffff76bb53219db2089c359420d91ea8b5777434', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (27, 'app', '20261220070300_index_notes_for_search', 1, '70c76566d78275544872e065c10b33eb741f2d0ff2a7d636d93053cfcea214be', '2030-01-01T12:00:00.000Z');
insert into "tenants" values (1, 'Acme', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:30.000Z', 0, '{"plan":{"name":"pro"},"hasWebhooks":true}');
insert into "users" values (1, 'Ada', 'ada@example.test', NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$17O9dpfy4KfAxkB6UU2RLg$65BDz53SozK1oexgtRj4fc2a5znajtoi3n/sTRGPpBg', 1, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:30.000Z', '699a8faf-fc8b-44b0-8880-b941ec1b37ef');
insert into "users" values (2, 'Bob', 'bob@example.test', 'en', NULL, '$argon2id$v=19$m=19456,t=2,p=1$t9rAaKKrCeTx6SAOQzBYhA$b7C/BkQGUj1eNQkqYw7Unch6IBz7rAnJGlv1wOnlMf0', 1, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:30.000Z', '699a8faf-fc8b-44b0-8880-b941ec1b37ef');
insert into "memberships" values (1, 1, 1, 'owner', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "memberships" values (2, 1, 2, 'member', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "account_tokens" values ('f9c1c20dd63517f02f1ec9b1bd85fd7fd8225e422bf5a6a47612efc3ae99f9ac', 'password_reset', 'ada@example.test', '{"userId":1}', '2030-01-01T13:00:30.000Z');
insert into "audit_entries" values (1, 1, 1, 'created', 'membership of', '1', 'Ada', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (2, 1, 1, 'created', 'note', '1', 'Café plan 🎉', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (3, 1, 1, 'created', 'note', '2', 'Deleted', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (4, 1, 1, 'deleted', 'note', '2', 'Deleted', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (5, 1, 1, 'created', 'file', '1', 'first.txt', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (6, 1, 1, 'created', 'invitation for', '1', 'cy@example.test', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (7, 1, 1, 'created', 'invitation for', '2', 'bob@example.test', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (8, 1, 2, 'created', 'membership of', '2', 'Bob', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (9, 1, 1, 'created', 'webhook to', '1', '127.0.0.1:1', '[]', '2030-01-01T12:00:30.000Z');
insert into "audit_entries" values (10, 1, 1, 'created', 'export of the notes', '', '', '[]', '2030-01-01T12:00:30.000Z');
insert into "audit_entries" values (11, 1, 1, 'created', 'API key', '1', 'Reader', '[]', '2030-01-01T12:00:30.000Z');
insert into "invitations" values (1, 1, 'cy@example.test', 'member', 1, '691fa87cde9d0de457cfd18354712504d5415115e2346dce96eb5406e5929c91', '2030-01-08T12:00:00.000Z');
insert into "plainwire_sequences" values (1, 1, 'quota members', 0);
insert into "plainwire_sequences" values (2, 1, 'quota notes', 0);
insert into "plainwire_sequences" values (3, 1, 'quota files', 0);
insert into "plainwire_sequences" values (4, 1, 'a.b', 7);
insert into "sessions" values ('2eeb89e36659e471741e56535e274bc22b4368169cfae34579edc1dd21edeaf6', 1, '{"_sign_in":{"version":1,"ip":"127.0.0.1","agent":"","at":1893499200000},"_started":1893499200000}', '2030-01-15T12:00:00.000Z');
insert into "sessions" values ('19507ed8020f9171c29cd514faed809b5e2131cd17ae9b9c59de2e8fde089bc6', NULL, '{"sealed":"HqdPik2WIxy6yvVwADsw8iyKuBcDjw0myVGMcqbowBjsS1kNiG5pF0f02qfTRg14lZ2oidOUpagXtxJ6/hZUqCKVR0QRuOCNXoWlfV+7Ro5ajDBtjX9ka0JKNeQMiN8YTk1idCZ1EpAkfACBO2PEvwkOuxV3Z7jKpj/GcqXCycrlJiO+DCaQ9eirhXDxHolA38R2DAXLugyy+xxZ/Q6Xx/mfpP3XjwTJ38/oSsCsMYTLF5v0YHO7g2lmqSuVsOhK62r41V7raXHOI3U654aFWUJ6nQgjO/9M9qzALNr7cJlBA+vLa/D+pQp/NYyZTtvSiNewsnvRMgFFoqgvHBOKweeBw4fl/qvvbjrS1wqZUtkdyZRE/vknsVwYcXZ4Fc9ippJy+FncxYXv/92qmzppYPHi"}', '2030-01-01T12:01:00.000Z');
insert into "sessions" values ('4af317254cefdc53a1cb947440fc74194f8ec13736bfb73a9f5bb84b27a0b69f', NULL, '{"sealed":"nFJx8UvBwaSkos1/6H5KAGV43quRuDMdiJ/AAthkO7VO+MUWDZMkFosQhqOoAcfdyNfk2kzVfevg/3vwzErZ0RYIq1ybX6nUN9DafXVB2ARmWNSSmwSy1IkZx18t87hdM0i/+AajrVNjxpXooAVmmCL2u2ynPr+N+GUdBnXrDfU1RO9aTIzLSlZP/S/6t6uxbzSdCiTLh5xs9kizRVdEzcyqtmn8cAz7hHVxJT6Y4/NQcxpz2TlpXdoeAuIcd/Vf5pfR4ABdNof27RakZqb0dtT5FnmlN/zR15nKOCHIgOQ8aqZiFf6XhAaW5Sdx9SJlrQ+tELvn7UEvTqkmB0tZCur/CTznwo7/4fUTwD4BHJCuCWDcM0c8d1s1ALFSGXtfZj4PT5+kkVM1cvsLCcqgQI4hXgsEPQQwB5sOhMBFkxMeYDUyMDbzDS5JdFyNzsMsEBxPzyhE5UjvbtUNFNfy6NFGzP3hr8if/IHgraw7PTETyIITj9sEVXpe18QkupyVBg=="}', '2030-01-01T12:01:00.000Z');
insert into "sessions" values ('af709791be81d23a2f689b752c6ea88c31bab4ff71f16d6b2630ed89a96dbcd3', 2, '{"_sign_in":{"version":1,"ip":"127.0.0.1","agent":"node","at":1893499200000},"_started":1893499200000}', '2030-01-15T12:00:00.000Z');
insert into "sessions" values ('7dc385c44d52de50daee9179073a14c0c753ac2f9cb055fe4a05c343a5794b67', NULL, '{"sealed":"lx1nZSLm4/t1unMR2PSeLojN4vr1fRnaOOqq6TXJHYRYiCcpHYIq/BtDsKKAMx6sl1wlxpHZYmpjOKPLtbSOiQP4pGdmprj0wB/egleBZyhNkU0hPWP+vAUfwBJ5tM5xy9K2U0AsTT2wx/E6nSn920aHgPG1EkImrEDUubbBtraVKdEpwqD7T3b76PcNIfqdC14S77GZroLKCWAzV4QUJ5PAtWFR8xX0gc2ZjU4+bSwgWxbbIcZRIEBzUb7jSKglHstef+e8CvNUGd2dP2FFLBM="}', '2030-01-01T12:01:00.000Z');
insert into "sessions" values ('a4801f485f1bf68a204e4ddfdf5843a8d3588224194249464d6dd7b07d40b707', NULL, '{"sealed":"fP1/c0C8VyC0jYpSs71oNiW8FzFyD0MbL+bkdKKxs8TG4iWirBuljaENQ6fsfh3VeA7vQfRi6VuGdoYeBZePeaNQhUWbjUEqkZsxrNi0IYK0aJfD4M1E7W+B+QunKQHNkU1+BxU2G27zcEFirH0CbiCggv7ELi7MsoNIS4a8G6QAP0dtdaqrhWLrHHS/QQnFjlKZm0K7uRPmUAy5TA4SC18swlefWe9d1Q/Lkcn45w+JtOlGjsSbLPnmOzTbQItVfJjeRzOs7qz0ZdcPrx1fvxHTSa4CdLERfwf4IBwC0NFQPi/Iz+TmAuae1Ozx8dFOSoGNWZ1XvIRE+vDMe+q/t5uJ9mzAo0YF34h67AgKty8lvLiO/KbMACX8YCNCbq2/FIAAWE9sXNAkpnr5dFnVog3iQ0dNlZ8JtT5jNZUE6b0xbfI00Yxp9swGUnUxjXDpgBbU6RATyr9wnAM3+yMaynUO5fvSw2PEPHSwLYydKsdYnjkTW01U2Uqtdpn6oV0GXHsbvqPJcmdXdhrlMr2h0FCdAITbzFQB5ZObKsSUR3agWyMzWpjYCvJunyjw3dHS9VfDiRpsZ51GDMsx/VZLG0FU0EyczcWAGQc3unnVthNDcQtCqP+CNS9jp+cdhcCaae4Ctjn41a8UCmjSb0p1BMrrrYszmOnkLxb0YWa3Nr+f+ZVg9l/rsqfdm8A6y5qV2Cx8Pf93lMlIC/UQztipJZIgGoP21IV3fyinCEqllgAuSynuxhncWsBEJI8GgeYFK4Jnir2BqEK5w62fNAS5Z/uGJPJY3oZzhKYMQ2h9w1qFMghZQYaG/qz21mzhSpvvkb6qJAyNgnKXhQrPQqbZhisco5AdyxBDw+msmylgY7HKKyRC9MgZ6dC9Mtd1lZ8u965LaWIaOkMN0yVZ8xEt4wdNZhYxECs416WewTp+j4I1/glpd2v25OpjutUpx7TZylycQRGto7eogCaci8PunfIZ/gQD67rqnHIR5Seuh4knk8d/u/VrIgkAUfOkbkSb7dMPaPnT0NDXboJfMf/zDwDj5S2AoKttJnCWTfRFhh8KspeyK2e92YQJcTtBKroFOvQR4wQ4deRQV8jbA0LfrufhxFzcFRMwQmaS08icXUisQe7bLglilKybkP7d0YowhbeIBpZmfjkiKedp/4lVGmgIJ6bbHlcbN4mqsIl8YiNnH/Tk5uvCRceFKRjCMAbtPBE1qhRGxzBZRZ8WywKVXB6fXdRpybVBzzrpBwcwzfE20gruoOlrkl1kClu8tec138AMafoAgQSx9iDPywAGP4DNuCJ+A8aYBps4jr3vUEaEsHELDojvXoFYV7fkCuuXobr9yFkydH8KVdz3El3Fi27l1b3YKQBRYnuksvcMJCCavh/b+ZgaFS3AuPJLYAdk7ikJmBT7MaDIIfPWBToN0mYCu53L+PE7n2IS9Bdy88BW/B8LhwmPUY/VCICpTBwl44Wlu1x3fH+B1hYJ56A/5vr/TqAJPNrC67c2QDmVgfKNHS1Tt6NejnDCF6Nhr6Rmpb6V4rMsYC5hlXDOrYQ6fmrOtFHF453JK7UB9yCunBFU1RS7/PknGaGjNi6eIxmdqK/JEqZoKn/8tMOuUp0uJ9vmx97dG5rG6GcAU61RtPS+VE9xhTyEpFQCwvNyf7wQ/oJ7dBEU4Ub9yb8HCKnRBOyKqbWXPKxIRBipPrCw+d30N8EOKH/mEQPgccEbqxLz6y1P2PGBkn2JbwWgSpnXfSGJPFwP5qmTJsakqu5BksK1XhpS8zKa3U7y8MgikEL0q9Qt0IXL4kilwsrewm/W8CBf95LdpgaFX7uhpxxYkY/qWCc3XN1zB+QIbO8/tRttIdwI0AIJR/DDYNzPmbMRLnpetPc7DXcRiFWCrs2hJWHaH30S0o66IijoazIaiW9s/UukK/f76POiJcnqj1L2D7GUC1IK3WxB2CJ6o1ozGySz0R5uXW8uwRSpULzpZr9EaWo7tk1EklBs5VmXnkMR61e8a88xaRK25l9dB+DuHZphInWRDTnak64DjWeYNRZL7FsFKW65L7s2EG8l3jA7Q+3p29sdmgYAGhP1Vynba9JZjDUUP/pFdZ0wN+twXVrvDxzCkWUKeiMhwYkxT2JCbunYtSkukviXrBGLZbsEi3lv3bdneVjRhnhx87SiiCgzryhObYumndZTeKtrdLT1+1+NG8aY8KuHMEroEhu06ZTP9yCEhFcJ13xdYRcEv/yoVclztAsgs6RXuosCfq8DWrJsK+IpSy0QfbLx9aXhl/0ey9IOeLxvpYD4eaTgRKGfhURe303dtaTf31XUSPaQao0lsj+rlzhiCPPLYTFxXE0QvYf7E889TmTseQPgPHc7CEiMjYFiZ87yTvepxI3lVLFObkiZxbzpGzsBY+mRJlMo0wi6YOtx0nG0AVDYYWi3JHMr29adP+blSZZKScXpfoPYCkMUQx3jjQhh5VNxBwiHna1H6C1gsKqWnFNzFLVAXnLpq3ERjb9LrUc4ySYbXoalZ37ogizAbirtGFRXMs1D5aRoyDoqGGtv2G0GbCKuSvXLrp05m17TyM4UznsULs8QppEJYIIZqZU4jjcNxH9VtThMNEe3xHO400T313O9QSzDAxXMDxxg+nLf394p/7djvqS6LrFj+F/MPHyLJYaiB6pS2HORNKeCUx06TIDYvy4JDlb/vC4JM+srfYzRLWxJqrz09bXIY/GXX3X4iP8Q9NXAnE+PFcV9q9ohDvFhs+mIwcaEWLF6AIjA6ISHriA8uV+1fwWJOOt2nOgFgJIJUXzL+G9A28oJEs7Wf5nxIL+Xtsz0JkdXTJpzUtlPQuhAneFou5pr6qTZox5EIEp8LzpTDhOi6RJG1B6EUqp1qiUzGhTBwR7krSNiX2or8vTw9fCMeGtcjdULqbZeKB02oSjhtJ7tPQqAYcHluoOZ/39OlhUE4/ST7a0IAUDVeKFSrEHxS+WwAzfFCQD8xbjKDuECzqnVW3ts5hrzC6CEUS29fc+W8Da08FfD49nmDC/coeChuk+UEHfrI2c4uXNCgts+buJhvo585HaHEw=="}', '2030-01-01T12:01:30.000Z');
insert into "jobs" values ('01b8dd59-5730-7e2e-b618-26c4e799e041', 'webhooks.send', 'outbound', 1, '{"tenantId":1,"endpointId":1}', NULL, NULL, NULL, 1893499230000001, NULL, NULL, NULL, 0, 0, '2030-01-01T12:00:30.000Z');
insert into "jobs" values ('01b8dd59-5730-7b1e-be39-a223edc08a1e', 'notes.export', 'slow', 1, '{"tenantId":1,"userId":1}', NULL, NULL, 'fe5012779a9ee8b152bd4eb4a85b4daae3df06ff1e7424b8ac7bbf61657d3e1c', 1893499230000001, NULL, NULL, NULL, 0, 0, '2030-01-01T12:00:30.000Z');
insert into "jobs" values ('01b8dd59-5730-7625-9424-86047c7b9682', 'mail.send', 'default', 0, 'encrypted:v1:pNemUI30UoGvFp372LgRELlvNGmmGjp/x62u8vIKEqxUaLzbnsbJp0Bz0ckJuLL7oMEkGYA/j56wm7dZKdzYCnYBRoEvlHfrlJEa12m9Xwy4b7gUrF92PHtt7yWhEuVlnUvDUQJqwgFwdsTbFa4ydtlQOc8tUL0VC+B6zhv0qecOZaUUS4UF7fEDh437Y/cLS0Qe4/Vr6Os4NP/qaxaf7N92nTcrf56uJ73EcmQ8BUyopl1C4EAuqxoUg7oywaDrREiTeDQB+KKELb9Hdf6JbfNOAt21cUcjn/roYLz86fHht/XgyKtev3e5WNmQENovYvQxEqMPAFcXN4dT7ULb1TPoKfyjgRGJbcgIdnrTgOgrhahHmzQ/ZxPXdJn2xHanzvLeVQ0hvAQefZ5NTP4+pJPuxouCGhgxkDtnUBTeWY6fajEPc1HVSxRD4Aw9gGsMpr91s8zgZmsyY4KqmN3HRs3vww9DY/ONVs4Uuoh+hyY+lSMcqK/sAS9dTeDRceTJ9pD2kNVZi5vXx/lCYeZNGOJhanQdGrINlgBlGKRtK4SjVP8t9KBatsvNFwbpjTtn6/34wwK4ak4m9BwRpsfANE9QvlTxYBKcAHXvrQACnyBxlHIEjtpSQHukKTPu6Sb/PiFGCbsHM3BUtJn1Ri1v412tR1ksYG7+fwLrDe/6sv9IxeEE/tCXTZhOXczSRx70GI5ArBEYhuRsZdjdJFu2vu9/6Vz1KWIuyhUtBQWb+fDAVXcwAEsOoR/xB7LVteSbR/gnd2MGtG43Q13fpoYQzHSvZPXSMD3SbZnE6kJVXHOeI6wFTcvEVTfejHpATGGJoEsAobZF2bkL5GG+Cy72n6ZFWAvS8MSIkiCwVSsTEl9NO+05jyRvkLsQkrwoFfYOqAjqNAKY10JyLjE+CkGcoFmbvOq0MfkzMHnxkY/z8YDa1788qgyVzZYr42YMzl6m2cFhdasq11w3DyK3DRrhRD7/CT/68dBRuW9aw49kYks3IQEyAe6oOudDraEhRCvdGClFujdm9xaIOIGka874Re6sky7Rk02vBd1nB9qBFKPPxVuDU4YXpLbzuCo1/Dh5Kd6FWG5y6bo7vK2yqq7oCyJoIADHuFQbmgOvJ5cJGskhZLhsV/e1f0T8WIqLvq5hxB0JdRecj2a+xl59uMdDr7afTtqhyc7iSnkXF8Ya/FvIXZ5kJXasiDnej8UdU5fRrtc67PUsG03QWBuIkTfumzSg33sHjcJodi+49ePHxN7Iq/dx/GkJZmeTQxNLmctJOiAxkPfl3680ddWQbb485QhieudYKmJGrOEOQxF+tR4oD0DCOrp91nQZRXdkm6PHPHTcGaYUmSGgKzIi7uVadO8AC1OPIlqlw4wEPOJa+U0t8vy3SG32lfMAvK72h2U0+zkdaJu1weeWzbHixUmmuMtBT8QmqN29WHGCtGAqPvFsH+uS4kA7vgi2qKkMFZoqZIRaoXe01f8DDqq6NS7IBVPNh/IOz765noqC70S9vquleoARR5ZSol1heA23Xm0+f4HUADU25Kp6LIT0PvU24on7xIT3faBVpvGwLFYmVFEz/rB4Q+2+IhWzeHZRFVr/n+mQw6KWeORz/+/+oaFjKWqnXnTvwlp2X30anY4FRbdlkZPvp2jlxWUgC3A4XJzZOYKcclMHAojbW8qELoObs/cqJoS5yWhuwpcYC/cM3DORklQci3zuu/r0yCCC05jghfxe2L6byR8kkGgVviHeL+kCAhqmCO6s7ffnCu9LfAUxqEkmQAnpYEPy6JZm7UnjcgnHySkAsfmZiTlVKp/pWtdDa8i85nZeb1Zx/cmDRQ0n9YPFEYDyo4/MT5Oxv0L6DUxfc0i1KXrpcpQfmLZHEaHDLCf5WVsBD3Mtlw4QQesDAe3CCF5tpE4uxH5HXOqNGTQ/YtyHyrctDE4MA1tWtjvEGIMTJq+HXtiM1CZtJ5mMZV9Y+tldbG+rDwVUpQoivPpAllGXqJahvTcIA8CQkasqYLBMv3o8/rgCnjbljvCMN6UWLzxyf3sds/3Wj4S2BmId/WSrJOOCIzV8wCtyWlsJah+AOH418z3Mh+Yo3HcSrZbWunVc0RtLsQ==', NULL, NULL, NULL, 1893499230000001, NULL, NULL, NULL, 0, 0, '2030-01-01T12:00:30.000Z');
insert into "api_sessions" values ('01b8dd59-5730-7b07-b8fa-d64887466087', 1, 1, '844ecda96554d4da85d4ae960b83eed5ee08d95febcbc0bf055a77be89cdf1e8', '127.0.0.1', 'node', '2030-01-01T12:00:30.000Z', '2030-01-31T12:00:30.000Z');
insert into "api_keys" values (1, 1, 1, 'Reader', 'ae8a707e61a7400ae7141ab5b24bdbb30c70e85d5533bf172009fdbd276e5c13', 'key_b8ba86', '["notes.read"]', NULL, '2030-01-01T12:00:30.000Z', '2030-01-01T12:00:30.000Z');
insert into "two_factor_secrets" values (1, 2, 'dk7FfBNjVuWJm3mfTrsOu1FMMHiy6B7yxSzZig4XSjvXk6YpJCvwajezhjOA7vasV5IIARVpAyzZIdE4TOMqpMjVLx4=', 1, 63116641);
insert into "recovery_codes" values (1, 2, '4d9d7a3d53253eb6534b2b31fc356151de48aa07b04bcc18f92c206ab9fa5878');
insert into "recovery_codes" values (2, 2, 'abce5fc475a6d06356f73cc8a67c56c27f4f1eb75525d17b61cf54d6c209ab7c');
insert into "recovery_codes" values (3, 2, 'b981ad95752b806e5482eed153c2e1eeed631412ef802949e2a7de5033a8778c');
insert into "recovery_codes" values (4, 2, '966850cfab6801caaffde5dd6f60da05d057cb587d497c1c6d501d1862cf94cf');
insert into "recovery_codes" values (5, 2, 'e992a360cacf7a1bd95f9fd90b240160c1f0de10913cc95f0064e4ea5dbfa539');
insert into "recovery_codes" values (6, 2, 'b2ee1c7d626390b182e19997f7a34ef35e2925fd2df1d868ebb4201a94cf28fb');
insert into "recovery_codes" values (7, 2, 'ef631e587f3ccbd8724c1902364941cfab495c384b11d29e5ea23a9dd5818208');
insert into "recovery_codes" values (8, 2, '6115269dea02db023b0dd02bb8686461df808d14278f318a4ba4d8beca07b373');
insert into "recovery_codes" values (9, 2, 'd792ba7ce57b47cafbd5dbcf3ab6ba8a92ddc0b76ead2c3629b158e1ef7a237c');
insert into "recovery_codes" values (10, 2, 'd0176aa40de3158c3d37f8daf45be6385447c230a44cb47443a57e4b8406c834');
insert into "plainwire_sign_ins" values (1, 2, 'signed_in', '127.0.0.1', 'node', '2030-01-01T12:00:00.000Z');
insert into "plainwire_sign_ins" values (2, 1, 'signed_in_to_api', '127.0.0.1', 'node', '2030-01-01T12:00:30.000Z');
insert into "notes" values (1, 1, 1, 'Café plan 🎉', 'It''s 50% done', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', NULL, NULL);
insert into "notes" values (2, 1, 1, 'Deleted', '', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', 1);
insert into "tags" values (1, 1, 'to do');
insert into "tags" values (2, 1, 'work');
insert into "note_tags" values (1, 1, 1, 1);
insert into "note_tags" values (2, 1, 1, 2);
insert into "note_attachments" values (1, 1, 1, 1, 'first.txt', 'text/plain', 8, 'attachments/first', 0, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "webhook_endpoints" values (1, 1, 1, 'http://127.0.0.1:1/hook', NULL, NULL, 'v1.17f3c5cb.diMTEjHax+RyePyKwZy91f6pxsjgyJ0qZYjp93crjtGxaTKufJzBDcBnE+mni8sV139EGorHQkgH7qp794oUMFJ/Hby9WImkiI/TqXIf', NULL, NULL, NULL, NULL, NULL, NULL, '2030-01-01T12:00:30.000Z', '2030-01-01T12:00:30.000Z');
insert into "webhook_deliveries" values (1, 1, 1, 'msg_f809df8f-743e-483c-a313-6bacd1acf306', 'webhook.test', '{"type":"webhook.test","timestamp":"2030-01-01T12:00:30.000Z","workspace_id":1,"data":{}}', 'waiting', 0, '2030-01-01T12:00:30.000Z', '', '2030-01-01T12:00:30.000Z', '2030-01-01T12:00:30.000Z');
insert into "operator_grants" values (1, 1, '2030-01-01T12:00:30.000Z', '2030-01-01T12:00:30.000Z');
