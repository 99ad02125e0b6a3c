using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Withdrawal : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "chose_name",
                table: "users",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "count",
                table: "events",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<DateTime>(
                name: "last_time",
                table: "events",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<Guid>(
                name: "session_id",
                table: "enrollments",
                type: "uuid",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "mailings",
                columns: table => new
                {
                    token_hash = table.Column<byte[]>(type: "bytea", nullable: false),
                    mailbox = table.Column<byte[]>(type: "bytea", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    user_id = table.Column<Guid>(type: "uuid", nullable: true),
                    counts_until = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_mailings", x => x.token_hash);
                    table.ForeignKey(
                        name: "FK_mailings_users_user_id",
                        column: x => x.user_id,
                        principalTable: "users",
                        principalColumn: "id",
                        onDelete: ReferentialAction.SetNull);
                });

            migrationBuilder.CreateIndex(
                name: "IX_mailings_counts_until",
                table: "mailings",
                column: "counts_until");

            migrationBuilder.CreateIndex(
                name: "IX_mailings_mailbox",
                table: "mailings",
                column: "mailbox");

            migrationBuilder.CreateIndex(
                name: "IX_mailings_user_id",
                table: "mailings",
                column: "user_id");

            // As far as the audit trail still tells. A name that is the user's own verified address needs no mark.
            migrationBuilder.Sql("""
                UPDATE users SET chose_name = TRUE
                WHERE username_key <> COALESCE(email_key, '') AND id IN (
                    SELECT user_id FROM events
                    WHERE actor = 'user' AND (type = 'user_created' OR (type = 'user_updated' AND detail = 'username')))
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "mailings");

            migrationBuilder.DropColumn(
                name: "chose_name",
                table: "users");

            migrationBuilder.DropColumn(
                name: "count",
                table: "events");

            migrationBuilder.DropColumn(
                name: "last_time",
                table: "events");

            migrationBuilder.DropColumn(
                name: "session_id",
                table: "enrollments");
        }
    }
}
