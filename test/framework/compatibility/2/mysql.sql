-- API key: key_c2bd0b66a61da94d2e7d5f85da6576d2546d192fbb3a44a44931421f71053199
-- Session: 3lqyz8a3qBrQt371AOV-vmS7p_-yItepdwHSximW3II
-- Access token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJpc3MiOiJodHRwOi8vMTI3LjAuMC4xOjAiLCJhdWQiOiJhcGkiLCJzdWIiOiIxIiwic2lkIjoiMDFiOGRkNTktNTczMC03MDNmLTg5MWYtOTU3N2IxZGI1Mzc4IiwiaWF0IjoxODkzNDk5MjMwLCJleHAiOjE4OTM1MDAxMzB9.nFsYAvC1A596wzoGDM0I9LmpkZTBZ7SuguuHqCTwOxU
-- Refresh token: 01b8dd59-5730-703f-891f-9577b1db5378_9335ceb228002b85a33c5ed4ff5aa9bcc8dbd4a942d78acd_96d8a3fa3fa06323bd5b70cafc4c1d6d
-- Invitation: /invitations/accept?token=3o9MNOnJbDQAr26AC6aZaUzL8wuBVXX2ndhRBKqgQB4
-- Authenticator: b69706511d768a78288753bf47ec8057ee9aea92
-- Recovery code: rgsx-bxnj-wppk-6zww
-- Webhook secret: whsec_RcVhgQLI2qMqyOzEeAQcjwx0Kv/RDLvWhus3oMUjS6U=
set foreign_key_checks = 0, sql_mode = 'NO_AUTO_VALUE_ON_ZERO';
CREATE TABLE `account_tokens` (
  `id` varchar(64) NOT NULL,
  `purpose` varchar(64) NOT NULL,
  `email` varchar(254) NOT NULL,
  `data` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(if(octet_length(`data`) - octet_length(replace(replace(`data`,'[',''),'{','')) > 30,'0',`data`))),
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `account_tokens_email_index` (`email`),
  KEY `account_tokens_expires_at_index` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `account_tokens` VALUES
('1a0a4be58d4888267febec6dc12bf870d5d1b8a1f2230ca42023a54051e8506e','password_reset','ada@example.test','{\"userId\":1}','2030-01-01 13:00:30.000');
CREATE TABLE `api_keys` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `membership_id` bigint(20) NOT NULL,
  `name` varchar(100) NOT NULL,
  `key_hash` varchar(64) NOT NULL,
  `hint` varchar(16) NOT NULL,
  `scopes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(if(octet_length(`scopes`) - octet_length(replace(replace(`scopes`,'[',''),'{','')) > 30,'0',`scopes`))),
  `expires_at` datetime(3) DEFAULT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `api_keys_tenant_id_name_unique` (`tenant_id`,`name`),
  KEY `api_keys_membership_id_index` (`membership_id`),
  KEY `api_keys_key_hash_index` (`key_hash`),
  CONSTRAINT `api_keys_membership_id_fk` FOREIGN KEY (`membership_id`) REFERENCES `memberships` (`id`) ON DELETE CASCADE,
  CONSTRAINT `api_keys_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `api_keys` VALUES
