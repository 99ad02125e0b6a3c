// Passkey sign-in as a user of ASP.NET Core Identity would write it: SignInManager, its cookies, and the EF Core store.
using System.Text.Json;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using SignIns = Microsoft.AspNetCore.Identity.SignInManager<Microsoft.AspNetCore.Identity.IdentityUser>;

var builder = WebApplication.CreateBuilder(args);
// By default every SQL statement is logged, which nobody would keep in production.
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.AddDataProtection().PersistKeysToFileSystem(new DirectoryInfo("keys"));
builder.Services.AddAuthentication(IdentityConstants.ApplicationScheme).AddIdentityCookies();

// EF Core makes a SQLite database in WAL mode, and SQLite waits for the disk at each commit by default.
var postgres = builder.Configuration.GetConnectionString("Postgres");
builder.Services.AddDbContext<AppDb>(db => _ = postgres is null ? db.UseSqlite("Data Source=identity.db") : db.UseNpgsql(postgres));
builder.Services
    .AddIdentityCore<IdentityUser>(identity => identity.Stores.SchemaVersion = IdentitySchemaVersions.Version3)
    .AddEntityFrameworkStores<AppDb>()
    .AddSignInManager();

var app = builder.Build();
await using (var scope = app.Services.CreateAsyncScope())
{
    await scope.ServiceProvider.GetRequiredService<AppDb>().Database.EnsureCreatedAsync();
}

app.MapGet("/health/ready", () => "ok");

app.MapPost("/v1/register/challenge", async (Named request, SignIns signIns) =>
{
    if (request.Username is not { } name || await signIns.UserManager.FindByNameAsync(name) is not null)
    {
        return Results.Conflict();
    }

    var applicant = new PasskeyUserEntity { Id = Guid.NewGuid().ToString(), Name = name, DisplayName = name };
    return Results.Content(await signIns.MakePasskeyCreationOptionsAsync(applicant), "application/json");
});

app.MapPost("/v1/register/verify", async (JsonElement credential, SignIns signIns) =>
{
    var attestation = await signIns.PerformPasskeyAttestationAsync(credential.GetRawText());
    if (!attestation.Succeeded)
    {
        return Results.BadRequest(attestation.Failure.Message);
    }

    var (users, user) = (signIns.UserManager, new IdentityUser(attestation.UserEntity.Name) { Id = attestation.UserEntity.Id });
    if (!(await users.CreateAsync(user)).Succeeded || !(await users.AddOrUpdatePasskeyAsync(user, attestation.Passkey)).Succeeded)
    {
        return Results.Conflict();
    }

    await signIns.SignInAsync(user, isPersistent: false);
    return Results.Created();
});

app.MapPost("/v1/login/challenge", async (Named request, SignIns signIns) =>
{
    var user = request.Username is null ? null : await signIns.UserManager.FindByNameAsync(request.Username);
    return Results.Content(await signIns.MakePasskeyRequestOptionsAsync(user), "application/json");
});

// This call also stores the new counter.
app.MapPost("/v1/login/verify", async (JsonElement credential, SignIns signIns) =>
    (await signIns.PasskeySignInAsync(credential.GetRawText())).Succeeded ? Results.Ok() : Results.Unauthorized());

await app.RunAsync();

internal sealed record Named(string? Username);

internal sealed class AppDb(DbContextOptions<AppDb> options) : IdentityDbContext(options);
