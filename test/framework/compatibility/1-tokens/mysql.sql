-- API key: key_0a53cff49de1e962d36614665c53b95e48585ac9af710732488f283740d56ad0
-- Session: VZIgAfhcoAfFzYKO_JTAg-jIhVGYmqfKLEN6Jvf-8GE
-- Access token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJpc3MiOiJodHRwOi8vMTI3LjAuMC4xOjAiLCJhdWQiOiJhcGkiLCJzdWIiOiIxIiwic2lkIjoiMDFiOGRkNTktNTczMC03MjNiLTgwMjItMjg4MTViYjBhYzdmIiwiaWF0IjoxODkzNDk5MjMwLCJleHAiOjE4OTM1MDAxMzB9.esl6OqnGNmeQrumOYeGAmLAEsmVQFNBKSygBYhLhBH0
-- Refresh token: 01b8dd59-5730-723b-8022-28815bb0ac7f_62ea076f32a7cfb60a1e491746476dc8cb46e6cee567c17c_041f32388407e46f3dcac6e68e6e95a1
-- Invitation: /invitations/accept?token=w1ggun4zttsSx9PQNlld-STK-7Y2tVK5cw_gE3WU6TY
-- Authenticator: 41320779e7aae9d06be62b617644a10facf6400f
-- Recovery code: igkz-hsru-rdjw-2moo
set foreign_key_checks = 0;
CREATE TABLE `account_tokens` (
  `id` varchar(64) NOT NULL,
  `purpose` varchar(64) NOT NULL,
  `email` varchar(254) NOT NULL,
  `data` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`data`)),
  `expires_at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `account_tokens_email_index` (`email`),
  KEY `account_tokens_expires_at_index` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `account_tokens` VALUES
('92daab1f2e258e35844485dd0efac603fb4fbaeba0edac1ef994feb7dbdfc1e3','password_reset','ada@example.test','{\"userId\":1}','2030-01-01 13:00:30.000');
CREATE TABLE `api_keys` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `membership_id` bigint(20) NOT NULL,
  `name` varchar(100) NOT NULL,
  `key_hash` varchar(64) NOT NULL,
  `hint` varchar(16) NOT NULL,
  `scopes` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`scopes`)),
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
(1,1,1,'Reader','6404ad8039a1dd0f2202fa8fc02f2eb56832893f07fdd74469c7813529b9eb22','key_0a53cf','[\"notes.read\"]',NULL,'2030-01-01 12:00:30.000','2030-01-01 12:00:30.000');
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
('01b8dd59-5730-723b-8022-28815bb0ac7f',1,1,'6354fbdfa72a2330b613ea1d2a7979ba24fdc78bb05587b8bf910d78b2b1a900','127.0.0.1','node','2030-01-01 12:00:30.000','2030-01-31 12:00:30.000');
CREATE TABLE `audit_entries` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `actor_id` bigint(20) DEFAULT NULL,
  `action` varchar(64) NOT NULL,
  `subject` varchar(64) NOT NULL,
  `subject_id` varchar(64) NOT NULL,
  `label` varchar(200) NOT NULL,
  `changed` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`changed`)),
  `at` datetime(3) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `audit_entries_tenant_id_id_index` (`tenant_id`,`id`),
  KEY `audit_entries_actor_id_index` (`actor_id`),
  CONSTRAINT `audit_entries_actor_id_fk` FOREIGN KEY (`actor_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `audit_entries_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=10 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `audit_entries` VALUES
(1,1,1,'created','membership of','1','Ada','[]','2030-01-01 12:00:00.000'),
(2,1,1,'created','note','1','Café plan 🎉','[]','2030-01-01 12:00:00.000'),
(3,1,1,'created','note','2','Deleted','[]','2030-01-01 12:00:00.000'),
(4,1,1,'deleted','note','2','Deleted','[]','2030-01-01 12:00:00.000'),
(5,1,1,'created','file','1','first.txt','[]','2030-01-01 12:00:00.000'),
(6,1,1,'created','invitation for','1','cy@example.test','[]','2030-01-01 12:00:00.000'),
(7,1,1,'created','invitation for','2','bob@example.test','[]','2030-01-01 12:00:00.000'),
(8,1,2,'created','membership of','2','Bob','[]','2030-01-01 12:00:00.000'),
(9,1,1,'created','API key','1','Reader','[]','2030-01-01 12:00:30.000');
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
(1,1,'cy@example.test','member',1,'5a8a2e3eecdc5e1586ab0b1d0ab47896ef0aba038395e20a176e3955e0e83e12','2030-01-08 12:00:00.000');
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
('01b8dd59-5730-7528-9147-30df306b9212','notes.export','default',1,'{\"tenantId\":1,\"userId\":1}',NULL,NULL,'fe5012779a9ee8b152bd4eb4a85b4daae3df06ff1e7424b8ac7bbf61657d3e1c',1893499230000001,NULL,NULL,NULL,0,0,'2030-01-01 12:00:30.000'),
('01b8dd59-5730-7a2b-b78e-a27d1f6d9668','mail.send','default',0,'encrypted:v1:roZfLLKl+w3T4K11BEHqL2NvOB+k+wz4IdG+TFe9N3oIL3Gp+5WeObasTu90jm0PZzEnRT2HdSayCNwwtb61lfDUz1/GbgUQsZ+SYf5xL+RevOc9G784g+hH2j9W5zd0n5m9ZUWN2Tg7FIknurmcv3jzA3BbgHBbSRl2/lf74p7RRcwexfviuCOIrEQwxREKOw4QEUB5ltg9ibZWTALDG1oEW4huntBmcxv0a0UcFZX0hFf7xj47CQYWiBfe9zvrDk34obB9wpTcSIhLnX1uUD69XqSzBrtaJJxjuaL2la/IwtSVnTGGZcdOqZGi6DeR7StFW/0mkaDzZHwS5qJ+QV0vju29SU+tm4SaMsy1GQILvlqh/8c0R0cp1TaAn5y2DGAVhd3wfqFScMth/vUNG5ou1G8PN5M3NSjNF/iY1lsknZ63QBpG/wMv5ke6OCp93khDX3v2IRn+58RYuEb46oRUPhBvcYMhnOEErruxvvo8/E4Lya3goOYpiX3a7DK5Aqv8iU/IMvJLSt5gXL8MwU4fTY7TyEvy1mnQi3R903lkwHZAdk4ltfnLEx+ZJ0UvyGX0dl6x2epmh5T6UanbuBqQOIVc9suamMOeUH9C5qleM7+GSLrPw34wGGMQ5I41Mft0DJSxovZFHMwI0YI7K3DSh5l9nBo8i4r5nItTClCfeu2BNajRvl8mXXP6Q3xgrTGJA0MW4H2WhaP+cQ/nZvXKS80F3aX37DYAOd/KNU5k/0SXBoOa9mkNqf/xZU2ABU1As4dmbN5NaYvi9VaLeNjP2jn8gyE19L1dHTkTY6/Rp/BwJyCTRtNk9PSZLUkw9IORwM7/g9QbWG6tJ31bLINQ7P9vJ20NxpCw4pFpgZxgBx3c7Uilt7E3JsIMdgZsZ9w2vM7lRFBjzPBGO8wzcahNyfB2OA159gaqXs7xzXwcg9aJj78+3N+jgsAxoIgJJLNM1j6GT4nbEo/naQC4WCLRjsk/BnRyCSCZMKyCuhrlR11sK3Ha2IVhD7moKzcaFRnxweSGu4nKmYXu5LO6FuROhZamZuCztXpRFqTuFEJm6cySwrH/mxSi9Ecy8AiucULkoJLsx1RGJnJXxE+QurPuj4e0yjZmUPwpCM8MaKeliwy6572nI2tw2QNzz5lk91wf0Iiar+p5EJ8vOPWXv8DSQo+MbBFqinT3o1QwGA0r9ItE3eLvFuSKG6zWIg7MVAzcHDPeSCT4nHQvM+EFWJVyI0bHoEwF7dEu09f7gzC/QqPfN35qlsc3O2FQQCGElUNjeMyYM0v/6Q+Gd3mqp3R1WjYG6wj9zTnUc4BM8tQp6E9kdScCKT0OrrlLiTjsS657KpVzSthdhRwWKsZ0Bi/U5WxIimrDkCrfLOn2k5XTjZRsX+uaZSlSm4LiYxo/6cCRiB/atgp1s7RnJ0KXHjq4WWAYLaXznQ6XelI0wSPzajPK91Ovjl22Xeqg2r9ok8RZrs6t0XeosfEyOdUeCiv8bc1eDJ24SMs9qlss3iWc6uptQ/E++h6xB4dg5UYhlVKtr6288EixYqIP1C6q1yjHEOD6wArnOyT3qK01TuZemDixlH8b3FjQL5skHZqjPEClZbPoHSvywVbJwt8QxBwMJAU+4u9ZFdN9hmIUMHiZ14QcEfvtbEJMEUfLdTgf13vtyFrqOc3L/jyE0cAHjggdnLJcmcTgnGWPWSos9IJE69mI3eUiRks8SP95/me4959wcFEKG+FofUWpPy/cveVnFz1pOXWC7Yo8GGkZGl13YTX8ZrPa34geuuwqi03zulD8vg8P2JYk3ypse9BGaBZ2CqhAWC9zFYRyQVxqMaUqqh1PMRBN14AbzRcZguHITaG000PxpajuJ9nEd8z+kbEGTuorRo/B/w5zQem3gQAt9Zk+32sVpoDGjycsWke/tiJGDAHc/xYxiIcXEhoYtbYw8n+g/JRY2sCbJSMdXJ4tuXfvlEHOK+cFgV3lirj7AhpZmApJBzh/Xn052U501vEpiRsGwby+FIexNWaZ+wyJm+REc/gePRS3lLRLlXuElCa5K8kxe5bocaP9wDeLmrfDp/93Cywl0IgLMUK3RVDjO16/3G+Eq1KO9A==',NULL,NULL,NULL,1893499230000002,NULL,NULL,NULL,0,0,'2030-01-01 12:00:30.000');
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
) ENGINE=InnoDB AUTO_INCREMENT=12 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `migrations` VALUES
(1,'framework','create_accounts',1,'736e0bdcb20a71645cec1885b0f84770bf7ee474708d35fe733cfced6c353f8f','2030-01-01 12:00:00.000'),
(2,'framework','create_audit_entries',1,'167b6c76a69d9d4586672f09a477b5bc95702d01a28bf1b6235b013545cedaea','2030-01-01 12:00:00.000'),
(3,'framework','create_teams',1,'251150eda9316261d758c81a6011c1209afec2ee107d310b07b65c28604e38eb','2030-01-01 12:00:00.000'),
(4,'framework','create_sessions',1,'924871a48aa2fd2fe59d37416b208bcad63a69d531c096b0a9ab7670b4f34070','2030-01-01 12:00:00.000'),
(5,'framework','create_jobs',1,'043195a4d0c67b12e8247e907cad8c1b0d51dc49503720a940cb0660746cbd4d','2030-01-01 12:00:00.000'),
(6,'framework','create_scheduled_tasks',1,'f3ea6c97d43f3684b025ed1825a83d899ed3b3cbc2ea606120dc2f42e4b7b65e','2030-01-01 12:00:00.000'),
(7,'framework','create_credentials',1,'a7b67a9c9fccf48e509f0fe5378cca66969d5f3448df12b6e873cb4a711779dc','2030-01-01 12:00:00.000'),
(8,'app','20261220050000_create_translations',1,'97ada012a00852f81616f844aa0c88f4a6097616a70402e12955f27fbabae89a','2030-01-01 12:00:00.000'),
(9,'app','20261220060000_create_notes',1,'cd634c70088dfa647680966cc47350cda680538ae1f662a4ee4879e27074ed41','2030-01-01 12:00:00.000'),
(10,'app','20261220060100_create_tags',1,'b5ff5d9c091b8421996aba7f2e13395477cb4f443bdcfd576a7427952744a05d','2030-01-01 12:00:00.000'),
(11,'app','20261220060200_create_note_attachments',1,'363c2610c081fa6721e78c160afc453ce7a47e85315fb57c4c76439566e3e94b','2030-01-01 12:00:00.000');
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
  PRIMARY KEY (`id`),
  KEY `notes_tenant_id_deleted_at_updated_at_id_index` (`tenant_id`,`deleted_at`,`updated_at`,`id`),
  KEY `notes_author_id_index` (`author_id`),
  CONSTRAINT `notes_author_id_fk` FOREIGN KEY (`author_id`) REFERENCES `users` (`id`) ON DELETE SET NULL,
  CONSTRAINT `notes_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `notes` VALUES
