PRAGMA journal_mode=wal;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "__EFMigrationsLock" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK___EFMigrationsLock" PRIMARY KEY,
    "Timestamp" TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS "__EFMigrationsHistory" (
    "MigrationId" TEXT NOT NULL CONSTRAINT "PK___EFMigrationsHistory" PRIMARY KEY,
    "ProductVersion" TEXT NOT NULL
);
INSERT INTO __EFMigrationsHistory VALUES('20261221052610_Initial','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261221155835_Withdrawal','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261221160526_Groups','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261221161531_Apps','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261221161650_LanguagesAndSessionPasskey','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261223062908_Admins','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261223063706_Insights','10.0.15');
INSERT INTO __EFMigrationsHistory VALUES('20261223065031_Deliveries','10.0.15');
CREATE TABLE IF NOT EXISTS "events" (
    "id" INTEGER NOT NULL CONSTRAINT "PK_events" PRIMARY KEY AUTOINCREMENT,
    "time" INTEGER NOT NULL,
    "type" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "user_id" BLOB NULL,
    "address" TEXT NULL,
    "passkey_id" BLOB NULL,
    "detail" TEXT NULL
, "count" INTEGER NULL, "last_time" INTEGER NULL, "actor_id" BLOB NULL);
INSERT INTO events VALUES(1,1798901822988,'user_created','admin','success',X'01a2d6e7760c7a2bb47ab83d8340a45a','127.0.0.1',NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1798901822988,'enrollment_created','admin','success',X'01a2d6e7760c7a2bb47ab83d8340a45a','127.0.0.1',NULL,'invitation',NULL,NULL,NULL);
INSERT INTO events VALUES(3,1798901823288,'passkey_added','user','success',X'01a2d6e7760c7a2bb47ab83d8340a45a','127.0.0.1',X'8f3b92fd1ce547156f839d35a579fc56eaf30483781ed96465223e928742c9ab','Passkey',NULL,NULL,NULL);
INSERT INTO events VALUES(4,1798901823413,'app_created','admin','success',NULL,'127.0.0.1',NULL,'shop',NULL,NULL,NULL);
INSERT INTO events VALUES(5,1798901823574,'signed_in','user','success',X'01a2d6e7760c7a2bb47ab83d8340a45a','127.0.0.1',X'8f3b92fd1ce547156f839d35a579fc56eaf30483781ed96465223e928742c9ab',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1798901823774,'app_authorized','user','success',X'01a2d6e7760c7a2bb47ab83d8340a45a','127.0.0.1',NULL,'shop',NULL,NULL,NULL);
CREATE TABLE IF NOT EXISTS "facts" (
    "name" TEXT NOT NULL CONSTRAINT "PK_facts" PRIMARY KEY,
    "value" TEXT NOT NULL
);
INSERT INTO facts VALUES('rp_id','id.acme.example');
CREATE TABLE IF NOT EXISTS "keys" (
    "id" TEXT NOT NULL CONSTRAINT "PK_keys" PRIMARY KEY,
    "purpose" INTEGER NOT NULL,
    "encrypted" BLOB NOT NULL,
    "active_from" INTEGER NOT NULL
);
INSERT INTO keys VALUES('3poJ_io6I5DYzxCl',3,X'c5ac3a93e05e5aced69946ce052f61f5ff3ffbb18607013e63c8e0baf5fffff193a2985393dca10fb30137618931105636190dab0ffd048e0f9801f4',1798901822921);
INSERT INTO keys VALUES('KLf_XrEphTCpk2Ho',1,X'4d41c142fe82c13579bd858a3e3945dfd811b930e6f2fa4944b70d950848afb1bc5e1e8d27353ff855b1060b1f1560b6d239fb1fa1b3ceb8fd6e13f1dc46e0ecb2166e3c90b0ab85006c0eb0cdf2bdeb38eac872ee64e47696adebe69967c1213e756442870714a1d55baed4555fd09c551760adb0eede657665d55746df2e3c280715efdf43a60f716986ce61414c17eb8caf9cd4d88ed88a0abd62feaa4e5eafc01037e290',1798901822920);
INSERT INTO keys VALUES('x95vP1O6S1zGG23_',2,X'a1e4dd7265349cf5e222d6d7460642dd61f78d88ce66395752329ad853b9d145201f6b13e0ba8debfa5753d771743e4956cb90030b3b00b5b7ff8dd3b40e735ca12b46be9ea356204040726d15ad7ff4ab04e07e669478d83f6e5f90b96a887d5dcc6d2b2f9fd45b3096192a5e42d7d349fa38196e4018cf3df5f82c88e1c2a7353cfb73f3f06d626a6f9709031acd17dda4254ed60c662d1561d2b33b91fe3635599b65b1a4993ca05acd92dcaf13fe1f24fe30ce93790172a573c48b8b8e7721066bca960da410e8a4fc87121dcea58d8863b78b3b489c7a1104ba1195e48588767291c6faf8597b3cc0b699bfa8076eb2c8012fc6db0c71f64b9d065610a3211de640ae0b4c30bc7d0ec1f48512607d6c9e5f80eb50d43c1647c55b7e0d6ad0a5ba717fa80e621139d87f2b04010efd11c8a2898d6daab5af7574efba9ccebb4cf35903905c7611c3af6513874cf3a69f0fd2a09bbff2306fec24980c27d167b64a4f6f3d69c9abd486c85a428c397c1af1756a1d7c62016d78167b731265dbb575bf5f7e82487b7de0c23ae4abdd21c1914e8a22e9ee079f010b7adeff0d879df2b6e214d777c1da83fa02a290ace72cd24474585a0c01742458e83b51305c1a04a3c0c45f1b9a04ffb902fe84352cea828c6a25a92b6c8b378f127e69041f6cc841ef023f7da9dad397e0a32efce92bac7b4ebf74fc222be324d9cfa9883535367956f5ef5fce9cabba0016f67d16dedc0d7a33b073ba71bd888d49733e20c656df906d691dde004856c3a1be37a5a72c66a14fe2563d7890d04a5031563fecc08cc4612d20b6949b0d0a3d9fdb7850c72fd1ecf4951494a1e08d2f664720f322fcc826f64de23824ee0aa0d1331273d25a0cf457e48f4bcddbb9dedb291ea088b6774b44d04e8df0e5ef9214b8f5acb81dda1d39a0a556cd755911e5fcc44729a7ef01180d511d35338fb3ab897f9b50331187aa311e50bec6055d682cb01d32f0886354aa91951bd2a2ccf6cb9dd191e29686a77cda181c0600af562b4f2799a9641cc03cf93fa02d17077985b6413cfad2deb2102b351029c12c64903e46e38fefff5b805c6a48b0e5eb86d6c25b7cf5a86893d9f8fe52d4e56fcc344fbed58ed19e89e52416892fff2cdb38decae25acb2511f9e7c76e93db11a0f0ab2a73eb133179087699da3bfed911f5cc961d1072560d198fa2844f7fcb0fd682b001e3ac65b869ec73e6775048ec0f80639a02883dd137ea00a46da801ea74cf359b5622b35971b8ab5b341bd72f3b58be5034a4d91af62e80bd2528c7c04804cfef25c8b6aa54d50ae9e0ddaac13db6fe3afa96',1798901822920);
INSERT INTO keys VALUES('U3SI6IhaD2yZFjMw',4,X'6f7922916a1fbdeea972c545ddc57011b033e99de005788ba281c56e4bff39a30e16677e9a639fdddb28c66945ae3dc0227817f882b358be3e51c2001a06a599e8f83aa57ba5dd9f6771446650c7448d59daa2f3b8fe31631cd00bbf13d96d7dbf5b955feae78de51bcef2cf3ea68b3f571e2059e97174bee948543bf9e0e97a8dfa2120bc23bb1950dddab1a716b7993c164d6e1ec7061de9798598e943a785496632d188b11d200d451160398091cfdfbd8bf3e195841dee65028692ca9aabac21a6de1d7be77b26632592a5cc6cf66d6137d916ec9ae920cb4741fd45752c891eba954a9c40f04e2e9c9b5a98c0d63f394c8934718effccb05ad7e557e657836c4b3da053ca7220ab52f1fc65976614d81d328a9b2de49484698b0a5eab88f06ba2d07a728ce70535f40639a1faa76e219038fe1486e7621cb8903ce63017b585baa95211a4a38f000f03d6a83b4a52ec6db0d5dc22412ef7418480e6f2d61f4233f98a0d79dce1769e95368c0f718bba6a181070f3af60de16e67a1ae4909d912ed7a81d94575d837d9af4be90897c7455107ed88a7c6e87dda774e0e5f01d611efcdf51c9cb95e8c677b3e057c0107cc043e0c24ed597a339b08187e29e9ce07d591aee86cafb9c80ae61478ca7ebff350eb9917e9854d12e523abade76566eabecbfaa0bc436c024e2f769114135c175f2f54d715adb8419e34c70712c38da8f2e90efcb8f2a95477a9cade3d278d6fffee5a469a60276c46a28434d03cd7d69093955cc806cd258fd74568e4f01bd5dfaac7a9c3af066984e3fb4a2edc7e7424e98cc1454fe4de57acf077cfd76d7311187e71f01bc41e49078f9e8375fb09476769c3d672d008cf1286b52b4574466e9ee29e4664ddf4dae96436271d99742acf7accdd9c8b84b245dd64b56c77f12b8640782447325f011a0b5edc458df61f655e47c82a67399fb3e8512f90fcb7fc0578f3d1964c746065dc082f409a03a8e67deb81ab8d6dd85de5e03efa41d9cd1398a54fd64ab21f676fdf46ccbea5d1d9e321647f0b1a32271df780efd1dcb0a98f7f4c4672e0f76fc1307d9bbf3e6213126abb9a0c946592a7176ec6f2fdcd4f13e4203cf9d162e594c25ceb4328f055d05c543a7e084fc046a8955a53369a8ea7254bbacfebffa1e314913d4eb48506c189ede18210e00d780f069462949ff4cd8e0618b073e5efd239a0bd93d5586ea46bbc811d405287ed8a4980a4a2baf50f6d71320580086e58002b12694c2b2dd055d2ed8a3cf46a36341caaec6d3f9c99f2ca11fe1dabf5478f8bed167cfa8de5c025873354b1480a5c9724cdb6c216ba7bbcd60b89ac5a77ba73ce7fece90c9209b541ccea93180fb814351ed54eecfb3180bf0b9fce7424cbd406f64e0c37548590875ac3f05e2b7b46b839c218bef1fd34659eea01299f29791defe3402a356d2d0b75c6a4a30eb32bbec3f2c36a129dfb6c8bbc1fc1c536ff0f27c2095becc4614f1786690d9c66d139a7c019da40eabe0bfe8c215b5aa38f7074343609bb59272fd0d9b973a3a9a98bd72fb80f2c4b5682d364c02eb637e9e9b93353268493cae1fa9d9029a0670db2f851ae6ea358101e6e085e9024681df9cfee3d9e9093445449caa93a7931ac10dbd1d934a01a515513a53899333f68ce36e26def578af7cb95247b691451856bf42499d45090e7c7e2b1037f88bd14c72a470262791dbeeb8e5b0cd10e07714f0d1eade85e25ad14eaf36287fa0',1798901823847);
CREATE TABLE IF NOT EXISTS "spent_ceremonies" (
    "expires_at" INTEGER NOT NULL,
    "id" BLOB NOT NULL,
    CONSTRAINT "PK_spent_ceremonies" PRIMARY KEY ("expires_at", "id")
);
INSERT INTO spent_ceremonies VALUES(1798902123234,X'392edbafeed9989f56b65f7226cc632b');
INSERT INTO spent_ceremonies VALUES(1798902123557,X'b46f637a183210aea868d48fc6f3f901');
CREATE TABLE IF NOT EXISTS "users" (
    "id" BLOB NOT NULL CONSTRAINT "PK_users" PRIMARY KEY,
    "handle" BLOB NOT NULL,
    "username" TEXT NOT NULL,
    "username_key" TEXT NOT NULL,
    "display_name" TEXT NOT NULL,
    "external_id" TEXT NULL,
    "email" TEXT NULL,
    "email_key" TEXT NULL,
    "disabled" INTEGER NOT NULL,
    "created_at" INTEGER NOT NULL
, "chose_name" INTEGER NOT NULL DEFAULT 0, "claims" TEXT NULL, "languages" TEXT NULL, "admin" INTEGER NOT NULL DEFAULT 0, "state" INTEGER NOT NULL DEFAULT 0);
INSERT INTO users VALUES(X'01a2d6e7760c7a2bb47ab83d8340a45a',X'7863bd96a9113b76f485a24ecd7b966c08110fd1b4de0d960c3d291738c95d4b','ada','ada','ada',NULL,NULL,NULL,0,1798901822988,0,NULL,NULL,0,2);
CREATE TABLE IF NOT EXISTS "enrollments" (
    "hash" BLOB NOT NULL CONSTRAINT "PK_enrollments" PRIMARY KEY,
    "kind" INTEGER NOT NULL,
    "user_id" BLOB NULL,
    "email" TEXT NULL,
    "email_key" TEXT NULL,
    "created_at" INTEGER NOT NULL,
    "expires_at" INTEGER NULL, "session_id" BLOB NULL,
    CONSTRAINT "FK_enrollments_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "passkeys" (
    "id" BLOB NOT NULL CONSTRAINT "PK_passkeys" PRIMARY KEY,
    "user_id" BLOB NOT NULL,
    "user_handle" BLOB NULL,
    "public_key" BLOB NOT NULL,
    "sign_count" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "aaguid" BLOB NULL,
    "transports" TEXT NOT NULL,
    "backup_eligible" INTEGER NULL,
    "backed_up" INTEGER NULL,
    "attested" INTEGER NOT NULL,
    "created_at" INTEGER NOT NULL,
    "last_used_at" INTEGER NULL,
    CONSTRAINT "FK_passkeys_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
INSERT INTO passkeys VALUES(X'8f3b92fd1ce547156f839d35a579fc56eaf30483781ed96465223e928742c9ab',X'01a2d6e7760c7a2bb47ab83d8340a45a',NULL,X'a5010203262001215820e484ad4e18b19f5e64e5587cbd9c5bdc9fef3a590bef6869fd2787ac142a03c4225820c7394e51864b8ce1e7d0710ded5ad5fe5aebe3a07c70e3de60e4cec239d6d257',1,'Passkey',X'2a1b2f3d75e40c86d72f1afaead50f78','["usb"]',0,0,0,1798901823288,1798901823574);
CREATE TABLE IF NOT EXISTS "sessions" (
    "id" BLOB NOT NULL CONSTRAINT "PK_sessions" PRIMARY KEY,
    "user_id" BLOB NOT NULL,
    "family_hash" BLOB NULL,
    "secret_hash" BLOB NOT NULL,
    "proof" INTEGER NOT NULL,
    "created_at" INTEGER NOT NULL,
    "authenticated_at" INTEGER NOT NULL,
    "rotated_at" INTEGER NULL,
    "last_used_at" INTEGER NOT NULL,
    "expires_at" INTEGER NOT NULL,
    "user_agent" TEXT NULL,
    "address" TEXT NULL, "passkey_id" BLOB NULL,
    CONSTRAINT "FK_sessions_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
INSERT INTO sessions VALUES(X'01a2d6e777387190b56467ad41483dad',X'01a2d6e7760c7a2bb47ab83d8340a45a',X'b046af3687d5bf45b61bf9de8ce21f82bd975dc1a4d5331b80d9943fbdabd780',X'e789dae37a960efbe6ffe1cdbb25d9be696438330a42ba0def641fa8fd3c82bd',3,1798901823288,1798901823288,NULL,1798901823288,1801493823288,NULL,'127.0.0.1',X'8f3b92fd1ce547156f839d35a579fc56eaf30483781ed96465223e928742c9ab');
INSERT INTO sessions VALUES(X'01a2d6e7785678d1a8e1433d0f2b139f',X'01a2d6e7760c7a2bb47ab83d8340a45a',NULL,X'282fb881d1d459561ed5fe4b9b11abdf79e7d6ceededc66c61ce927d3873c0b5',3,1798901823574,1798901823574,NULL,1798901823574,1801493823574,NULL,'127.0.0.1',X'8f3b92fd1ce547156f839d35a579fc56eaf30483781ed96465223e928742c9ab');
CREATE TABLE IF NOT EXISTS "mailings" (
    "token_hash" BLOB NOT NULL CONSTRAINT "PK_mailings" PRIMARY KEY,
    "mailbox" BLOB NOT NULL,
    "kind" INTEGER NOT NULL,
    "user_id" BLOB NULL,
    "counts_until" INTEGER NOT NULL,
    CONSTRAINT "FK_mailings_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE SET NULL
);
CREATE TABLE IF NOT EXISTS "groups" (
    "name" TEXT NOT NULL CONSTRAINT "PK_groups" PRIMARY KEY,
    "name_key" TEXT NOT NULL,
    "description" TEXT NULL,
    "claims" TEXT NULL,
    "created_at" INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS "memberships" (
    "user_id" BLOB NOT NULL,
    "group_name" TEXT NOT NULL,
    CONSTRAINT "PK_memberships" PRIMARY KEY ("user_id", "group_name"),
    CONSTRAINT "FK_memberships_groups_group_name" FOREIGN KEY ("group_name") REFERENCES "groups" ("name") ON DELETE CASCADE,
    CONSTRAINT "FK_memberships_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "apps" (
    "id" TEXT NOT NULL CONSTRAINT "PK_apps" PRIMARY KEY,
    "name" TEXT NOT NULL,
    "redirect_uris" TEXT NOT NULL,
    "public" INTEGER NOT NULL,
    "groups" TEXT NOT NULL,
    "skip_consent" INTEGER NOT NULL,
    "grants" TEXT NOT NULL,
    "resources" TEXT NOT NULL,
    "id_token_alg" TEXT NOT NULL,
    "logout_redirect_uris" TEXT NOT NULL,
    "backchannel_logout_uri" TEXT NULL,
    "launch_url" TEXT NULL,
    "created_at" INTEGER NOT NULL
);
INSERT INTO apps VALUES('shop','Shop','["https://app.example.org/callback"]',0,'[]',0,'["authorization_code","refresh_token"]','[]','RS256','[]',NULL,NULL,1798901823413);
CREATE TABLE IF NOT EXISTS "app_secrets" (
    "id" BLOB NOT NULL CONSTRAINT "PK_app_secrets" PRIMARY KEY,
    "app_id" TEXT NOT NULL,
    "hash" BLOB NOT NULL,
    "created_at" INTEGER NOT NULL,
    CONSTRAINT "FK_app_secrets_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE
);
INSERT INTO app_secrets VALUES(X'01a2d6e777b57ae689a3f49c6d0953e5','shop',X'9d87dcd232a12d4deb59e9edd394ebe2dd5be17c067db76d69d56700f2b128cc',1798901823413);
CREATE TABLE IF NOT EXISTS "consents" (
    "user_id" BLOB NOT NULL,
    "app_id" TEXT NOT NULL,
    "scopes" TEXT NOT NULL,
    "granted_at" INTEGER NOT NULL,
    CONSTRAINT "PK_consents" PRIMARY KEY ("user_id", "app_id"),
    CONSTRAINT "FK_consents_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE,
    CONSTRAINT "FK_consents_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
INSERT INTO consents VALUES(X'01a2d6e7760c7a2bb47ab83d8340a45a','shop','["openid","profile","email","groups"]',1798901823774);
CREATE TABLE IF NOT EXISTS "device_requests" (
    "id" BLOB NOT NULL CONSTRAINT "PK_device_requests" PRIMARY KEY,
    "app_id" TEXT NOT NULL,
    "code_hash" BLOB NOT NULL,
    "user_code_hash" BLOB NOT NULL,
    "scopes" TEXT NOT NULL,
    "resources" TEXT NOT NULL,
    "expires_at" INTEGER NOT NULL,
    "polled_at" INTEGER NULL,
    "denied" INTEGER NOT NULL,
    CONSTRAINT "FK_device_requests_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "grants" (
    "id" BLOB NOT NULL CONSTRAINT "PK_grants" PRIMARY KEY,
    "app_id" TEXT NOT NULL,
    "user_id" BLOB NOT NULL,
    "session_id" BLOB NOT NULL,
    "offline" INTEGER NOT NULL,
    "scopes" TEXT NOT NULL,
    "resources" TEXT NOT NULL,
    "proof" INTEGER NOT NULL,
    "authenticated_at" INTEGER NOT NULL,
    "code_hash" BLOB NOT NULL,
    "redirect_uri" TEXT NULL,
    "code_challenge" TEXT NULL,
    "nonce" TEXT NULL,
    "family_hash" BLOB NULL,
    "secret_hash" BLOB NULL,
    "created_at" INTEGER NOT NULL,
    "rotated_at" INTEGER NOT NULL,
    "expires_at" INTEGER NOT NULL,
    CONSTRAINT "FK_grants_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE,
    CONSTRAINT "FK_grants_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
INSERT INTO grants VALUES(X'01a2d6e7791e7f67a972ca17d22280a5','shop',X'01a2d6e7760c7a2bb47ab83d8340a45a',X'01a2d6e7785678d1a8e1433d0f2b139f',0,'["openid","profile","email","groups"]','[]',3,1798901823574,X'c15b1c044ad3ae61f2a757b3eab66f5547d75cf328a85669b6d23bf91fb23309','https://app.example.org/callback','bLRYBPalK1NsU4_TD3JrHRmfVjgoduNjiXgeScRbcr8',NULL,X'103c5c7ff41d88a1239be0b34ad46137f8facf5a9b31810d315c1bf8428a9618',X'c019822139b3b5260bd7e8cf0055eef82b4d6ca229d150eb8004c10688d2f7e9',1798901823774,1798901823818,1801493823574);
CREATE TABLE IF NOT EXISTS "pushed_requests" (
    "hash" BLOB NOT NULL CONSTRAINT "PK_pushed_requests" PRIMARY KEY,
    "app_id" TEXT NOT NULL,
    "parameters" TEXT NOT NULL,
    "expires_at" INTEGER NOT NULL,
    CONSTRAINT "FK_pushed_requests_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "console_sessions" (
    "id" BLOB NOT NULL CONSTRAINT "PK_console_sessions" PRIMARY KEY,
    "user_id" BLOB NOT NULL,
    "passkey_id" BLOB NOT NULL,
    "secret_hash" BLOB NOT NULL,
    "created_at" INTEGER NOT NULL,
    "expires_at" INTEGER NOT NULL,
    CONSTRAINT "FK_console_sessions_passkeys_passkey_id" FOREIGN KEY ("passkey_id") REFERENCES "passkeys" ("id") ON DELETE CASCADE,
    CONSTRAINT "FK_console_sessions_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "app_refusals" (
    "app_id" TEXT NOT NULL,
    "endpoint" TEXT NOT NULL,
    "error" TEXT NOT NULL,
    "cause" TEXT NOT NULL,
    "time" INTEGER NOT NULL,
    "count" INTEGER NOT NULL,
    CONSTRAINT "PK_app_refusals" PRIMARY KEY ("app_id", "endpoint", "error", "cause"),
    CONSTRAINT "FK_app_refusals_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "farewells" (
    "user_id" BLOB NOT NULL CONSTRAINT "PK_farewells" PRIMARY KEY,
    "external_id" TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS "logouts" (
    "sid" BLOB NOT NULL,
    "app_id" TEXT NOT NULL,
    "user_id" BLOB NOT NULL,
    "session_id" BLOB NULL,
    "tries" INTEGER NOT NULL,
    "next_try_at" INTEGER NULL,
    CONSTRAINT "PK_logouts" PRIMARY KEY ("sid", "app_id"),
    CONSTRAINT "FK_logouts_sessions_session_id" FOREIGN KEY ("session_id") REFERENCES "sessions" ("id") ON DELETE SET NULL
);
CREATE TABLE IF NOT EXISTS "webhooks" (
    "id" BLOB NOT NULL CONSTRAINT "PK_webhooks" PRIMARY KEY,
    "url" TEXT NOT NULL,
    "types" TEXT NOT NULL,
    "paused" INTEGER NOT NULL,
    "secret" BLOB NOT NULL,
    "old_secret" BLOB NULL,
    "old_secret_expires_at" INTEGER NULL,
    "created_at" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "start_id" INTEGER NOT NULL,
    "stragglers" TEXT NOT NULL,
    "failures" INTEGER NOT NULL,
    "held_until" INTEGER NULL,
    "lease" BLOB NULL,
    "leased_until" INTEGER NULL,
    "last_success_at" INTEGER NULL,
    "last_failure_at" INTEGER NULL,
    "last_failure_cause" TEXT NULL,
    "last_failure_status" INTEGER NULL,
    "given_up" INTEGER NOT NULL,
    "expired" INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS "retries" (
    "webhook_id" BLOB NOT NULL,
    "event_id" INTEGER NOT NULL,
    "user_id" BLOB NOT NULL,
    "next_try_at" INTEGER NOT NULL,
    "tries" INTEGER NOT NULL,
    "refusals" INTEGER NOT NULL,
    "tried_at" INTEGER NULL,
    CONSTRAINT "PK_retries" PRIMARY KEY ("webhook_id", "event_id"),
    CONSTRAINT "FK_retries_webhooks_webhook_id" FOREIGN KEY ("webhook_id") REFERENCES "webhooks" ("id") ON DELETE CASCADE
);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('events',6);
CREATE INDEX "IX_enrollments_email_key" ON "enrollments" ("email_key") WHERE email_key IS NOT NULL;
CREATE INDEX "IX_enrollments_expires_at" ON "enrollments" ("expires_at") WHERE expires_at IS NOT NULL;
CREATE INDEX "IX_enrollments_user_id" ON "enrollments" ("user_id");
CREATE INDEX "IX_events_type_id" ON "events" ("type", "id");
CREATE INDEX "IX_events_user_id_id" ON "events" ("user_id", "id");
CREATE INDEX "IX_passkeys_user_id" ON "passkeys" ("user_id");
CREATE INDEX "IX_sessions_expires_at" ON "sessions" ("expires_at");
CREATE INDEX "IX_sessions_user_id_id" ON "sessions" ("user_id", "id");
CREATE UNIQUE INDEX "IX_users_email_key" ON "users" ("email_key");
CREATE UNIQUE INDEX "IX_users_external_id" ON "users" ("external_id");
CREATE UNIQUE INDEX "IX_users_handle" ON "users" ("handle");
CREATE UNIQUE INDEX "IX_users_username_key" ON "users" ("username_key");
CREATE INDEX "IX_mailings_counts_until" ON "mailings" ("counts_until");
CREATE INDEX "IX_mailings_mailbox" ON "mailings" ("mailbox");
CREATE INDEX "IX_mailings_user_id" ON "mailings" ("user_id");
CREATE UNIQUE INDEX "IX_groups_name_key" ON "groups" ("name_key");
CREATE INDEX "IX_memberships_group_name" ON "memberships" ("group_name");
CREATE INDEX "IX_app_secrets_app_id" ON "app_secrets" ("app_id");
CREATE INDEX "IX_consents_app_id" ON "consents" ("app_id");
CREATE INDEX "IX_device_requests_app_id_expires_at" ON "device_requests" ("app_id", "expires_at");
CREATE INDEX "IX_device_requests_expires_at" ON "device_requests" ("expires_at");
CREATE UNIQUE INDEX "IX_device_requests_user_code_hash" ON "device_requests" ("user_code_hash");
CREATE INDEX "IX_grants_app_id" ON "grants" ("app_id");
CREATE INDEX "IX_grants_expires_at" ON "grants" ("expires_at");
CREATE INDEX "IX_grants_user_id_app_id" ON "grants" ("user_id", "app_id");
CREATE INDEX "IX_pushed_requests_app_id_expires_at" ON "pushed_requests" ("app_id", "expires_at");
CREATE INDEX "IX_pushed_requests_expires_at" ON "pushed_requests" ("expires_at");
CREATE INDEX "IX_users_admins" ON "users" ("username_key") WHERE admin;
CREATE INDEX "IX_events_actor_id_id" ON "events" ("actor_id", "id") WHERE actor_id IS NOT NULL;
CREATE INDEX "IX_console_sessions_expires_at" ON "console_sessions" ("expires_at");
CREATE INDEX "IX_console_sessions_passkey_id" ON "console_sessions" ("passkey_id");
CREATE INDEX "IX_console_sessions_user_id" ON "console_sessions" ("user_id");
CREATE INDEX "IX_users_state_username_key" ON "users" ("state", "username_key");
CREATE INDEX "IX_events_refused" ON "events" ("id") WHERE outcome <> 'success';
CREATE INDEX "IX_logouts_session_id_app_id_next_try_at" ON "logouts" ("session_id", "app_id", "next_try_at");
CREATE INDEX "IX_retries_webhook_id_next_try_at" ON "retries" ("webhook_id", "next_try_at");
CREATE INDEX "IX_retries_webhook_id_user_id" ON "retries" ("webhook_id", "user_id");
COMMIT;
