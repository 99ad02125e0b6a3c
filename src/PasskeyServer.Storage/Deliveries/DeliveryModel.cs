using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The keys and indexes of what waits to be sent to other systems.</summary>
internal static class DeliveryModel
{
    public static void AddTo(ModelBuilder model)
    {
        model.Entity<WebhookRow>().Property(w => w.Id).ValueGeneratedNever();

        var oldSecrets = model.Entity<OldWebhookSecretRow>();
        oldSecrets.HasKey(s => new { s.WebhookId, s.Secret });
        oldSecrets.HasOne<WebhookRow>().WithMany().HasForeignKey(s => s.WebhookId);

        var retries = model.Entity<RetryRow>();
        retries.HasKey(r => new { r.WebhookId, r.EventId });
        retries.HasOne<WebhookRow>().WithMany().HasForeignKey(r => r.WebhookId);
        retries.HasIndex(r => new { r.WebhookId, r.UserId, r.EventId });
        retries.HasIndex(r => new { r.WebhookId, r.NextTryAt });

        var farewells = model.Entity<FarewellRow>();
        farewells.HasKey(f => f.UserId);
        farewells.Property(f => f.UserId).ValueGeneratedNever();

        var logouts = model.Entity<LogoutRow>();
        logouts.HasKey(l => new { l.Sid, l.AppId });
        logouts.HasOne<SessionRow>().WithMany().HasForeignKey(l => l.SessionId).OnDelete(DeleteBehavior.SetNull);
        logouts.HasIndex(l => new { l.SessionId, l.AppId, l.NextTryAt });
        logouts.HasIndex(l => new { l.AppId, l.UserId }).HasFilter("session_id IS NOT NULL");
    }
}
