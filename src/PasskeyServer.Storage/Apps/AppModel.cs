using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The keys and indexes of the apps' tables. Whatever an app or a user holds goes when they do.</summary>
internal static class AppModel
{
    public static void AddTo(ModelBuilder model)
    {
        model.Entity<AppRow>().HasMany(a => a.Secrets).WithOne().HasForeignKey(s => s.AppId);
        model.Entity<AppSecretRow>().Property(s => s.Id).ValueGeneratedNever();

        var refusals = model.Entity<AppRefusalRow>();
        refusals.HasKey(r => new { r.AppId, r.Endpoint, r.Error, r.Cause });
        refusals.HasOne<AppRow>().WithMany().HasForeignKey(r => r.AppId);

        var consents = model.Entity<ConsentRow>();
        consents.HasKey(c => new { c.UserId, c.AppId });
        consents.HasOne<UserRow>().WithMany().HasForeignKey(c => c.UserId);
        consents.HasOne<AppRow>().WithMany().HasForeignKey(c => c.AppId);
        consents.HasIndex(c => new { c.AppId, c.UserId });

        var grants = model.Entity<GrantRow>();
        grants.Property(g => g.Id).ValueGeneratedNever();
        grants.HasOne<UserRow>().WithMany().HasForeignKey(g => g.UserId);
        grants.HasOne<AppRow>().WithMany().HasForeignKey(g => g.AppId);
        grants.HasIndex(g => new { g.UserId, g.AppId });
        grants.HasIndex(g => new { g.AppId, g.UserId });
        grants.HasIndex(g => g.ExpiresAt);

        var narrowed = model.Entity<NarrowedAppRow>();
        narrowed.HasKey(n => n.AppId);
        narrowed.HasOne<AppRow>().WithMany().HasForeignKey(n => n.AppId);

        var pushed = model.Entity<PushedRequestRow>();
        pushed.HasKey(p => p.Hash);
        pushed.HasOne<AppRow>().WithMany().HasForeignKey(p => p.AppId);
        pushed.HasIndex(p => new { p.AppId, p.ExpiresAt });
        pushed.HasIndex(p => p.ExpiresAt);

        var devices = model.Entity<DeviceRequestRow>();
        devices.Property(d => d.Id).ValueGeneratedNever();
        devices.HasOne<AppRow>().WithMany().HasForeignKey(d => d.AppId);
        devices.HasIndex(d => d.UserCodeHash).IsUnique();
        devices.HasIndex(d => new { d.AppId, d.ExpiresAt });
        devices.HasIndex(d => d.ExpiresAt);
    }
}