(1,1,1,'Café plan 🎉','It\'s 50% done','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000',NULL),
(2,1,1,'Deleted','','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000');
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
CREATE TABLE `recovery_codes` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_id` bigint(20) NOT NULL,
  `code_hash` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `recovery_codes_user_id_index` (`user_id`),
  CONSTRAINT `recovery_codes_user_id_fk` FOREIGN KEY (`user_id`) REFERENCES `users` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB AUTO_INCREMENT=11 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `recovery_codes` VALUES
(1,2,'6da1bc2b236ec4ac480dc8226fe0a87ce24e90f6d4f05e235c22c42bccec5f69'),
(2,2,'efb36aa8515e1003c409b40f85346efb52b89eb3db1ea01f31853c0f87f26341'),
(3,2,'188145143991682550a56867a1ac6a03391aff1100e0384018285cb2da1f21b8'),
(4,2,'298c3e385919a33cbfa1f69c16543cc33c0f59b054878204bbb623086fa59977'),
(5,2,'878ca755b3e1e03856d22473f8bcf77d9e1b5f5a59a3ed6ffb967b608709e907'),
(6,2,'8f36a2b800be323b3b97a496abb697bb91f9cd0bc97c605e4b5d73a0593f2323'),
(7,2,'69f05c7925bcc41f799fef192776ac0f670b4b148d0458e360f94a2833d5b86e'),
(8,2,'caa91db2bef00e235359ff936e34d818c10ff67de6d3763cd8a7e7fdcf1b5ba6'),
(9,2,'e28bd83b0d735f93a609b27067d0596afa7f2654d6107d8445b79525f4036230'),
(10,2,'374187f262984471b6a8e93e1db3cb7d53b4c8a213ce568023e7e476b62a243a');
CREATE TABLE `role_overrides` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `tenant_id` bigint(20) NOT NULL,
  `role` varchar(64) NOT NULL,
  `permissions` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL CHECK (json_valid(`permissions`)),
  PRIMARY KEY (`id`),
  UNIQUE KEY `role_overrides_tenant_id_role_unique` (`tenant_id`,`role`),
  CONSTRAINT `role_overrides_tenant_id_fk` FOREIGN KEY (`tenant_id`) REFERENCES `tenants` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
CREATE TABLE `scheduled_tasks` (
  `id` varchar(100) NOT NULL,
  `last_tick` datetime(3) NOT NULL,
  `owner` char(36) CHARACTER SET ascii COLLATE ascii_bin DEFAULT NULL,
  `running_until` datetime(3) NOT NULL,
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
('4586e7c87726d8f35e841116c39ad46e8c2a4bab2c6ff9453a1a74b0ba3c528f',1,'{\"_sign_in\":{\"version\":1,\"ip\":\"127.0.0.1\",\"agent\":\"\",\"at\":1893499200000}}','2030-01-15 12:00:00.000'),
('5a46ccdeded25acf9db3238eeacd3c0be9dd8c461756cfb57bc6a7f796b8bd8a',2,'{\"_sign_in\":{\"version\":1,\"ip\":\"127.0.0.1\",\"agent\":\"node\",\"at\":1893499200000}}','2030-01-15 12:00:00.000');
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
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
INSERT INTO `tenants` VALUES
(1,'Acme','2030-01-01 12:00:00.000','2030-01-01 12:00:00.000');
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
(1,2,'Mv0HjuWg/moZNlz8490Cctq635U5/s1uIhxF0Dw6VccPPfseUCSeI6x4Wf8vPgCIhpXiXxek+vPQw6Jid3DxFsjEJAY=',1,63116641);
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
(1,'Ada','ada@example.test',NULL,NULL,'$argon2id$v=19$m=19456,t=2,p=1$jLBB8QZJ3m00Erx1ZFNGxQ$MX/zWYW/ehDkmTK7NRV0RwLFAVSnqo2VUw2Uy0MUWSQ',1,'2030-01-01 12:00:00.000','2030-01-01 12:00:00.000','bc22dc80-bc05-43a5-b012-5e8a086ce467'),
(2,'Bob','bob@example.test','en',NULL,'$argon2id$v=19$m=19456,t=2,p=1$VvFxA2D2DNCW2y3jcuRMKQ$KVH8fBHcILfGOEfobFHKXqYzXXGBGnQsbcBX/g6Rwk4',1,'2030-01-01 12:00:00.000','2030-01-01 12:00:00.000','51553f5c-1901-4e03-889e-87e60cb92c55');
