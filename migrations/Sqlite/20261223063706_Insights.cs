using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class Insights : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<int>(
                name: "state",
                table: "users",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.CreateTable(
                name: "app_refusals",
                columns: table => new
                {
                    app_id = table.Column<string>(type: "TEXT", nullable: false),
                    endpoint = table.Column<string>(type: "TEXT", nullable: false),
                    error = table.Column<string>(type: "TEXT", nullable: false),
                    cause = table.Column<string>(type: "TEXT", nullable: false),
                    time = table.Column<long>(type: "INTEGER", nullable: false),
                    count = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_app_refusals", x => new { x.app_id, x.endpoint, x.error, x.cause });
                    table.ForeignKey(
                        name: "FK_app_refusals_apps_app_id",
                        column: x => x.app_id,
                        principalTable: "apps",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.Sql("""
                UPDATE users SET state = CASE
                    WHEN disabled THEN 4
                    WHEN NOT EXISTS (SELECT 1 FROM passkeys WHERE user_id = users.id) THEN 1
                    WHEN EXISTS (SELECT 1 FROM enrollments WHERE user_id = users.id AND kind = 3) THEN 0
                    WHEN email IS NULL OR admin THEN 2
                    ELSE 3
                END
                WHERE disabled
                   OR coalesce((SELECT sum(CASE WHEN backup_eligible = FALSE THEN 1 ELSE 2 END) FROM passkeys WHERE user_id = users.id), 0) < 2
                """);

            migrationBuilder.CreateIndex(
                name: "IX_users_state_username_key",
                table: "users",
                columns: new[] { "state", "username_key" });

            migrationBuilder.CreateIndex(
                name: "IX_events_refused",
                table: "events",
                column: "id",
                filter: "outcome <> 'success'");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "app_refusals");

            migrationBuilder.DropIndex(
                name: "IX_users_state_username_key",
                table: "users");

            migrationBuilder.DropIndex(
                name: "IX_events_refused",
                table: "events");

            migrationBuilder.DropColumn(
                name: "state",
                table: "users");
        }
    }
}
