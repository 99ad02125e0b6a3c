using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class WebhookSecrets : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_retries_webhook_id_user_id",
                table: "retries");

            migrationBuilder.AddColumn<int>(
                name: "refused_events",
                table: "webhooks",
                type: "integer",
                nullable: false,
                defaultValue: 0);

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

            migrationBuilder.CreateIndex(
                name: "IX_retries_webhook_id_user_id_event_id",
                table: "retries",
                columns: new[] { "webhook_id", "user_id", "event_id" });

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
            migrationBuilder.Sql("UPDATE webhooks SET old_secret_expires_at = NULL");

            migrationBuilder.DropTable(
                name: "old_webhook_secrets");

            migrationBuilder.DropIndex(
                name: "IX_retries_webhook_id_user_id_event_id",
                table: "retries");

            migrationBuilder.DropColumn(
                name: "refused_events",
                table: "webhooks");

            migrationBuilder.CreateIndex(
                name: "IX_retries_webhook_id_user_id",
                table: "retries",
                columns: new[] { "webhook_id", "user_id" });
        }
    }
}
