-- API key: key_6ba3fc4a37ada4e3c9b1e6e19569b92b1d40fd96f718c68fd60b3e0a5da88e94
-- Session: SumfTZKvTWsGXaSFmtEEbWi2Z1yD9iINY1q0eENQYEs
-- Access token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJpc3MiOiJodHRwOi8vMTI3LjAuMC4xOjAiLCJhdWQiOiJhcGkiLCJzdWIiOiIxIiwic2lkIjoiMDFiOGRkNTktNTczMC03MjNjLTg5OGMtMDhkNmVkZDYyMjk4IiwiaWF0IjoxODkzNDk5MjMwLCJleHAiOjE4OTM1MDAxMzB9.taaZhrRJCdYmxwg_Ly9HOuC9mHxJqNvzCjJ9202Dvdg
-- Refresh token: 01b8dd59-5730-723c-898c-08d6edd62298_0b7a7d1db59470b4baf526847672de14601ea4617a463287_b3bdb5ef7069b1d5b5e97aee41136872
-- Invitation: /invitations/accept?token=GaNPbQx6QefZ6UFYgrwsWD0I8J0xpCJixc_is3bzeDk
-- Authenticator: b925c298ae820fa8bf96af4f68f4f85375a9a023
-- Recovery code: himq-xktf-pcgo-5e2d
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
);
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
);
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
);
CREATE INDEX "failed_jobs_failed_at_index" on "failed_jobs" ("failed_at");
CREATE TABLE "scheduled_tasks" (
  "id" varchar(100) not null primary key,
  "last_tick" datetime not null,
  "owner" uuid text,
  "running_until" datetime not null
);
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
);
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
insert into "migrations" values (1, 'framework', 'create_accounts', 1, '736e0bdcb20a71645cec1885b0f84770bf7ee474708d35fe733cfced6c353f8f', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (2, 'framework', 'create_audit_entries', 1, '167b6c76a69d9d4586672f09a477b5bc95702d01a28bf1b6235b013545cedaea', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (3, 'framework', 'create_teams', 1, '251150eda9316261d758c81a6011c1209afec2ee107d310b07b65c28604e38eb', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (4, 'framework', 'create_sessions', 1, '924871a48aa2fd2fe59d37416b208bcad63a69d531c096b0a9ab7670b4f34070', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (5, 'framework', 'create_jobs', 1, '043195a4d0c67b12e8247e907cad8c1b0d51dc49503720a940cb0660746cbd4d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (6, 'framework', 'create_scheduled_tasks', 1, 'f3ea6c97d43f3684b025ed1825a83d899ed3b3cbc2ea606120dc2f42e4b7b65e', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (7, 'framework', 'create_credentials', 1, 'a7b67a9c9fccf48e509f0fe5378cca66969d5f3448df12b6e873cb4a711779dc', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (8, 'app', '20261220050000_create_translations', 1, '97ada012a00852f81616f844aa0c88f4a6097616a70402e12955f27fbabae89a', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (9, 'app', '20261220060000_create_notes', 1, 'cd634c70088dfa647680966cc47350cda680538ae1f662a4ee4879e27074ed41', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (10, 'app', '20261220060100_create_tags', 1, 'b5ff5d9c091b8421996aba7f2e13395477cb4f443bdcfd576a7427952744a05d', '2030-01-01T12:00:00.000Z');
insert into "migrations" values (11, 'app', '20261220060200_create_note_attachments', 1, '363c2610c081fa6721e78c160afc453ce7a47e85315fb57c4c76439566e3e94b', '2030-01-01T12:00:00.000Z');
insert into "tenants" values (1, 'Acme', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "users" values (1, 'Ada', 'ada@example.test', NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$mRxKq1VOE1KfykTuWlcjlw$pIisYJYCR76wWWdbUBwu0SPb/j0DehfRT1qzuCeKhD0', 1, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', 'd5087824-e71f-4bcf-a082-5eed1a9284b7');
insert into "users" values (2, 'Bob', 'bob@example.test', 'en', NULL, '$argon2id$v=19$m=19456,t=2,p=1$BRZN37D/eXZEIcP4tmqmaw$1BZL1ZLTVj7q5pYsYLlfgQOIGRNynmuhVHjycmMyZjE', 1, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', 'd4f6dea4-f922-4da4-9685-3abd4f8249d7');
insert into "memberships" values (1, 1, 1, 'owner', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "memberships" values (2, 1, 2, 'member', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "account_tokens" values ('5756398af2bc44b68495a5278bf43a2437cd588923e55304ce9b55f8c8a52939', 'password_reset', 'ada@example.test', '{"userId":1}', '2030-01-01T13:00:30.000Z');
insert into "audit_entries" values (1, 1, 1, 'created', 'membership of', '1', 'Ada', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (2, 1, 1, 'created', 'note', '1', 'Café plan 🎉', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (3, 1, 1, 'created', 'note', '2', 'Deleted', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (4, 1, 1, 'deleted', 'note', '2', 'Deleted', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (5, 1, 1, 'created', 'file', '1', 'first.txt', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (6, 1, 1, 'created', 'invitation for', '1', 'cy@example.test', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (7, 1, 1, 'created', 'invitation for', '2', 'bob@example.test', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (8, 1, 2, 'created', 'membership of', '2', 'Bob', '[]', '2030-01-01T12:00:00.000Z');
insert into "audit_entries" values (9, 1, 1, 'created', 'API key', '1', 'Reader', '[]', '2030-01-01T12:00:30.000Z');
insert into "invitations" values (1, 1, 'cy@example.test', 'member', 1, '2caceb1f2ff2b8835e312bd10a0a2a8bebb8ff4f1252b078d4c4226cdf588c08', '2030-01-08T12:00:00.000Z');
insert into "sessions" values ('bca29733aa0d7e6247e9caf71b76d908131cbc4e2201b706328287ed03dcfaa0', 1, '{"_sign_in":{"version":1,"ip":"127.0.0.1","agent":"","at":1893499200000}}', '2030-01-15T12:00:00.000Z');
insert into "sessions" values ('bc921fd540807fea3f6b4576837a5c7e20357b3e9fb2a8fe13b3c3b0f949ae06', 2, '{"_sign_in":{"version":1,"ip":"127.0.0.1","agent":"node","at":1893499200000}}', '2030-01-15T12:00:00.000Z');
insert into "jobs" values ('01b8dd59-5730-7adf-87ae-c74c60f56edc', 'notes.export', 'default', 1, '{"tenantId":1,"userId":1}', NULL, NULL, 'fe5012779a9ee8b152bd4eb4a85b4daae3df06ff1e7424b8ac7bbf61657d3e1c', 1893499230000001, NULL, NULL, NULL, 0, 0, '2030-01-01T12:00:30.000Z');
insert into "jobs" values ('01b8dd59-5730-70fc-952d-0935ff52a7af', 'mail.send', 'default', 0, 'encrypted:v1:rN5O7Z7iMBcrXNKrVTmqa/YkzuHu6q3z+wmIGI8NgtbAo2GXGNGE6NrzVfWMZIDXdJNDp0uPTtRqySL6Tm6DjxyyixiSAww+PXjXRgc6Z0FVgD2kUZiXBDHZi5VE1HK7VgZPMkfTPImUJ+SaP4icEskStVMoSS+WuItt/Vu1DtdcYcWQzTpC05WeSvMokLtZc7nWFc6eNc1++1bL6qbI7uYpea8KACUuj/M1vQFu+U6fl/sAPplPqqfKtR69Ow3IhefDaolvExKK1nIrC2ZU5dhgVjFqTVicSPrZCv1fIM0n4FkBSHNKsoAUaBnQ+VMYAdWSVFJhopkI05inm+tHT6lgSZrBW6jpTeE6fVvy6y8DCHSkBHp8GMljDfwV9yf/RfYYczUiXbp75Wx+8vlCrFLF9t16owxykszDPhbqprZkIBi8t+JttNA5qG8ktNGez7RtqNqPyzr/61O/Ki00ey5TCf/6MgQRMT/BjEzPJsM8F6UnO8/tFjGDYRPrpvJMsn7jPCmaFnt7Zi0198hks+dHd0v7gfHdVHIHmzBQ7FZwfxWgIiNfGYVP4EvH0BbR/7ckJeb8azKWSikgqJVNVyaNmr8qCFtSPTrlItNOFuw/cBWdUcEUO5gpLXDDXazh4UStf6DlaGrrNFlrbz5Z64Sjoj2mGfUKfpwxOaXZH4OpFDLk3fpH1665efXI6fnPbcea4Bv/hLfIu6klLTbzQWUVrc70PWo5Rq2Eza3dzbjr4/98JckfsGdGRS06Yy5NQt34LPFUAMsGNGu7F7PtAajjYiZueHfl/g4yP8UDT7DQBLGEa3SFRmh3kOZpSsMcvekZ8BAzu+171E+ZEST/gJj2qmruOPBjNc4ipv5w/IsmDui2OI1cwxh6cqHSHS86bugymY5V+EsXfw8bGQGF/6CBXLTMF9jlM/rE0cqkeffEarnvSWJ6EwrtTaLXTH4BoToYzY8gkMIxGKdnoxZPGeq9Rj+TgJSrKnhA1Lr0JKYmhFihOWH4DLFK50kYyaGI1Qx5eATGArp6c/GelLVhEmqtZvgtD3RqA8XdRf7qamKil6fEH2cD9DvwL/hTFfAp4aIKzevIvqILE0XmgBxPX0hlSttiJ6MttgqZGj/Dekth+YkStCMOM2hC8hrwnvfl4FXuA7t38YSu+pVMiwtX9LItA1d4rITfl1uzf9szMT0bfBai5h4kKqYSEW5GTw6OlDUaMcMUsYz0t3aXmQ7VUWZ5wUlVMXlTXiaEf2uD3/7seScpSLhsHnyHvt9Is7as+B2UwUnYNHmE1FcppjR6ZorxganBsxBLt1m6jQyhZ+cjuURsAYE0STAj4MSbYakaCWDFSIde8CE76o5QgIWoZcTp9gEL0lxJcLR5NaOGKivPhNUnzp166PdZ7T2SBMqy1W5PHUwvyhoLur365OtUO+LJK6StyPv58bU2JNGWGLCwCGcufAv6Rpie6KzJqMVqYjx6Cv9voPOozg0XjGA0wjliKzutnBYHjLFLQW7s2nbGkrl5xI4ngydixBEoFydMF/lD+CgUUM38kDLwsu9+aFZRaD9gnFyeExJHK02gANNrjqqOaqN/fvBnBiR4qwnze4/F2GKwZBhvhnlgg9d+KccGAYtvGrA0GIXOvbe1upPAlbZF7akd3IhJAS+DZJKRvnZwqH6rRTFCnWnvqJN61E4t629ygKAhjCXh7WjSBYJNMUxHCZj2dkkbO/HHBa3bbRZqxyVtB0BXJy0By2SC2A/DuLnOydaUOoIaXrIpqWLi0OwduXpIZys//EKz2Pg7KNTGO/9JcWPfGgPI0a2Ee2mt1SWuzh0QezeB5Z1T9GdI18xRBl+C2BC5gBpiqELKs0QyT4e5pGEsgMwANGXSTrG8r4QhQ+tyw8nlyXiUMFYC6IyK1r1DqMQEhL9Ww2wZng2fJ2sECGIWyktXqdbKY67sgruxNHAtT+WrTySXLGmLebvsW1+yiuT4Fi60aa1RWybJ6EK+wH0/eRAuNRwMEorxq/PdI4YhZX8IpSTqtxa+A2PDq0DXUmEdKOpewttNJN9ILv7K4RzuihmjKjR/6+DB6CZ0YdDmCFuskyUrnFZZKdQ2F887pWYWsQ==', NULL, NULL, NULL, 1893499230000002, NULL, NULL, NULL, 0, 0, '2030-01-01T12:00:30.000Z');
insert into "api_sessions" values ('01b8dd59-5730-723c-898c-08d6edd62298', 1, 1, '795f46ab9311e8e6c40cecadd6debdc40ec951cf98d77c8dac3b6e5f361eb973', '127.0.0.1', 'node', '2030-01-01T12:00:30.000Z', '2030-01-31T12:00:30.000Z');
insert into "api_keys" values (1, 1, 1, 'Reader', 'b191f257c6bd0ab0c1e4ce6332983888138aa200464c6fea8c4af2dff4ad81a3', 'key_6ba3fc', '["notes.read"]', NULL, '2030-01-01T12:00:30.000Z', '2030-01-01T12:00:30.000Z');
insert into "two_factor_secrets" values (1, 2, 'ypTRbrR8fD5zXHxp3P+omRbPWMNgms6FS/RjNCy+7Ef7Z0eOzSCYB4aThSyJhGdix4g1qpNhU2d0qhdaCE5bKj+b66s=', 1, 63116641);
insert into "recovery_codes" values (1, 2, '122cf28c7f708f78bff84146286d1f2989a75d3d6080463294eb27ad41353794');
insert into "recovery_codes" values (2, 2, '07a5f3d3baee8e670f2a7e61772fc94c5707d14910d48c7bd3d5f8ed3ece570e');
insert into "recovery_codes" values (3, 2, '4b4a3801a6ff94c3064e85c504f69f0116d04c5fa4ba8ad4b194663a8ee3541e');
insert into "recovery_codes" values (4, 2, 'a2e7155bea8ba32105fab8e6c9fc68cd49695d8f370870559d9102a610b9155d');
insert into "recovery_codes" values (5, 2, '20c65a5d364a957db59865eee05070dbb9704c9035dcbada0f61df0f19867ec6');
insert into "recovery_codes" values (6, 2, '8ed4e72e58098e1c582e4017558c407427802b0b12805ca88930aef0d7cc11ef');
insert into "recovery_codes" values (7, 2, '8d7a5edba45910f102601ec12850d7b7ad2d03b55c8a81441288026f476896b9');
insert into "recovery_codes" values (8, 2, '38f719c88e48eb590d5627a8f066735bc7eed149afa3daf450281cda8fc9888f');
insert into "recovery_codes" values (9, 2, '4c98e285a28e9cc1e8355c52f659af3b510ff88d16204e6c7984791c1819b1d6');
insert into "recovery_codes" values (10, 2, '2289ca2f155e03ec845bd0e421be9fde7e8f90f24a083dcc34f8bb4b439a56f0');
insert into "notes" values (1, 1, 1, 'Café plan 🎉', 'It''s 50% done', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', NULL);
insert into "notes" values (2, 1, 1, 'Deleted', '', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
insert into "tags" values (1, 1, 'to do');
insert into "tags" values (2, 1, 'work');
insert into "note_tags" values (1, 1, 1, 1);
insert into "note_tags" values (2, 1, 1, 2);
insert into "note_attachments" values (1, 1, 1, 1, 'first.txt', 'text/plain', 8, 'attachments/first', 0, '2030-01-01T12:00:00.000Z', '2030-01-01T12:00:00.000Z');
