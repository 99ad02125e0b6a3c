using System.Text.Json;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The model that both databases share. Its keys and unique indexes decide every race.</summary>
internal abstract class PasskeyDb(DbContextOptions options) : DbContext(options)
{
    public DbSet<UserRow> Users => Set<UserRow>();

    public DbSet<GroupRow> Groups => Set<GroupRow>();

    public DbSet<MembershipRow> Memberships => Set<MembershipRow>();

    public DbSet<PasskeyRow> Passkeys => Set<PasskeyRow>();

    public DbSet<SessionRow> Sessions => Set<SessionRow>();

    public DbSet<ReplacedSessionRow> ReplacedSessions => Set<ReplacedSessionRow>();

    public DbSet<ConsoleSessionRow> ConsoleSessions => Set<ConsoleSessionRow>();

    public DbSet<EnrollmentRow> Enrollments => Set<EnrollmentRow>();

    public DbSet<MailingRow> Mailings => Set<MailingRow>();

    public DbSet<EventRow> Events => Set<EventRow>();

    public DbSet<SpentCeremonyRow> SpentCeremonies => Set<SpentCeremonyRow>();

    public DbSet<AppRow> Apps => Set<AppRow>();

    public DbSet<NarrowedAppRow> NarrowedApps => Set<NarrowedAppRow>();

    public DbSet<DeletedAppRow> DeletedApps => Set<DeletedAppRow>();

    public DbSet<AppSecretRow> AppSecrets => Set<AppSecretRow>();

    public DbSet<AppRefusalRow> AppRefusals => Set<AppRefusalRow>();

    public DbSet<ConsentRow> Consents => Set<ConsentRow>();

    public DbSet<GrantRow> Grants => Set<GrantRow>();

    public DbSet<PushedRequestRow> PushedRequests => Set<PushedRequestRow>();

    public DbSet<DeviceRequestRow> DeviceRequests => Set<DeviceRequestRow>();

    public DbSet<WebhookRow> Webhooks => Set<WebhookRow>();

    public DbSet<OldWebhookSecretRow> OldWebhookSecrets => Set<OldWebhookSecretRow>();

    public DbSet<RetryRow> Retries => Set<RetryRow>();

    public DbSet<FarewellRow> Farewells => Set<FarewellRow>();

    public DbSet<LogoutRow> Logouts => Set<LogoutRow>();

    public DbSet<AuthorRow> Authors => Set<AuthorRow>();

    public DbSet<ReservedNameRow> ReservedNames => Set<ReservedNameRow>();

    public DbSet<DeletionRow> Deletions => Set<DeletionRow>();

    public DbSet<PendingDeletionRow> PendingDeletions => Set<PendingDeletionRow>();

    public DbSet<KeyRow> Keys => Set<KeyRow>();

    public DbSet<FactRow> Facts => Set<FactRow>();

    /// <summary>Runs plain SQL inside this context's transaction, so that a rule stands once. A refusal must end the write.</summary>
    public abstract Task<WriteResult> RunAsync(params IReadOnlyList<Sql> steps);

    /// <summary>Saves what is pending; false if a key or a unique index refuses it. The transaction is then of no more use.</summary>
    public async Task<bool> TrySaveAsync()
    {
        try
        {
            await SaveChangesAsync();
            return true;
        }
        catch (DbUpdateException e) when (IsUniqueViolation(e.InnerException))
        {
            return false;
        }
    }

    public Task<bool> TryInsertAsync(object row)
    {
        Add(row);
        return TrySaveAsync();
    }

    /// <summary>Makes this transaction fail soon if it meets a lock, so that in a deadlock it is never a user's that fails.</summary>
    public virtual Task GiveWayAsync() => Task.CompletedTask;

    /// <summary>Names the open transactions that may hold an event's id. None where ids commit in order.</summary>
    public virtual Task<List<string>> ListEventWritersAsync() => Task.FromResult<List<string>>([]);

    /// <summary>The recent ids that an open transaction may yet commit. None where ids commit in order.</summary>
    public virtual Task<List<long>> ListMissingEventIdsAsync(long below) => Task.FromResult<List<long>>([]);

