using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class Provenance : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_grants_app_id",
                table: "grants");

            migrationBuilder.DropIndex(
                name: "IX_consents_app_id",
                table: "consents");

            migrationBuilder.AddColumn<byte[]>(
                name: "step_up_passkey_id",
                table: "sessions",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "passkey_id",
                table: "grants",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "admin_id",
                table: "enrollments",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "admin_key_mac",
                table: "enrollments",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "passkey_id",
                table: "enrollments",
                type: "BLOB",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "step_up_passkey_id",
                table: "enrollments",
                type: "BLOB",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "authors",
                columns: table => new
                {
                    admin_id = table.Column<byte[]>(type: "BLOB", nullable: false),
                    subject_id = table.Column<byte[]>(type: "BLOB", nullable: false),
                    needs_review = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_authors", x => new { x.admin_id, x.subject_id });
                });

            migrationBuilder.CreateTable(
                name: "deleted_apps",
                columns: table => new
                {
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    backchannel_logout_uri = table.Column<string>(type: "TEXT", nullable: false),
                    id_token_alg = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_deleted_apps", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "deletions",
                columns: table => new
                {
                    hash = table.Column<byte[]>(type: "BLOB", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_deletions", x => x.hash);
                });

            migrationBuilder.CreateTable(
                name: "narrowed_apps",
                columns: table => new
                {
                    app_id = table.Column<string>(type: "TEXT", nullable: false)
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
                name: "replaced_sessions",
                columns: table => new
                {
                    id = table.Column<byte[]>(type: "BLOB", nullable: false),
                    session_id = table.Column<byte[]>(type: "BLOB", nullable: false)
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
                    hash = table.Column<byte[]>(type: "BLOB", nullable: false),
                    user_id = table.Column<byte[]>(type: "BLOB", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_reserved_names", x => x.hash);
                });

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

            // Removing a passkey used to leave its sessions and grants. They end now, and their apps are told.
            migrationBuilder.Sql("""
                INSERT INTO logouts (sid, app_id, user_id, tries)
                SELECT DISTINCT g.session_id, g.app_id, g.user_id, 0 FROM grants g JOIN apps a ON a.id = g.app_id
                WHERE g.offline AND g.family_hash IS NOT NULL AND a.backchannel_logout_uri IS NOT NULL AND g.passkey_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM passkeys p WHERE p.id = g.passkey_id AND p.user_id = g.user_id)
                  AND NOT EXISTS (SELECT 1 FROM logouts l WHERE l.session_id = g.session_id AND l.app_id = g.app_id)
                ON CONFLICT DO NOTHING;
                DELETE FROM grants WHERE passkey_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM passkeys p WHERE p.id = grants.passkey_id AND p.user_id = grants.user_id);
                DELETE FROM sessions WHERE passkey_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM passkeys p WHERE p.id = sessions.passkey_id AND p.user_id = sessions.user_id);
                """);

            // The audit trail says which admin made an invitation. With no record, it may have been any. A former admin's end now.
            migrationBuilder.Sql("""
                UPDATE enrollments SET admin_id = (
                    SELECT e.actor_id FROM events e
                    WHERE e.user_id = enrollments.user_id AND e.time = enrollments.created_at AND e.type || '' = 'enrollment_created'
                    ORDER BY e.actor_id IS NULL LIMIT 1)
                WHERE kind = 1;
                DELETE FROM enrollments WHERE admin_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM users u WHERE u.id = enrollments.admin_id AND u.admin AND NOT u.disabled);
                UPDATE enrollments SET admin_id = zeroblob(16) WHERE kind = 1 AND NOT EXISTS (
                    SELECT 1 FROM events e
                    WHERE e.user_id = enrollments.user_id AND e.time = enrollments.created_at AND e.type || '' = 'enrollment_created');
                """);

            // It also says who made each app's secret, and who has changed each webhook since its secret was last rotated.
            migrationBuilder.Sql("""
                INSERT INTO authors (admin_id, subject_id, needs_review)
                SELECT e.actor_id, s.id, FALSE FROM events e JOIN app_secrets s ON s.app_id = e.detail AND s.created_at = e.time
                WHERE e.type IN ('app_created', 'app_updated', 'app_secret_added') AND e.actor_id IS NOT NULL
                UNION
                SELECT e.actor_id, w.id, FALSE FROM events e JOIN webhooks w ON replace(e.detail, '-', '') = lower(hex(w.id))
                WHERE e.type IN ('webhook_created', 'webhook_updated', 'webhook_secret_rotated') AND e.actor_id IS NOT NULL
                  AND NOT EXISTS (SELECT 1 FROM events r WHERE r.type = 'webhook_secret_rotated' AND r.detail = e.detail AND r.id > e.id);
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
                name: "replaced_sessions");

            migrationBuilder.DropTable(
                name: "reserved_names");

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
                name: "step_up_passkey_id",
                table: "sessions");

            migrationBuilder.DropColumn(
                name: "passkey_id",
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