(1,1,1,'Reader','60f4fa9b0e22761b6300befa9f4d3b8b45bf4fbfced4d25aefe2c2c2e9160b67','key_c2bd0b','[\"notes.read\"]',NULL,'2030-01-01 12:00:30.000','2030-01-01 12:00:30.000');
CREATE TABLE `api_sessions` (
  `id` char(36) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `credentials_version` bigint(20) NOT NULL,
  `refresh_hash` varchar(64) NOT NULL,
  `ip` varchar(64) NOT NULL,
  `agent` varchar(200) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `api_sessions_expires_at_index` (`expires_at`),
  KEY `api_sessions_user_id_index` (`user_id`),
  CONSTRAINT `api_sessions_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `api_sessions` VALUES
('01b8dd59-5730-703f-891f-9577b1db5378',1,1,'f2b8cf6c8530cb5b9ec0fe07e794468832949d790f4020c74cf1f14d3002cf4e','127.0.0.1','node','2030-01-01 12:00:30.000','2030-01-31 12:00:30.000');
CREATE TABLE `audit_entries` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `actor_id` bigint(20) DEFAULT NULL,
  `action` varchar(64) NOT NULL,
  `subject` varchar(64) NOT NULL,
  `subject_id` varchar(64) NOT NULL,
  `label` varchar(200) NOT NULL,
  `changed` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(if(octet_length(`changed`) - octet_length(replace(replace(`changed`,'[',''),'{','')) > 30,'0',`changed`))),
  `at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `audit_entries_tenant_id_id_index` (`tenant_id`,`id`),
  KEY `audit_entries_actor_id_index` (`actor_id`),
  CONSTRAINT `audit_entries_actor_id_fk` FOREIGN KEY (`actor_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `audit_entries_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=12 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `audit_entries` VALUES
(1,1,1,'created','membership of','1','Ada','[]','2030-01-01 12:00:00.000'),
(2,1,1,'created','note','1','Café plan 🎉','[]','2030-01-01 12:00:00.000'),
(3,1,1,'created','note','2','Deleted','[]','2030-01-01 12:00:00.000'),
(4,1,1,'deleted','note','2','Deleted','[]','2030-01-01 12:00:00.000'),
(5,1,1,'created','file','1','first.txt','[]','2030-01-01 12:00:00.000'),
(6,1,1,'created','invitation for','1','cy@example.test','[]','2030-01-01 12:00:00.000'),
(7,1,1,'created','invitation for','2','bob@example.test','[]','2030-01-01 12:00:00.000'),
(8,1,2,'created','membership of','2','Bob','[]','2030-01-01 12:00:00.000'),
(9,1,1,'created','webhook to','1','127.0.0.1:1','[]','2030-01-01 12:00:30.000'),
(10,1,1,'created','export of the notes','','','[]','2030-01-01 12:00:30.000'),
(11,1,1,'created','API key','1','Reader','[]','2030-01-01 12:00:30.000');
CREATE TABLE `billing_accounts` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `workspace_id` bigint(20) DEFAULT NULL,
  `customer` varchar(255) NOT NULL,
  `status` varchar(40) DEFAULT NULL,
  `seats` bigint(20) NOT NULL DEFAULT 0,
  `period_ends_at` datetime(3) DEFAULT NULL,
  `cancels_at` datetime(3) DEFAULT NULL,
  `grace_ends_at` datetime(3) DEFAULT NULL,
  `readings_begun` bigint(20) NOT NULL DEFAULT 0,
  `reading_stored` bigint(20) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  UNIQUE KEY `billing_accounts_customer_unique` (`customer`),
  UNIQUE KEY `billing_accounts_workspace_id_unique` (`workspace_id`),
  CONSTRAINT `billing_accounts_workspace_id_fk` FOREIGN KEY (`workspace_id`) REFERENCES `tenants` (`id`) ON DELETE SET NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `failed_jobs` (
  `id` char(36) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `name` varchar(100) NOT NULL,
  `queue` varchar(50) NOT NULL,
  `lane` bigint(20) NOT NULL,
  `payload` mediumtext NOT NULL,
  `chain` mediumtext DEFAULT NULL,
  `trace` varchar(55) DEFAULT NULL,
  `failures` bigint(20) NOT NULL,
  `error` mediumtext NOT NULL,
  `failed_at` datetime(3) NOT NULL,
  `unique_key` varchar(64) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `failed_jobs_failed_at_index` (`failed_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `invitations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `email` varchar(254) NOT NULL,
  `role` varchar(64) NOT NULL,
  `inviter_id` bigint(20) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `invitations_tenant_id_email_unique` (`tenant_id`,`email`),
  KEY `invitations_token_hash_index` (`token_hash`),
  KEY `invitations_inviter_id_index` (`inviter_id`),
  CONSTRAINT `invitations_inviter_id_fk` FOREIGN KEY (`inviter_id`) REFERENCES `users` (`id`) ON DELETE CASCADE,
  CONSTRAINT `invitations_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `invitations` VALUES
(1,1,'cy@example.test','member',1,'9cf8d492a8283c709f49787ed7389b71b4ab5efd6b57651935111de7b0b1562f','2030-01-08 12:00:00.000');
CREATE TABLE `jobs` (
  `id` char(36) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `name` varchar(100) NOT NULL,
  `queue` varchar(50) NOT NULL,
  `lane` bigint(20) NOT NULL,
  `payload` mediumtext NOT NULL,
  `chain` mediumtext DEFAULT NULL,
  `trace` varchar(55) DEFAULT NULL,
  `unique_key` varchar(64) DEFAULT NULL,
  `turn` bigint(20) NOT NULL,
  `wake_at` datetime(3) DEFAULT NULL,
  `lease` char(36) CHARACTER SET ascii COLLATE ascii_bin DEFAULT NULL,
  `lease_until` datetime(3) DEFAULT NULL,
  `failures` bigint(20) NOT NULL DEFAULT 0,
  `crashes` bigint(20) NOT NULL DEFAULT 0,
  `created_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `jobs_unique_key_unique` (`unique_key`),
  KEY `jobs_queue_turn_wake_at_index` (`queue`,`turn`,`wake_at`),
  KEY `jobs_lane_queue_turn_index` (`lane`,`queue`,`turn`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `jobs` VALUES
('01b8dd59-5730-723a-b222-ae5b96fd570f','notes.export','slow',1,'{\"tenantId\":1,\"userId\":1}',NULL,NULL,'fe5012779a9ee8b152bd4eb4a85b4daae3df06ff1e7424b8ac7bbf61657d3e1c',1893499230000001,NULL,NULL,NULL,0,0,'2030-01-01 12:00:30.000'),
('01b8dd59-5730-73f9-bf64-f65c896ec29f','mail.send','default',0,'encrypted:v1:36h8YAGiQUuq6q3bRMACNgdv7XwRa4xpPuAN8BDW2+UlaGU/Ybt0YkP8azixH4TgsBls/PiHXTlA7128hmCrCdp4JKXNJHb0+CyaXVOSUbtafsmQ2RbvO8ZA+VWr71YDDrMAoqid2fg7d5PI5AjPKtHe/SkxD7SE3lbSy1fmE++EdBlGYhwOiQQuCiQrSlln8zEBGgUGF6TboPJ/XJ1r/ZxVzBuL08EXdIclQ+wrvfD0ZJWxxrP/awAaONzgwvi2HA/XqgbNU3O9yimmqusH4wxPvihegp54ATO2Qo8ttklz8s7Y7pZJEfw+lAPvJTeYU57fqMszEliNi0SSh553kyMbWmFCeeikjkCeLG3f8mkuM8Lq/TVbObYxjP5mpbaks9jOQsTZYXdwa7cgmjags1T027nnmsOsCXN7lY745XBWUS9ZYIZ6Uv3RiFXlw+k9821X4nM0omgbDeXZfRri8+4of552hpqqs/C0IYH5d9OwT7SdXyo7HLbZ5jaEphDfUiV+3RqZph8SFO/QLHDXOOfTwC4yKEm3GaXxT6f+KtW4OsB3vcBSW9H0Nc1TXXbwAOHrt5bSkHnONYUulpOkhAivqNF/oU9At04jBIYR8/kVHzIxgJ2xrN68tJYb6ym/Xxbqj8E1P+coOzZleOblDBh3k0dsnX5N+6zXWWU0gGhM/IaqeFxjtW80smWbXZD0nQ1Q/voPD8fHTj3ijALxDB198u67HjJVl/tNGNAcEz3au/PVhKYzTUw9Dig1iP+wL2W7fKVNmo3Xm8WR5cr+WgoDtRl2RBYeN7KG8JKv4vRqpY1QOHvzna89WmoXaeWHYGK8ceXmhOeEgqxv6H3AFhcQIDUbcKq6d9qNXereMmXYbFxuUCozlQ6dSPK0PDnEjXE0mKoLt2FVVfHfb1P0xtBBh8824NdSMjj7pIoZw5bJX18t+0vD63vYuNAC7WjNKw4eUPiZ1BFMdzs+wRf37XSxsTuPPcnhhZg4hGZnlPtnOuxYcrpJxcgCgHljnvgzyAQ3Glf7AFISjog697JIikixAsurzNc7fzwEIj4+3+nDm14ojuGB8O/n5h7wv1hB6t4BNcUy5PFU/4oH75HBCdDB58aWyzOgfK/ASd3ODqQkDfB4oaXdpp68Ch4umwKmoWvGRoPQ7nxjZp861XCvYBOsQnxtHC9+BGHXOCBf5J979bnDMjf+49CziyXQrzRiJl+9NY4cp+9esRL/Ef71m2DoOQECFEqTmQGoTczNMkWsYAGT/n268tZvhSHHWKn5CKDCz00GZXdAJR77g744uf/RbieuXbowAUwRGo5N7GkAh9j9p/wd9KIyCcNVHO2uX91JDufa1S/xKzYWZ80uoN+V7sX4JE6yqMgiD+tOxXsr95CRG3QYUsAUMi10c7AKkoMhI38vbmEbJO+dcLyhFUScIMxac2LJ5qjfn5/6WvmmFNwexUKAAPpcrUZED6hcWG98Qw/iw/l/0DqsQCxNSHZWYY3XwZeduJgjKfwwdNJEXe5Q69zf69cpelJXLsf66dTyDOnobs1KH+3ED55mPxtJ/hirrF+auncd6tFSPdr+jVGKHY7w3caR8faPgNtZUE4rKGQ0WjBlKbIjmAgGGgD61S5D13Jjo9i2Q4+Y8WlDfbKsBrKHGmimf+dMMMK0al2HnlFVwl87Kkpl0gxwjLe+pWAtU3CcnFKTkCJ+CN3TCrLYI2QmPIQcDLqvg/nvUfhEB3wa1AZLvGuYjfWezVLdfLRdt7pOoHnC2Ki1O0ezrCXrrRUi0i3f5ikt/AMCp+djFaDhbcrPYtvQtGwV81lMlA5rL203rTl6o0v29/inQvJYcq0IR+jcuhy8gx7cDLFc401eM61Y4uR29D2IUgKvRCsalPbC6YypYdWLbbnJ3QyIL0jniAi+oBT5aQJON7nikW2FvMOrgZ8HGTa62jH++bAS+DbqC2IvEnhCEOnXKmG7ZaWFadMbuPc6ijeWgk7DNc9WIqTHg4IOQjvREhKPERGWWwM0pnjBVmGnKj9suWLyfCNV4nKEyR6rmxSpDFer83Ua0YlbkG0azNKZ+UsVePElhr8WbKoypBDKVPNNYcmmyRjPaouXng==',NULL,NULL,NULL,1893499230000001,NULL,NULL,NULL,0,0,'2030-01-01 12:00:30.000'),
('01b8dd59-5730-7959-a11f-17437988742c','webhooks.send','outbound',1,'{\"tenantId\":1,\"endpointId\":1}',NULL,NULL,NULL,1893499230000001,NULL,NULL,NULL,0,0,'2030-01-01 12:00:30.000');
CREATE TABLE `memberships` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `user_id` bigint(20) NOT NULL,
  `role` varchar(64) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `memberships_tenant_id_user_id_unique` (`tenant_id`,`user_id`),
  KEY `memberships_user_id_index` (`user_id`),
  CONSTRAINT `memberships_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE,
  CONSTRAINT `memberships_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `memberships` VALUES
(1,1,1,'owner','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000'),
(2,1,2,'member','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000');
CREATE TABLE `migrations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `history` varchar(20) NOT NULL,
  `name` varchar(150) NOT NULL,
  `batch` bigint(20) NOT NULL,
  `checksum` varchar(64) NOT NULL,
  `applied_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=28 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `migrations` VALUES
(1,'framework','create_accounts',1,'736e0bdcb20a71645cec1885b0f84770bf7ee474708d35fe733cfced6c353f8f','2030-01-01 12:00:00.000'),
(2,'framework','create_audit_entries',1,'167b6c76a69d9d4586672f09a477b5bc95702d01a28bf1b6235b013545cedaea','2030-01-01 12:00:00.000'),
(3,'framework','create_teams',1,'251150eda9316261d758c81a6011c1209afec2ee107d310b07b65c28604e38eb','2030-01-01 12:00:00.000'),
(4,'framework','create_plainwire_sequences',1,'7dd947ebf7fd5423cd9266384de6e207b28cca32c594e4c93d11f5867da49754','2030-01-01 12:00:00.000'),
(5,'framework','create_plainwire_imports',1,'f110dbac6841e7493ba979fd7c8fcda19496f748eba2642de4e52e71f4d1d539','2030-01-01 12:00:00.000'),
(6,'framework','add_requires_two_factor_to_tenants',1,'9d3c6a0a961c5eba43510117a999d194a342f11dd6c9b092249695b88984fa4a','2030-01-01 12:00:00.000'),
(7,'framework','add_known_to_role_overrides',1,'4da2407a8bcd2e4ebe3ceb184a050d70ebe97a896facc1c4d36f5958b7f73e9b','2030-01-01 12:00:00.000'),
(8,'framework','add_standing_to_tenants',1,'1d36ebc4fd6b884bea2761e9a078b58b321d3599e581df96e24538536fdf9028','2030-01-01 12:00:00.000'),
(9,'framework','create_sessions',1,'924871a48aa2fd2fe59d37416b208bcad63a69d531c096b0a9ab7670b4f34070','2030-01-01 12:00:00.000'),
(10,'framework','create_jobs',1,'043195a4d0c67b12e8247e907cad8c1b0d51dc49503720a940cb0660746cbd4d','2030-01-01 12:00:00.000'),
(11,'framework','add_unique_key_to_failed_jobs',1,'262c65502508abf3232564ed0f459a9fe563c0607fa6aab5dc07175fda47d069','2030-01-01 12:00:00.000'),
(12,'framework','create_job_outbox',1,'3c5981bc74a5605c07709035bdcebc0f129866a13a42da6b4807d3160e230ce7','2030-01-01 12:00:00.000'),
(13,'framework','create_plainwire_heartbeats',1,'c401a1bbecf0f1263197908785aa3e7c0268a5efb7057f3701b2bc0f8b65497e','2030-01-01 12:00:00.000'),
(14,'framework','create_scheduled_tasks',1,'f3ea6c97d43f3684b025ed1825a83d899ed3b3cbc2ea606120dc2f42e4b7b65e','2030-01-01 12:00:00.000'),
(15,'framework','add_outcome_to_scheduled_tasks',1,'44470a7d6ee29fd21c0bf00a1a075d5c9804871a60c4c701537b8da2dd9fe8b9','2030-01-01 12:00:00.000'),
(16,'framework','create_credentials',1,'a7b67a9c9fccf48e509f0fe5378cca66969d5f3448df12b6e873cb4a711779dc','2030-01-01 12:00:00.000'),
(17,'framework','create_plainwire_sign_ins',1,'86a0bac9fa90bb78893f64f94648ad38210bdd28c1de44f4e59b92ac5003234d','2030-01-01 12:00:00.000'),
(18,'framework','create_local_runs',1,'c1fc6c0b386d7f89564570ef66f76209b5b89f50c7c7786d81d9ebdc653520c1','2030-01-01 12:00:00.000'),
(19,'app','20261220050000_create_translations',1,'97ada012a00852f81616f844aa0c88f4a6097616a70402e12955f27fbabae89a','2030-01-01 12:00:00.000'),
(20,'app','20261220060000_create_notes',1,'cd634c70088dfa647680966cc47350cda680538ae1f662a4ee4879e27074ed41','2030-01-01 12:00:00.000'),
(21,'app','20261220060100_create_tags',1,'b5ff5d9c091b8421996aba7f2e13395477cb4f443bdcfd576a7427952744a05d','2030-01-01 12:00:00.000'),
(22,'app','20261220060200_create_note_attachments',1,'363c2610c081fa6721e78c160afc453ce7a47e85315fb57c4c76439566e3e94b','2030-01-01 12:00:00.000'),
(23,'app','20261220060300_add_deleted_by_to_notes',1,'1b4cf6f70e02f35008d284b5a158aefc49949cb029d494e1fe6d355dacb9e815','2030-01-01 12:00:00.000'),
(24,'app','20261220070000_create_billing_accounts',1,'2d632d18af9b629106f38df93237e7a4ed12f6b880967334fba84614f0aec99d','2030-01-01 12:00:00.000'),
(25,'app','20261220070100_create_webhook_tables',1,'64ecb184fa0535b76bf796cd81c1b8e53c9153a910f9e0c6aceae6924fff0177','2030-01-01 12:00:00.000'),
(26,'app','20261220070200_create_operator_grants',1,'ec75753e978a0b12ea348e98ffff76bb53219db2089c359420d91ea8b5777434','2030-01-01 12:00:00.000'),
(27,'app','20261220070300_index_notes_for_search',1,'70c76566d78275544872e065c10b33eb741f2d0ff2a7d636d93053cfcea214be','2030-01-01 12:00:00.000');
CREATE TABLE `note_attachments` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `note_id` bigint(20) NOT NULL,
  `author_id` bigint(20) DEFAULT NULL,
  `name` varchar(200) NOT NULL,
  `type` varchar(100) NOT NULL,
  `size` bigint(20) NOT NULL,
  `path` varchar(200) NOT NULL,
  `has_thumbnail` tinyint(1) NOT NULL DEFAULT 0,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `note_attachments_tenant_id_index` (`tenant_id`),
  KEY `note_attachments_note_id_index` (`note_id`),
  KEY `note_attachments_author_id_index` (`author_id`),
  CONSTRAINT `note_attachments_author_id_fk` FOREIGN KEY (`author_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `note_attachments_note_id_fk` FOREIGN KEY (`note_id`) REFERENCES `notes` (`id`) ON DELETE CASCADE,
  CONSTRAINT `note_attachments_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `note_attachments` VALUES
(1,1,1,1,'first.txt','text/plain',8,'attachments/first',0,'2030-01-01 12:00:00.000','2030-01-01 12:00:00.000');
CREATE TABLE `note_tags` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `note_id` bigint(20) NOT NULL,
  `tag_id` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `note_tags_tenant_id_note_id_tag_id_unique` (`tenant_id`,`note_id`,`tag_id`),
  KEY `note_tags_note_id_index` (`note_id`),
  KEY `note_tags_tag_id_index` (`tag_id`),
  KEY `note_tags_tenant_id_tag_id_note_id_index` (`tenant_id`,`tag_id`,`note_id`),
  CONSTRAINT `note_tags_note_id_fk` FOREIGN KEY (`note_id`) REFERENCES `notes` (`id`) ON DELETE CASCADE,
  CONSTRAINT `note_tags_tag_id_fk` FOREIGN KEY (`tag_id`) REFERENCES `tags` (`id`) ON DELETE CASCADE,
  CONSTRAINT `note_tags_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `note_tags` VALUES
(1,1,1,1),
(2,1,1,2);
CREATE TABLE `notes` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `author_id` bigint(20) DEFAULT NULL,
  `title` varchar(200) NOT NULL,
  `body` mediumtext NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `deleted_at` datetime(3) DEFAULT NULL,
  `deleted_by` bigint(20) DEFAULT NULL,
  `plainwire_search` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin GENERATED ALWAYS AS (convert(regexp_replace(regexp_replace(cast(lcase(concat_ws(' ',`title`,`body`)) as char charset binary),cast('\\xcc[\\x80-\\xbf]|\\xcd[\\x80-\\xaf]' as char charset binary),cast('' as char charset binary)),cast('(?=((?:[0-9a-z]|[\\xc2-\\xf4][\\x80-\\xbf]++){3}))(?:[0-9a-z]|[\\xc2-\\xf4][\\x80-\\xbf]++)' as char charset binary),cast(concat(' ',`tenant_id`,'_\\1 ') as char charset binary)) using utf8mb4)) STORED INVISIBLE COMMENT 'title,body',
  PRIMARY KEY (`id`),
  KEY `notes_tenant_id_deleted_at_updated_at_id_index` (`tenant_id`,`deleted_at`,`updated_at`,`id`),
  KEY `notes_author_id_index` (`author_id`),
  FULLTEXT KEY `plainwire_search` (`plainwire_search`),
  CONSTRAINT `notes_author_id_fk` FOREIGN KEY (`author_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `notes_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `notes` (`id`, `tenant_id`, `author_id`, `title`, `body`, `created_at`, `updated_at`, `deleted_at`, `deleted_by`, `plainwire_search`) VALUES (1,1,1,'Café plan 🎉','It\'s 50% done','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000',NULL,NULL,' 1_caf  1_afé fé  1_pla  1_lan an 🎉 it\'s 50%  1_don  1_one ne'),
(2,1,1,'Deleted','','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000',1,' 1_del  1_ele  1_let  1_ete  1_ted ed ');
CREATE TABLE `oauth_identities` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `provider` varchar(50) NOT NULL,
  `subject` varchar(255) NOT NULL,
  `credentials_version` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `oauth_identities_provider_subject_unique` (`provider`,`subject`),
  KEY `oauth_identities_user_id_index` (`user_id`),
  CONSTRAINT `oauth_identities_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `operator_grants` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `operator_grants_user_id_unique` (`user_id`),
  CONSTRAINT `operator_grants_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `operator_grants` VALUES
(1,1,'2030-01-01 12:00:30.000','2030-01-01 12:00:30.000');
CREATE TABLE `plainwire_heartbeats` (
  `id` varchar(40) NOT NULL,
  `role` varchar(64) NOT NULL,
  `queues` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(if(octet_length(`queues`) - octet_length(replace(replace(`queues`,'[',''),'{','')) > 30,'0',`queues`))),
  `seen_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `plainwire_imports` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `workspace_id` bigint(20) DEFAULT NULL,
  `target` varchar(64) NOT NULL,
  `state` varchar(64) NOT NULL,
  `details` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(if(octet_length(`details`) - octet_length(replace(replace(`details`,'[',''),'{','')) > 30,'0',`details`))),
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `plainwire_imports_user_id_index` (`user_id`),
  KEY `plainwire_imports_workspace_id_index` (`workspace_id`),
  CONSTRAINT `plainwire_imports_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE,
  CONSTRAINT `plainwire_imports_workspace_id_fk` FOREIGN KEY (`workspace_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `plainwire_job_outbox` (
  `id` char(36) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  `name` varchar(100) NOT NULL,
  `queue` varchar(50) NOT NULL,
  `lane` bigint(20) NOT NULL,
  `payload` mediumtext NOT NULL,
  `chain` mediumtext DEFAULT NULL,
  `trace` varchar(55) DEFAULT NULL,
  `unique_key` varchar(64) DEFAULT NULL,
  `wake_at` datetime(3) DEFAULT NULL,
  `position` bigint(20) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `plainwire_job_outbox_unique_key_index` (`unique_key`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `plainwire_local_runs` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `task` varchar(100) NOT NULL,
  `day` date NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `plainwire_local_runs_user_id_task_unique` (`user_id`,`task`),
  CONSTRAINT `plainwire_local_runs_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `plainwire_sequences` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `name` varchar(130) NOT NULL,
  `last` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `plainwire_sequences_tenant_id_name_unique` (`tenant_id`,`name`),
  CONSTRAINT `plainwire_sequences_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=5 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `plainwire_sequences` VALUES
(1,1,'quota members',0),
(2,1,'quota notes',0),
(3,1,'quota files',0),
(4,1,'a.b',7);
CREATE TABLE `plainwire_sign_ins` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `outcome` varchar(64) NOT NULL,
  `ip` varchar(64) NOT NULL,
  `agent` varchar(200) NOT NULL,
  `at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `plainwire_sign_ins_user_id_index` (`user_id`),
  CONSTRAINT `plainwire_sign_ins_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `plainwire_sign_ins` VALUES
(1,2,'signed_in','127.0.0.1','node','2030-01-01 12:00:00.000'),
(2,1,'signed_in_to_api','127.0.0.1','node','2030-01-01 12:00:30.000');
CREATE TABLE `recovery_codes` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `code_hash` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `recovery_codes_user_id_index` (`user_id`),
  CONSTRAINT `recovery_codes_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=11 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `recovery_codes` VALUES
(1,2,'575dc7dc307829cde0e9ef1bd85d6333d6c972b0dd5c755cbab7b5461264434f'),
(2,2,'ef7d643db238370a57472a75721f8dccd3d3b6ee84756e98d9abe3376bbe68b2'),
(3,2,'db032ce0ebfbff94259f0478409d1ca06ecf5de6d7e34a424b5435eb72bc18b5'),
(4,2,'b10f69f10276d26687f563b75776eb7bd769e8e6c7f27875b71343a4a4034f9e'),
(5,2,'715feadc4f4bb861791d356a6d691f874d10ff388a858d86b562cb7d90423153'),
(6,2,'a7b364bd87eaa974f300d441aac4672c454a06904878ac4ea135504bbbf054db'),
(7,2,'9e0f0ea0daaa892230ebce3cb08b4ff923bd60e306521b6e0da15bff29ae1d9b'),
(8,2,'e325a37a05b6569a9c645f656c9b2b2eb5eab44aca2328c7f177bc413b223634'),
(9,2,'8a1160824967c5ab4ae6201252cb8544fbfb47974358ba704469c1388c39d28a'),
(10,2,'24d609978151cb42c49b0d94327e3355d8d6435000dd8050f1bd1ae5a90f87ff');
CREATE TABLE `role_overrides` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `role` varchar(64) NOT NULL,
  `permissions` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(if(octet_length(`permissions`) - octet_length(replace(replace(`permissions`,'[',''),'{','')) > 30,'0',`permissions`))),
  `known` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(if(octet_length(`known`) - octet_length(replace(replace(`known`,'[',''),'{','')) > 30,'0',`known`))),
  PRIMARY KEY (`id`),
  UNIQUE KEY `role_overrides_tenant_id_role_unique` (`tenant_id`,`role`),
  CONSTRAINT `role_overrides_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `scheduled_tasks` (
  `id` varchar(100) NOT NULL,
  `last_tick` datetime(3) NOT NULL,
  `owner` char(36) CHARACTER SET ascii COLLATE ascii_bin DEFAULT NULL,
  `running_until` datetime(3) NOT NULL,
  `ended_at` datetime(3) DEFAULT NULL,
  `failure` varchar(500) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `sessions` (
  `id` varchar(64) NOT NULL,
  `user_id` bigint(20) DEFAULT NULL,
  `data` mediumtext NOT NULL,
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `sessions_user_id_index` (`user_id`),
  KEY `sessions_expires_at_index` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `sessions` VALUES
('0241c5890a6ce2b531d68cc195e1c4f562580ed38b6c345cc191464bfdccc985',NULL,'{\"sealed\":\"arFj+pQDf1/LzS0C/WoAfUC3Jq3EBcVo+DoSpYxYGBAm6GFBN9FjGt4xH21ijzjmqsvjS3QdJTyl3rNPd22AFYCeaWlm1vrGYmoThQ2drQpaeVQ/6+3XA62W/1hvH8wI19OmQwOO8KH50c/NoXTLNt592m3ui+HpEDnlpF1pnXCDjcKPfsu5AkZ/XSzB6sTZaJ4hQgxEZTqYyjzV7UPVTo3l9Ycr9eRTec2dkrFJIskccX1cDHgn592PEn6VuCIAcS1UqnDKQpK2g8kiYK9dIdeSBsB93+qrzRo5zZSkNqzinh3vz2X+vXG3sDtlVkaek7kKz+09ppvQi6dzKL2XkF1qwWMlegmyWSGGxMerZqULRRcXCH0V3SkNQIlGvHvUzTxlFWzLadge4e6SIKGIEAw65hN+2pQ/QYfx9RDR8XQlx0ZKep6natQZ32Gs09gK56SWmuFe89+MDH0gxvuPc9V2zwgGdpdz6fTLrDet1WcQaJ5r4IvTjskCRmbWp22oYg==\"}','2030-01-01 12:01:00.000'),
('2a8ce017136a3e27b2d2f07354c014340607b2b6faba5f5ea6931e1304e0c7d9',2,'{\"_sign_in\":{\"version\":1,\"ip\":\"127.0.0.1\",\"agent\":\"node\",\"at\":1893499200000},\"_started\":1893499200000}','2030-01-15 12:00:00.000'),
('2b4b4fef1b37733934cb47959fbc2656aa70cd59aa55e12eb6ed3d785809b244',NULL,'{\"sealed\":\"SoN+NWv+ymoCrOolIWRuVWzkN3FhJr6XSWnc9LLXPOMrMBD+UhaCuYzeXm3jAQJxL9ZOHuPDx06DMHy1T14g78Yllso4LsMzKgTDucO88r5WtO62mDUxZquXC6JgsCc9hfgi0Sho4N1UWb1kXnrL9j/iP3frQTmLXHPFUllPnOsOEB5cZkd/xeFqjzF/D7moGL6H6CgJCjbOg00zAeq+YIb01e3Gc0b9SEJAPcNTwnDJVr/xEsUvF+/Q+o0X4tlEzXU6uxdKx4MATrwU7SwnJZma6mcpfhfC46irvyADYChR42vC4NzOc9fJF3SUckzSUD2/DK85YeCRokAa26WFLAEhhAWYd6CRB4MsXKJsaGp1uH09ia3wlQLZEclsI8N065rgXgoFhgyySjiHz5iNsKYOnp6PBj/Y+iuUU9J3knz5EwW8RVTqvAROuLIgJnPTip4/P8sp4gyTxNPbjxhOw4eGPo+uXkOzyAQ663S5mSJ/icMt1GK1EVfV+A1B6V5ri7I7O9r2u+yZAd+RossvlSLItYkdKXTIVcP/hIPXLa+jd0fH6EUST2tFI04LQH/qN6Ln5cQ0U7SIiTj/AB038nb8XInleNKT5HK0plCkxz6eZAsD+7CJzAesne6hGaypexVAFNNLiQkvAfV/X938IghexVCwdZ5HWgM2Pa4N0Hx/gNIQRbGFesuY80hTtkR5kx32dmASK4NgszBwSC0R9Y//3TRPjfe0hvBJbmFn15hnKVNLb4GkUL+pPa1QtBrEKKBUVvx1ozdT1sbM9EdqW21xLX9Lj64NkhWZ4asvB/Nof6YHZlG7d8oU7He/4EsDI/w7t5T9oYKhwZWSR7PlP22yCMT/XVLFCChF4QFk0xhJujrsAZk87KR8uLNRQBytyIaO++QK/HlY3tyf2b1G23OWDGa1PoIVLDpAekVe8UAHWvRQI9SPcT+xbw/8WOXRQSeStss+d/mBcxyIwsxc0RKH3ZFkAijqOhdGxNAW6WOOyXKKuUzaSwYbEiZQ/MP8A69eHbBnSpXCtJsecmI/YxZCXsEJXrmUWgERHk7kq1Gu3CHRDGofNgBfnN6/KBbczj29psdrADKbqhpRrD2lpJ9CB5ovSGxugVymbIOvRWX9G+XH5hdaSWPf8roW1AVjJp4DagOJSLBD9yrg37w8gcKLKqjHNzLEtBsOoor1IGw5zpyLERwwzW+mIVCsjf+oLZaWK9QFOEB7EGSLUbhrJfrEtOl815vxKebDdDN2FlGm7lr/5MvSGM2io1kUje7BBGF1fxN2pz4FQzWtv1Zoj3LImbQp3E01ojyoLsCzRrFeXJ6YJrXI0ohNlWaFVaQsaVYG6nxhQVNs3XC8tfXvBWzXq2fRm+H/WvOvA7JmbWGy+JQXb5jUH9epdNBdUqIp9w2IarIIX+MYwsyPvNa9HU/lYHT9DrgYwldcmLsP2JTPGV4/W259e+cXS1J2jErbV/g8GBfNKlk0jtb02WeZMtKGMFjyWrf92TVS29eNR5oHm/xEKKEHnepr6Iscxfp1T1beqOFOO7CZx4ETT0Xx95AS5A0Ut+jYVEeXxctGXod5tY3upxm+ctCB153ti9ypBNWUT5bR3P2a2SGU9QQjQEVxXyv0HicO5RGNR36z3YadODqMQNJFvXH6TEA+KuF9epFwbuh7sF0UqVKlmJBB2KXDKxs1ng+Z0fn04PVZKjFrwtz7Y2/HY/F+MVud+FHiTjVKGUUGZM41eXOAG5h2LdZRp5qCR8xrT++Nti3pCdsafmz6bg4JB7z5D844pLtr9FCbM3RHwyvZUgkQ6bjhj6bdY+354Srp4tPjVKCWxaR6D9OvvmhuTVSsC9/9X7/g+PZuwJ6LJPDlsMFkvWLULr46D4uYIQfHutG8hls/q36R25j+pKQsVvAHJFBjkkRZMIpRQbneVMhmgP+eqg5e9tWiV7OkA5DriqgT+SFfabdKgykf0VpYps+/b5CkurpACz3ke68/kG6Q4cO59rLymaiZJNd9JPtXlez0UigwVneBkZDlc4Qjy09XbsCp/YYN6g2GX1c2EuYiBWrM8b7vedN/oKmyB2LW7VAkSi7g7tWu+XDJcHI36J2sJDHWsjBJZeuFS/ykWsTLiVH6U3Yy3+bBc3FwVIEaCQpOhyFQ+lO2BnNE2g4W+X5CxMzqKXWuu8xxrj4dD2Ef9gkycroAOvEABQm5PFjDuKqgMbCDzhiNi9QXcKA+20FGMcPkCFAr0A7zngKjUi7tDzjqVpSdENkoh84nYnkoXJvau05BYibhep9BDcCvrRoVVmvMmtk7u65txrMW534dMKO6vN0v7O95y7p1IDQ+Fca0qLfLe0anYZJ3XaomedjO7YPQHqaLGqlgnsEZ5URw51dayRZz65xAOmjf3tcU8dUImTx6Dx4PFPlGLfWCfIZJEgm9M0UBI9zmS85nUkoJdeDInLRzeDI+Nck68uuUtwpi6p8RTMy2hBNXKIlZsH+yP+RYLUmFA1Dr/DiF2JD6E7oCDuFbZaD1wqjvdIOLAKOFqKJcCRc9QNwK28q5wghpiCpliq1KJkBwXcshOX8FCk3xWZv0v0oBt90vzcO7RHCBuaiSTNxVtsK5L0dnOh5Bl3/+UliENhtlFoJnZ4BhgtXm3fJATybr37mPT8YN0bvXZFnkdOw5PDx83EeKvwP43g+0ZVOhoCITioCeoF0L7vtEiZ7bdq6L5ugcdvJ7MbPxcNX2hZ8wGDjr241vBUUoU491RRK9FYP1MaZVJwIOT56PfUbWDjVokYbIpqn9GCAKzLMk3St/ZDMf7sgvIJPhnHGasEFNBoQsE3ALJkQAN74qthvvX5D9VKQbROtOHCaxBcphKgCDTZw/6SR5aPsWQ5cJ/jjFkCF6rAJ3HMuV+sLj+JaQNPFpB/oNpnjH2afVy+e9ihLcXuClTdYGsv9XThrcN66weNtPiTvBfnyo2q2A1hTbyh4eWgn5KdsRVZiJeMtkQkANLf8xa7WrE3Jf15b72tFX888Srw0cSyTDYRhlA5l/VvoVsu8ym25lC8dUL5/OWUqIkZQvwq9Cwd+M9GAveQ==\"}','2030-01-01 12:01:30.000'),
('a0212a3add410ab1c16cbc8a4e0e0b55f2cdc03c0da1e64340e824fadc95491a',NULL,'{\"sealed\":\"VEudR9t5/fv17BWRsuCrlZZh42wJcFslUawTtbv0j3RpgZ/Wml2nRoJjbtGKXklJ6cnzlpoV8BN1Ufugg5/U72cAgeXBYHFTCHUj00LYWx2KXr/LjT3CECFJL9h0ffuRsmj61qJauQ9xDltJbNmIupu3Som+G2WB9/xQ2G51Bw9SQa/yuCaWiLkx6kKyMRGTaGTLg1bo4kKFZPwfYsFAoveKJBRaEESCPj+32eZrILgOc2MdT2olbD25eyvGawVMq71lGpuEfmQ7+1N5ZblX6XbXrgE8HrNC+dMuP2XjiFNb3Yi/ebhFOWZzU2f+jy1HF4PnItK4VYy07PSavP/O8vxWIA7CBRVjtG0qJPhHLw4c4/d5i25Ou/Aya2Cx13aeyDpGbD2R6Fha2+A3ec8qq12l\"}','2030-01-01 12:01:00.000'),
('d9ecebbcb2b40b0479ccca86ef098e0fe2ef8a9a1990bdcba10a9c0271de50a9',1,'{\"_sign_in\":{\"version\":1,\"ip\":\"127.0.0.1\",\"agent\":\"\",\"at\":1893499200000},\"_started\":1893499200000}','2030-01-15 12:00:00.000'),
('f828bdcd0230e5a5fe10580ca5e6a8365e7b7d7c13070212e82a8875c27f4a3d',NULL,'{\"sealed\":\"LzSdDJihrC663whGvP7wXvApykzChssExyRZTviQFrwuiISXr79qRTjVOVwfczJ/Fb4NUCb9lTobX9l5mRM1mmZfsLXu7Ic7s6K8syJMOu7kzODE+6ULegsXhXjCcmp6qz9UlPN31UXDbO7IswEF9ZdPXHdmoFCwRpJVEk/ynJ6yfH/BQWegHqf8DZMi9FuYwzeOIvNqmajf9NOL77OAnqlbngqQgnyrsBLERlXSNVIllRSJWIrZkiLhVb/lz4C8Mna719tsbzk+NenkhbFx6YE=\"}','2030-01-01 12:01:00.000');
CREATE TABLE `tags` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `name` varchar(30) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `tags_tenant_id_name_unique` (`tenant_id`,`name`),
  CONSTRAINT `tags_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `tags` VALUES
(1,1,'to do'),
(2,1,'work');
CREATE TABLE `tenants` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `requires_two_factor` tinyint(1) NOT NULL DEFAULT 0,
  `standing` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(if(octet_length(`standing`) - octet_length(replace(replace(`standing`,'[',''),'{','')) > 30,'0',`standing`))),
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `tenants` VALUES
(1,'Acme','2030-01-01 12:00:00.000','2030-01-01 12:00:30.000',0,'{\"plan\":{\"name\":\"pro\"},\"hasWebhooks\":true}');
CREATE TABLE `translations` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `locale` varchar(20) NOT NULL,
  `key` varchar(500) NOT NULL,
  `text` mediumtext NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `translations_locale_key_unique` (`locale`,`key`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `two_factor_secrets` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `secret` varchar(255) NOT NULL,
  `confirmed` tinyint(1) NOT NULL,
  `last_step` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `two_factor_secrets_user_id_unique` (`user_id`),
  CONSTRAINT `two_factor_secrets_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `two_factor_secrets` VALUES
(1,2,'sblP64IegVGM2VJRqah8ORKtyNBe4mWnIYbz3DmOyalpw/PWzmH7fWlakZHYgMDrE3K7RWbig/pT9OUXbYg7+JesJzQ=',1,63116641);
CREATE TABLE `users` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(100) NOT NULL,
  `email` varchar(254) NOT NULL,
  `locale` varchar(20) DEFAULT NULL,
  `time_zone` varchar(64) DEFAULT NULL,
  `password_hash` varchar(255) NOT NULL,
  `credentials_version` bigint(20) NOT NULL DEFAULT 1,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  `access_stamp` varchar(36) NOT NULL DEFAULT '',
  PRIMARY KEY (`id`),
  UNIQUE KEY `users_email_unique` (`email`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `users` VALUES
(1,'Ada','ada@example.test',NULL,NULL,'$argon2id$v=19$m=19456,t=2,p=1$KwL9hOXrGRuo0G8HLgymHg$J8ZBfLrESk20lOssNLzkgw9HIPcr+3/ZB5WEt1Hso44',1,'2030-01-01 12:00:00.000','2030-01-01 12:00:30.000','8f63d885-3015-4eb8-ae9f-4fdc120fdb28'),
(2,'Bob','bob@example.test','en',NULL,'$argon2id$v=19$m=19456,t=2,p=1$Mq2z4/miRuiKhTijLZm9FA$ju0VsjKbB5fAimZYpnifKeAvb20800FEcAT7Mu3p2yA',1,'2030-01-01 12:00:00.000','2030-01-01 12:00:30.000','8f63d885-3015-4eb8-ae9f-4fdc120fdb28');
CREATE TABLE `webhook_deliveries` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `endpoint_id` bigint(20) NOT NULL,
  `message_id` varchar(40) NOT NULL,
  `event` varchar(100) NOT NULL,
  `body` mediumtext NOT NULL,
  `state` varchar(64) NOT NULL,
  `tries` bigint(20) NOT NULL DEFAULT 0,
  `due_at` datetime(3) DEFAULT NULL,
  `outcome` varchar(200) NOT NULL DEFAULT '',
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `webhook_deliveries_tenant_id_endpoint_id_due_at_index` (`tenant_id`,`endpoint_id`,`due_at`),
  KEY `webhook_deliveries_due_at_index` (`due_at`),
  KEY `webhook_deliveries_created_at_index` (`created_at`),
  KEY `webhook_deliveries_endpoint_id_index` (`endpoint_id`),
  CONSTRAINT `webhook_deliveries_endpoint_id_fk` FOREIGN KEY (`endpoint_id`) REFERENCES `webhook_endpoints` (`id`) ON DELETE CASCADE,
  CONSTRAINT `webhook_deliveries_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `webhook_deliveries` VALUES
(1,1,1,'msg_01f36c83-c3e5-4416-8aa7-6316b02947d3','webhook.test','{\"type\":\"webhook.test\",\"timestamp\":\"2030-01-01T12:00:30.000Z\",\"workspace_id\":1,\"data\":{}}','waiting',0,'2030-01-01 12:00:30.000','','2030-01-01 12:00:30.000','2030-01-01 12:00:30.000');
CREATE TABLE `webhook_endpoints` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `creator_id` bigint(20) DEFAULT NULL,
  `url` varchar(2000) NOT NULL,
  `events` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(if(octet_length(`events`) - octet_length(replace(replace(`events`,'[',''),'{','')) > 30,'0',`events`))),
  `scopes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(if(octet_length(`scopes`) - octet_length(replace(replace(`scopes`,'[',''),'{','')) > 30,'0',`scopes`))),
  `secret` mediumtext NOT NULL,
  `old_secret` mediumtext DEFAULT NULL,
  `old_secret_until` datetime(3) DEFAULT NULL,
  `off` varchar(64) DEFAULT NULL,
  `succeeded_at` datetime(3) DEFAULT NULL,
  `sender` varchar(36) DEFAULT NULL,
  `sender_until` datetime(3) DEFAULT NULL,
  `created_at` datetime(3) NOT NULL,
  `updated_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `webhook_endpoints_tenant_id_index` (`tenant_id`),
  KEY `webhook_endpoints_creator_id_index` (`creator_id`),
  CONSTRAINT `webhook_endpoints_creator_id_fk` FOREIGN KEY (`creator_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `webhook_endpoints_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `webhook_endpoints` VALUES
(1,1,1,'http://127.0.0.1:1/hook',NULL,NULL,'v1.17f3c5cb.mSMHOC+oScZKY7vNgpaTRT/GBieUg3CRVQLNF7Z/bVKzePstYxUX1/MDSZ8fj1iUH3RCj6C6mf0J+E9r/IpjnJ/i8fGjHsKXHvQ5SHRL',NULL,NULL,NULL,NULL,NULL,NULL,'2030-01-01 12:00:30.000','2030-01-01 12:00:30.000');