    protected abstract bool IsUniqueViolation(Exception? exception);

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        var users = modelBuilder.Entity<UserRow>();
        users.Property(u => u.Id).ValueGeneratedNever();
        users.HasIndex(u => u.Handle).IsUnique();
        users.HasIndex(u => u.UsernameKey).IsUnique();
        users.HasIndex(u => u.ExternalId).IsUnique();
        users.HasIndex(u => u.EmailKey).IsUnique();
        users.Property(u => u.ChoseName).HasDefaultValue(false);
        users.Property(u => u.Admin).HasDefaultValue(false);
        users.HasIndex(u => u.UsernameKey, "IX_users_admins").HasFilter("admin");
        users.Property(u => u.State).HasDefaultValue(AccountState.Active).ValueGeneratedNever();
        users.HasIndex(u => new { u.State, u.UsernameKey });
        users.HasMany(u => u.Memberships).WithOne().HasForeignKey(m => m.UserId);
        users.Navigation(u => u.Memberships).AutoInclude();
        users.Ignore(u => u.Groups);

        var groups = modelBuilder.Entity<GroupRow>();
        groups.HasKey(g => g.Name);
        groups.HasIndex(g => g.NameKey).IsUnique();
        groups.HasMany<MembershipRow>().WithOne().HasForeignKey(m => m.GroupName);
        modelBuilder.Entity<MembershipRow>().HasKey(m => new { m.UserId, m.GroupName });

        var passkeys = modelBuilder.Entity<PasskeyRow>();
        passkeys.HasOne<UserRow>().WithMany().HasForeignKey(p => p.UserId);

        var sessions = modelBuilder.Entity<SessionRow>();
        sessions.Property(s => s.Id).ValueGeneratedNever();
        sessions.HasOne<UserRow>().WithMany().HasForeignKey(s => s.UserId);
        sessions.HasIndex(s => new { s.UserId, s.Id });
        sessions.HasIndex(s => s.ExpiresAt);

        var replaced = modelBuilder.Entity<ReplacedSessionRow>();
        replaced.Property(r => r.Id).ValueGeneratedNever();
        replaced.HasOne<SessionRow>().WithMany().HasForeignKey(r => r.SessionId);

        var consoleSessions = modelBuilder.Entity<ConsoleSessionRow>();
        consoleSessions.Property(s => s.Id).ValueGeneratedNever();
        consoleSessions.HasOne<UserRow>().WithMany().HasForeignKey(s => s.UserId);
        consoleSessions.HasOne<PasskeyRow>().WithMany().HasForeignKey(s => s.PasskeyId);
        consoleSessions.HasIndex(s => s.ExpiresAt);

        var enrollments = modelBuilder.Entity<EnrollmentRow>();
        enrollments.HasKey(e => e.Hash);
        enrollments.HasOne<UserRow>().WithMany().HasForeignKey(e => e.UserId).OnDelete(DeleteBehavior.Cascade);
        enrollments.HasIndex(e => e.ExpiresAt).HasFilter("expires_at IS NOT NULL");
        enrollments.HasIndex(e => e.EmailKey).HasFilter("email_key IS NOT NULL");
        enrollments.HasIndex(e => e.AdminId).HasFilter("admin_id IS NOT NULL");

        var mailings = modelBuilder.Entity<MailingRow>();
        mailings.HasKey(m => m.TokenHash);
        mailings.HasOne<UserRow>().WithMany().HasForeignKey(m => m.UserId).OnDelete(DeleteBehavior.SetNull);
        mailings.HasIndex(m => m.Mailbox);
        mailings.HasIndex(m => m.CountsUntil);

        var events = modelBuilder.Entity<EventRow>();
        events.HasIndex(e => new { e.UserId, e.Id });
        events.HasIndex(e => new { e.Type, e.Id });
        events.HasIndex(e => new { e.ActorId, e.Id }).HasFilter("actor_id IS NOT NULL");
        events.HasIndex(e => e.Id, "IX_events_refused").HasFilter($"outcome <> '{EventRow.Success}'");

        modelBuilder.Entity<SpentCeremonyRow>().HasKey(c => new { c.ExpiresAt, c.Id });
        modelBuilder.Entity<AuthorRow>().HasKey(a => new { a.AdminId, a.SubjectId });
        modelBuilder.Entity<ReservedNameRow>().HasKey(n => n.Hash);
        modelBuilder.Entity<DeletionRow>().HasKey(d => d.Hash);
        modelBuilder.Entity<PendingDeletionRow>().HasKey(d => new { d.Kind, d.Subject });
        modelBuilder.Entity<FactRow>().HasKey(f => f.Name);
        AppModel.AddTo(modelBuilder);
        DeliveryModel.AddTo(modelBuilder);

        foreach (var entity in modelBuilder.Model.GetEntityTypes())
        {
            entity.SetTableName(SnakeCase(entity.GetTableName()!));
            foreach (var property in entity.GetProperties())
            {
                property.SetColumnName(SnakeCase(property.Name));
            }
        }
    }

    private static string SnakeCase(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}
