using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Provenance : Migration
    {
        private const string ActorWasRevokedLater = """
            EXISTS (SELECT 1 FROM events r
                    WHERE r.user_id = e.actor_id AND r.id > e.id AND r.type || '' IN ('admin_revoked', 'user_disabled', 'user_reset'))
            """;

        private static string LostGrant =>
            $"({LostPasskey("grants")} OR grants.session_id IN (SELECT id FROM sessions WHERE {LostPasskey("sessions")}))";

        private static string LostPasskey(string table) => $"""
            (({table}.passkey_id IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM passkeys p WHERE p.id = {table}.passkey_id AND p.user_id = {table}.user_id))
            OR ({table}.step_up_passkey_id IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM passkeys p WHERE p.id = {table}.step_up_passkey_id AND p.user_id = {table}.user_id)))
            """;

        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_retries_webhook_id_user_id",
                table: "retries");

            migrationBuilder.DropIndex(
                name: "IX_grants_app_id",
                table: "grants");

            migrationBuilder.DropIndex(
                name: "IX_consents_app_id",
                table: "consents");

            migrationBuilder.AddColumn<int>(
                name: "refused_events",
                table: "webhooks",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<byte[]>(
                name: "step_up_passkey_id",
                table: "sessions",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "passkey_id",
                table: "grants",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "step_up_passkey_id",
                table: "grants",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<Guid>(
                name: "admin_id",
                table: "enrollments",
                type: "uuid",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "admin_key_mac",
                table: "enrollments",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "passkey_id",
                table: "enrollments",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "step_up_passkey_id",
                table: "enrollments",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<Guid>(
                name: "session_id",
                table: "console_sessions",
                type: "uuid",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "authors",
                columns: table => new
                {
                    admin_id = table.Column<Guid>(type: "uuid", nullable: false),
                    subject_id = table.Column<Guid>(type: "uuid", nullable: false),
                    needs_review = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_authors", x => new { x.admin_id, x.subject_id });
                });

            migrationBuilder.CreateTable(
                name: "deleted_apps",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    backchannel_logout_uri = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    id_token_alg = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_deleted_apps", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "deletions",
                columns: table => new
                {
                    hash = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_deletions", x => x.hash);
                });

            migrationBuilder.CreateTable(
                name: "narrowed_apps",
                columns: table => new
                {
                    app_id = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_narrowed_apps", x => x.app_id);
                    table.ForeignKey(
                        name: "FK_narrowed_apps_apps_app_id",
                        column: x => x.app_id,
                        principalTable: "apps",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "old_webhook_secrets",
                columns: table => new
                {
                    webhook_id = table.Column<Guid>(type: "uuid", nullable: false),
                    secret = table.Column<byte[]>(type: "bytea", nullable: false),
                    expires_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_old_webhook_secrets", x => new { x.webhook_id, x.secret });
                    table.ForeignKey(
                        name: "FK_old_webhook_secrets_webhooks_webhook_id",
                        column: x => x.webhook_id,
                        principalTable: "webhooks",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "pending_deletions",
                columns: table => new
                {
                    kind = table.Column<int>(type: "integer", nullable: false),
                    subject = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_pending_deletions", x => new { x.kind, x.subject });
                });

            migrationBuilder.CreateTable(
                name: "replaced_sessions",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    session_id = table.Column<Guid>(type: "uuid", nullable: false),
                    secret_hash = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_replaced_sessions", x => x.id);
                    table.ForeignKey(
                        name: "FK_replaced_sessions_sessions_session_id",
                        column: x => x.session_id,
                        principalTable: "sessions",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "reserved_names",
                columns: table => new
                {
                    hash = table.Column<byte[]>(type: "bytea", nullable: false),
                    user_id = table.Column<Guid>(type: "uuid", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_reserved_names", x => x.hash);
                });

            migrationBuilder.CreateIndex(
                name: "IX_retries_webhook_id_user_id_event_id",
                table: "retries",
                columns: new[] { "webhook_id", "user_id", "event_id" });

            migrationBuilder.CreateIndex(
                name: "IX_logouts_app_id_user_id",
                table: "logouts",
                columns: new[] { "app_id", "user_id" },
                filter: "session_id IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_grants_app_id_user_id",
                table: "grants",
                columns: new[] { "app_id", "user_id" });

            migrationBuilder.CreateIndex(
                name: "IX_enrollments_admin_id",
                table: "enrollments",
                column: "admin_id",
                filter: "admin_id IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_consents_app_id_user_id",
                table: "consents",
                columns: new[] { "app_id", "user_id" });

            migrationBuilder.CreateIndex(
                name: "IX_replaced_sessions_session_id",
                table: "replaced_sessions",
                column: "session_id");

            // A grant's passkey is its session's. For a session that has ended, the audit trail may still have the sign-in.
            migrationBuilder.Sql("""
                UPDATE grants SET passkey_id = coalesce(
                    (SELECT s.passkey_id FROM sessions s WHERE s.id = grants.session_id),
                    (SELECT e.passkey_id FROM events e
                     WHERE grants.offline AND e.user_id = grants.user_id AND e.time = grants.authenticated_at
                       AND e.type || '' IN ('signed_in', 'passkey_added') LIMIT 1));
                """);

            // It has the latest step-up too.
            migrationBuilder.Sql("""
                UPDATE grants SET step_up_passkey_id = (
                    SELECT e.passkey_id FROM events e
                    WHERE e.user_id = grants.user_id AND e.time = grants.authenticated_at AND e.type || '' = 'confirmed' LIMIT 1)
                WHERE offline;
                UPDATE sessions SET step_up_passkey_id = (
                    SELECT e.passkey_id FROM events e
                    WHERE e.user_id = sessions.user_id AND e.time = sessions.authenticated_at AND e.type || '' = 'confirmed' LIMIT 1)
                WHERE authenticated_at > created_at;
                """);

            // Removing a passkey used to leave its sessions and grants. They end now, and their apps are told.
            migrationBuilder.Sql($"""
                INSERT INTO logouts (sid, app_id, user_id, tries)
                SELECT DISTINCT grants.session_id, grants.app_id, grants.user_id, 0 FROM grants JOIN apps a ON a.id = grants.app_id
                WHERE grants.offline AND grants.family_hash IS NOT NULL AND a.backchannel_logout_uri IS NOT NULL AND {LostGrant}
                  AND NOT EXISTS (SELECT 1 FROM logouts l WHERE l.session_id = grants.session_id AND l.app_id = grants.app_id)
                ON CONFLICT DO NOTHING;
                DELETE FROM grants WHERE {LostGrant};
                DELETE FROM sessions WHERE {LostPasskey("sessions")};
                """);

            // The audit trail says who made an invitation: an admin, or some admin key. With no record, it may have been any admin.
            // Those of an admin who has been revoked since then end now.
            migrationBuilder.Sql("""
                UPDATE enrollments SET admin_id = (
                    SELECT e.actor_id FROM events e
                    WHERE e.user_id = enrollments.user_id AND e.time = enrollments.created_at AND e.type || '' = 'enrollment_created'
                    ORDER BY e.actor_id IS NULL LIMIT 1)
                WHERE kind = 1;
                DELETE FROM enrollments WHERE admin_id IS NOT NULL AND (
                    NOT EXISTS (SELECT 1 FROM users u WHERE u.id = enrollments.admin_id AND u.admin AND NOT u.disabled)
                    OR EXISTS (
                        SELECT 1 FROM events r WHERE r.user_id = enrollments.admin_id AND r.time > enrollments.created_at AND (
                            r.type || '' IN ('admin_revoked', 'user_disabled', 'user_reset')
                            OR (r.type || '' = 'session_revoked' AND r.detail = 'all')
                            OR (r.type || '' = 'passkey_removed' AND EXISTS (
                                SELECT 1 FROM events c WHERE c.user_id = r.user_id AND c.type || '' = 'console_signed_in'
                                  AND c.passkey_id = r.passkey_id AND c.time <= enrollments.created_at)))));
                UPDATE enrollments SET admin_id = 'ffffffff-ffff-ffff-ffff-ffffffffffff' WHERE kind = 1 AND admin_id IS NULL AND EXISTS (
                    SELECT 1 FROM events e
                    WHERE e.user_id = enrollments.user_id AND e.time = enrollments.created_at AND e.type || '' = 'enrollment_created'
                      AND e.actor = 'admin');
                UPDATE enrollments SET admin_id = '00000000-0000-0000-0000-000000000000' WHERE kind = 1 AND NOT EXISTS (
                    SELECT 1 FROM events e
                    WHERE e.user_id = enrollments.user_id AND e.time = enrollments.created_at AND e.type || '' = 'enrollment_created');
                """);

            // It also says who made each app's secret, and who has changed each webhook since its secret was last rotated.
            migrationBuilder.Sql($"""
                INSERT INTO authors (admin_id, subject_id, needs_review)
                SELECT e.actor_id, s.id, {ActorWasRevokedLater}
                FROM events e JOIN app_secrets s ON s.app_id = e.detail AND s.created_at = e.time
                WHERE e.type IN ('app_created', 'app_updated', 'app_secret_added') AND e.actor_id IS NOT NULL
                UNION
                SELECT e.actor_id, w.id, {ActorWasRevokedLater}
                FROM events e JOIN webhooks w ON e.detail = w.id::text
                WHERE e.type IN ('webhook_created', 'webhook_updated', 'webhook_secret_rotated') AND e.actor_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM events r WHERE r.type = 'webhook_secret_rotated' AND r.detail = e.detail AND r.id > e.id)
                ORDER BY 3 DESC
                ON CONFLICT DO NOTHING;
                UPDATE authors SET needs_review = TRUE
                WHERE NOT EXISTS (SELECT 1 FROM users u WHERE u.id = authors.admin_id AND u.admin AND NOT u.disabled);
                """);

            // An instance of release 1.0 that ran beside a newer one changed accounts and left their states as they were.
            migrationBuilder.Sql("""
                UPDATE users SET state = fresh.state FROM (
                    SELECT id, CASE
                        WHEN disabled THEN 4
                        WHEN NOT EXISTS (SELECT 1 FROM passkeys WHERE user_id = u.id) THEN 1
                        WHEN (SELECT sum(CASE WHEN backup_eligible = FALSE THEN 1 ELSE 2 END) FROM passkeys WHERE user_id = u.id) > 1 THEN 0
                        WHEN EXISTS (SELECT 1 FROM enrollments WHERE user_id = u.id AND kind = 3) THEN 0
                        WHEN email IS NULL OR admin THEN 2
                        ELSE 3
                    END AS state FROM users u) AS fresh
                WHERE fresh.id = users.id AND fresh.state <> users.state;
                """);

            // The column old_secret stays, empty and unused: to drop it, EF Core would rebuild the table on SQLite.
            migrationBuilder.Sql("""
                INSERT INTO old_webhook_secrets (webhook_id, secret, expires_at)
                SELECT id, old_secret, old_secret_expires_at FROM webhooks WHERE old_secret IS NOT NULL AND old_secret_expires_at IS NOT NULL
                """);
            migrationBuilder.Sql("UPDATE webhooks SET old_secret = NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "authors");

            migrationBuilder.DropTable(
                name: "deleted_apps");

            migrationBuilder.DropTable(
                name: "deletions");

            migrationBuilder.DropTable(
                name: "narrowed_apps");

            migrationBuilder.DropTable(
                name: "old_webhook_secrets");

            migrationBuilder.DropTable(
                name: "pending_deletions");

            migrationBuilder.DropTable(
                name: "replaced_sessions");

            migrationBuilder.DropTable(
                name: "reserved_names");

            migrationBuilder.DropIndex(
                name: "IX_retries_webhook_id_user_id_event_id",
                table: "retries");

            migrationBuilder.DropIndex(
                name: "IX_logouts_app_id_user_id",
                table: "logouts");

            migrationBuilder.DropIndex(
                name: "IX_grants_app_id_user_id",
                table: "grants");

            migrationBuilder.DropIndex(
                name: "IX_enrollments_admin_id",
                table: "enrollments");

            migrationBuilder.DropIndex(
                name: "IX_consents_app_id_user_id",
                table: "consents");

            migrationBuilder.DropColumn(
                name: "refused_events",
                table: "webhooks");

            migrationBuilder.DropColumn(
                name: "step_up_passkey_id",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "passkey_id",
                table: "grants");

            migrationBuilder.DropColumn(
                name: "step_up_passkey_id",
                table: "grants");

            migrationBuilder.DropColumn(
                name: "admin_id",
                table: "enrollments");

            migrationBuilder.DropColumn(
                name: "admin_key_mac",
                table: "enrollments");

            migrationBuilder.DropColumn(
                name: "passkey_id",
                table: "enrollments");

            migrationBuilder.DropColumn(
                name: "step_up_passkey_id",
                table: "enrollments");

            migrationBuilder.DropColumn(
                name: "session_id",
                table: "console_sessions");

            migrationBuilder.CreateIndex(
                name: "IX_retries_webhook_id_user_id",
                table: "retries",
                columns: new[] { "webhook_id", "user_id" });

            migrationBuilder.CreateIndex(
                name: "IX_grants_app_id",
                table: "grants",
                column: "app_id");

            migrationBuilder.CreateIndex(
                name: "IX_consents_app_id",
                table: "consents",
                column: "app_id");
        }
    }
}
