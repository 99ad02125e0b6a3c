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
INSERT INTO events VALUES(1,1798901834571,'user_created','admin','success',X'01a2d6e7a34b780b988afabf42616610','127.0.0.1',NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1798901834571,'enrollment_created','admin','success',X'01a2d6e7a34b780b988afabf42616610','127.0.0.1',NULL,'invitation',NULL,NULL,NULL);
INSERT INTO events VALUES(3,1798901834815,'passkey_added','user','success',X'01a2d6e7a34b780b988afabf42616610','127.0.0.1',X'5cd27e051896d5341af5926b1d355df07ef137333748ae314a2b0021700b955f','Passkey',NULL,NULL,NULL);
INSERT INTO events VALUES(4,1798901834906,'app_created','admin','success',NULL,'127.0.0.1',NULL,'shop',NULL,NULL,NULL);
INSERT INTO events VALUES(5,1798901835011,'signed_in','user','success',X'01a2d6e7a34b780b988afabf42616610','127.0.0.1',X'5cd27e051896d5341af5926b1d355df07ef137333748ae314a2b0021700b955f',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1798901835128,'app_authorized','user','success',X'01a2d6e7a34b780b988afabf42616610','127.0.0.1',NULL,'shop',NULL,NULL,NULL);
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
INSERT INTO keys VALUES('mqJr9O3eLEongY__',3,X'73f70e90b5603c8c090711577cfb92586a3035417acb5d22827a7646af3f7977d648317bab23e7c6ba149d8ff030ccd907fc07fe58937b709ad7de7d',1798901834447);
INSERT INTO keys VALUES('RmTLy3FsvbT1ZAkD',2,X'c489447f6bd0dd6278487588a72ec1962e546013b686b297d575e316acf2e8df165613357deab25ac602d1c3948a826ae36318ba192f67c8bff791f062a9b17c1eda40fac9542c1fb7aa4a0d9ac7a5ee92af25b53cd512d2fa1f3d3e98b40b8f11670c4e7e8d83f7870e7aafde9f769955e87c144ecb4de614093ef723aac4ee987de2319b5cf88929d63aeb407c05c0053e6fed045bea7ca18277f2ee05f69365aa20b4db297c61a4d278e1f4cdf7018165c9a851882f04d18a308ad8082d024ce4279ec9509468155fd69a0377b3cac32b9cd5f2fdbb9e0b2fb5cb6e6e6aaaebbbc2267e22e8a70c8e7a9620a8584194f20b6d92c93b6bfc6a5b048cbe1a3086932a5a706a91a5bb89a38259ceeaff26bc05a1f918faa642eaee1c6e50e94293274950ea62e807c2cce7b5d76bfc87759729ee1034a1250d2366d2bb4e16c3f8870cc3b695711004a1b4bb3d84e3188b6062b7af230e9f0d95c2bf6c74d109dc696638725e797a105a2585f310e78149eafd5b92a2f969e21f1033a84b8be8e95afcc65eaf86f54acac70debef0575bf641565b29fc05fd0c63b3fb267b9076e9291885a62a704099675dd4cf9d73fe2a739560b45d1db5ac9df0d8cc0ca6951591fdf3cc7485d0b15305346730dc6086e64654ff9128e4fdb94ba30391f2ed11d727b63269bab43f56f88ca69368b0b51cf16742777deab5210f1339f4ba0f2a27339c34797bb8c2cddbfa7ef967b9671a87dfd3714253fb0b9d03d38389656eed9a5cb49a834f8289d38541051bf5e0f3d309bae14948584686161d26b2af85f957c6e8a7704a6c3132315464fa82ab4775e1c2a68573a228713ab5c89898aa733249ad6a8f4fc3fc2b37344c5b835b744c0786bbc9a59be202554b0382ef254912090f4d11571caf733d3deeb4b31a5b7ee23c54b89b10ee32750c9efe76d1222f2ae4d4878d0ac2299e3a96451af53e675fe69bbfb1fe08719c4062a5e03e69a3e6f90b81d49b5e2e7fbc60904a48260c98cea533cb0f4285016acbbf55c085a4f5a7f6b0c40d498598743d15fc4d7247da5940b334659690cb1893fba0d8bc6dc0e491f707c4dce4b65d5a32f42cf26e9797db4f2111525cfb4c6a761bc1c11167c04113eed2ca039a0a042fb814c67a0d21d3756b172068cfa5b5fc39258591ad76230be343fa89f2d1f644b54474892279c69b207a72d009efa3f6838a55a2da61f5e2d418a91a92cea9f771e359704f407d56e39eb11a2b106602e81e1b569dac3115691b762a12a0c424d2cf3459b823cfd27591a9d150885e710905d012194cb71f11e0144dce2f8fa6230b43be335',1798901834447);
INSERT INTO keys VALUES('Wp888Xxw6BoRJH-F',1,X'9cb764b54b024abde99d949122de7ec3a114543f4849b1cd2c8fbf5d9d73b953ae096f27af9b5ed9bff4efb9dc618d17f18223238f5ac6b3171d640c58b4e7a72420d47c82243c51ce4c66b84e7f6f814a342cf1fb73c20b09aec1a48565035bcb99bfef183ba6a63732400e06d1eb0bf701917f34b6dad6986dd5656679722de1861d538e5957d4a8f602a9dce0f707191eed75c7b1d196abb1e14b42afab70cc8d80ee8c9a',1798901834447);
INSERT INTO keys VALUES('JrOy8wgtSuPzO50I',4,X'f376529548dac18089eed9dde8bf4f28a7c6775fdd97b21617c01886855550708a3c402b2a52cfbee3388c0eac419a846cb812f6c19da6a19cb3e1b980603f10119ecafdff1e344fb1abbe8e2eea850fc918e2552fce9e4875b5b869f3cc73aeaacab8b0e1fb1aa68709ea9d578c6212fea992f73ebd94f8c31aedb49305501ada406e3bb95bdffed8cc7757d8012b5d2a913cd2059bbd04bc6057c4af64238d5ac72774273b3cf856db85793f692d44a552aeec046c4cacab24e4fbbab79966bfa67a1406ad7829496398253d0fff670678e34345fc27cd8608f44aea900f6387095b27ae275345246c2e48f4d1cd3f59472e8bc602729542584e67c024b07b2c2caedbef130b3edf9963662577a4c0da1738cf8293e6011c5d81e9f4d38af6959a3dbc13999026b132d2d4917f15aa263a7fe475b75e25bf7b7f9ca9313e6feb580a739d6338ca761ded6593d9653530201ffe86ba0ceeb2c53f0aa580a166b41582bb3e6cb217bf41d217b0103c9cccb08d60c131f95ce486084f0591f35bbf47762e05612cf4afa91afffb5604b80fd63360c531ef97b7919b3fa1ca9e536ab6b268613c707566175f02babe4c1dd42032ddafb9721dc44f32664c7fe8ab904d071e11bd7409ed051903ed3f0f1266a3aa823ce86f341f6345a9a5c2b2bcbe54ef0b1b966ef1bef43e100e3b9ee9119c79eb832356257ed89b8d05005b611b20204fc67095322f57f88a17689554d8f2f08734896d24129ce275c5c71994c4c71e0edbdbb741df6d5996564c4772e2057aec8a43059242b3fbd4c646fd94fcc24a8a8ed51af8a80c6768e17825a158bd0b9b2ba7514cea32fd6f4f4f0cd618fa78fc15ccca743efa140587d78c78e83b3f7b2d3a371bbebc4e3171600ee3fc7773f6ae399f91d36bab62152b669ebb4a0da6762a8491cc73049ecd232cb7296191d13f8a826f53c06794ab4da0dd1008467434a674b5860b60cf4746bd523457751080b319bf9a0a15f70c6be04c93ff4b5d365533b5500d1c43da7238b16497fcc07b310269ccb61db1c2722921f18a5b49c21476e166cab523e77e523a92d8ee503480fcf2600b74d819bc251031b36ae5914b6e43d3a103e87690dd91efb3129d0c7bf07fe1d15e298b585649fef587f758608e446559ade69d51b37ac1442985b0253878be97e28c1e92d615fe4fca9d6b7b969e97095e32a04f55e095a59dc549f23ad69f891a4ddf40938d64517816347975df1f56cac91ba3472b46f08d5ffe76a34edf9f0251f4a02483f719257476004c312f4718e8ce5e220a874940cddfe4ae7021e54b2602ea4094a9b815f6fb6ada1c91ad67fcc966cf648e0ba94ac7834b216c3c32ef2db750a4c34c1194e100cdc73127e45724aa2bd0b17afa97c57b523bb980f332a8d9528da2a42a8a25e002fb901c6ba5a21b66b7d1ecced6a69f0ba0b79d826aa11e243942c55f9442d5240751a81c10afa32ec5f3aca2889326a52dac99731fe606211199d2123bcb6960f59dd8c9c863139dbfb9e2005f1d0e7c01ade277ecf6fd40a244e17f7ec14518c7dfd34fe092b37cf96db0a8cd000a14c321148f21a1e637a7b02f38a8a4551a7d29aff1ac703518862c0801fe9d495f5e657f0367e70fdfc9629bc603a3515a0905d3e7da31975bf2c99d0b96168ef906bcd00589b8038aa2228d07577400a794a3924d265e7cbae7a750b5487e0ae0397c27f998f23f26b95328e4b69983ac37a55a772f6c',1798901835200);
CREATE TABLE IF NOT EXISTS "spent_ceremonies" (
    "expires_at" INTEGER NOT NULL,
    "id" BLOB NOT NULL,
    CONSTRAINT "PK_spent_ceremonies" PRIMARY KEY ("expires_at", "id")
);
INSERT INTO spent_ceremonies VALUES(1798902134779,X'675ed15d940be453b5707ec0fd635e5e');
INSERT INTO spent_ceremonies VALUES(1798902135001,X'566969e6f6996d124b2637917292b089');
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
INSERT INTO users VALUES(X'01a2d6e7a34b780b988afabf42616610',X'b4d7e499119bf371a44d178b9e8db8378edd99489c1512fe207cd77afd2349a0','ada','ada','ada',NULL,NULL,NULL,0,1798901834571,0,NULL,NULL,0,2);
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
INSERT INTO passkeys VALUES(X'5cd27e051896d5341af5926b1d355df07ef137333748ae314a2b0021700b955f',X'01a2d6e7a34b780b988afabf42616610',NULL,X'a5010203262001215820ef6a5219af39022e3b79048fb655b562c483c57967b92e935f781cfd99721a322258203a1547047ba75dfb582a9e2aaf50c449ec858bbfdf60a9c61a1bc1a94b6f6432',1,'Passkey',X'4fcfd7820575c93390567627ff59d2c7','["usb"]',0,0,0,1798901834815,1798901835011);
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
INSERT INTO sessions VALUES(X'01a2d6e7a43f7b128dd236cac220920f',X'01a2d6e7a34b780b988afabf42616610',X'82c7b36e7b78fe72e1da758b2dd0d380c1dde622de647664fe60922c39ad6b24',X'e40284b880991b8120f624048189abd63417afa7056fca5e1aa8e3a6695d36ef',3,1798901834815,1798901834815,NULL,1798901834815,1801493834815,NULL,'127.0.0.1',X'5cd27e051896d5341af5926b1d355df07ef137333748ae314a2b0021700b955f');
INSERT INTO sessions VALUES(X'01a2d6e7a50371dcb4a56e4c647f7e34',X'01a2d6e7a34b780b988afabf42616610',NULL,X'36ed02b71b20c8270c09e8fcafffe3ec862da3ff8627261092e1e8b63adb88f0',3,1798901835011,1798901835011,NULL,1798901835011,1801493835011,NULL,'127.0.0.1',X'5cd27e051896d5341af5926b1d355df07ef137333748ae314a2b0021700b955f');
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
INSERT INTO apps VALUES('shop','Shop','["https://app.example.org/callback"]',0,'[]',0,'["authorization_code","refresh_token"]','[]','RS256','[]',NULL,NULL,1798901834906);
CREATE TABLE IF NOT EXISTS "app_secrets" (
    "id" BLOB NOT NULL CONSTRAINT "PK_app_secrets" PRIMARY KEY,
    "app_id" TEXT NOT NULL,
    "hash" BLOB NOT NULL,
    "created_at" INTEGER NOT NULL,
    CONSTRAINT "FK_app_secrets_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE
);
INSERT INTO app_secrets VALUES(X'01a2d6e7a49a7ed0b5f8a4b354af0062','shop',X'74ecba4a577e00db635f20a2dcaa6fb8ed7b6b665dfc775d6d000f62cd2bf0b7',1798901834906);
CREATE TABLE IF NOT EXISTS "consents" (
    "user_id" BLOB NOT NULL,
    "app_id" TEXT NOT NULL,
    "scopes" TEXT NOT NULL,
    "granted_at" INTEGER NOT NULL,
    CONSTRAINT "PK_consents" PRIMARY KEY ("user_id", "app_id"),
    CONSTRAINT "FK_consents_apps_app_id" FOREIGN KEY ("app_id") REFERENCES "apps" ("id") ON DELETE CASCADE,
    CONSTRAINT "FK_consents_users_user_id" FOREIGN KEY ("user_id") REFERENCES "users" ("id") ON DELETE CASCADE
);
INSERT INTO consents VALUES(X'01a2d6e7a34b780b988afabf42616610','shop','["openid","profile","email","groups"]',1798901835128);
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
INSERT INTO grants VALUES(X'01a2d6e7a5787af48ea781d94758f459','shop',X'01a2d6e7a34b780b988afabf42616610',X'01a2d6e7a50371dcb4a56e4c647f7e34',0,'["openid","profile","email","groups"]','[]',3,1798901835011,X'c1036f3e21658307eed691632409b33422d4ce7cef023da7602804c917357fdb','https://app.example.org/callback','bLRYBPalK1NsU4_TD3JrHRmfVjgoduNjiXgeScRbcr8',NULL,X'44815ef05ea74b0967d1837bb3ee6fdc0f440312cde7d0f28010cae4772b4d85',X'f77d2fe5415c7e6ad8e325f8e65e9e6c93f54c71fdb67a679e9cdcced9b466d4',1798901835128,1798901835161,1801493835011);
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
