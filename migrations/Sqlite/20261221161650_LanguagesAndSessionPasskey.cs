using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PasskeyServer.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class LanguagesAndSessionPasskey : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "languages",
                table: "users",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "passkey_id",
                table: "sessions",
                type: "BLOB",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "languages",
                table: "users");

            migrationBuilder.DropColumn(
                name: "passkey_id",
                table: "sessions");
        }
    }
}
