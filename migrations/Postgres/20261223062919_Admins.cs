using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Admins : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "admin",
                table: "users",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<Guid>(
                name: "actor_id",
                table: "events",
                type: "uuid",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "console_sessions",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    user_id = table.Column<Guid>(type: "uuid", nullable: false),
                    passkey_id = table.Column<byte[]>(type: "bytea", nullable: false),
                    secret_hash = table.Column<byte[]>(type: "bytea", nullable: false),
                    created_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    expires_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_console_sessions", x => x.id);
                    table.ForeignKey(
                        name: "FK_console_sessions_passkeys_passkey_id",
                        column: x => x.passkey_id,
                        principalTable: "passkeys",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                    table.ForeignKey(
                        name: "FK_console_sessions_users_user_id",
                        column: x => x.user_id,
                        principalTable: "users",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "IX_users_admins",
                table: "users",
                column: "username_key",
                filter: "admin");

            migrationBuilder.CreateIndex(
                name: "IX_events_actor_id_id",
                table: "events",
                columns: new[] { "actor_id", "id" },
                filter: "actor_id IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "IX_console_sessions_expires_at",
                table: "console_sessions",
                column: "expires_at");

            migrationBuilder.CreateIndex(
                name: "IX_console_sessions_passkey_id",
                table: "console_sessions",
                column: "passkey_id");

            migrationBuilder.CreateIndex(
                name: "IX_console_sessions_user_id",
                table: "console_sessions",
                column: "user_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "console_sessions");

            migrationBuilder.DropIndex(
                name: "IX_users_admins",
                table: "users");

            migrationBuilder.DropIndex(
                name: "IX_events_actor_id_id",
                table: "events");

            migrationBuilder.DropColumn(
                name: "admin",
                table: "users");

            migrationBuilder.DropColumn(
                name: "actor_id",
                table: "events");
        }
    }
}
