using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Upkeep;

internal static class StorageServices
{
    /// <summary>Comes before any other hosted service that uses the database: they start in the order that they were added.</summary>
    public static IServiceCollection AddStorage(this IServiceCollection services, StorageSettings storage) => services
        .AddSingleton(provider => Database.Create(storage.DataDir, storage.PostgresConnection, provider.GetRequiredService<TimeProvider>()))
        .AddSingleton<RegistrationStore>()
        .AddSingleton<UserStore>()
        .AddSingleton<UserChanges>()
        .AddSingleton(provider =>
        {
            var keys = provider.GetRequiredService<KeyRing>();
            return new ReservedNames(provider.GetRequiredService<Database>(), () => keys.Current.ReservedNamesKey);
        })
        .AddSingleton<RecoveryCodeStore>()
        .AddSingleton<GroupStore>()
        .AddSingleton<ActivityStore>()
        .AddSingleton<CensusStore>()
        .AddSingleton<PasskeyStore>()
        .AddSingleton<SessionStore>()
        .AddSingleton<ConsoleSessionStore>()
        .AddSingleton<EnrollmentStore>()
        .AddSingleton<MailingStore>()
        .AddSingleton<EventStore>()
        .AddSingleton<SweepStore>()
        .AddSingleton<JobFailureStore>()
        .AddSingleton<InterruptedDeletions>()
        .AddSingleton<Sweeper>()
        .AddSingleton<Preparation>()
        .AddSingleton<EarlierInvitations>()
        .AddHostedService(provider => provider.GetRequiredService<Preparation>())
        .AddHostedService(provider => provider.GetRequiredService<EarlierInvitations>())
        .AddHostedService(provider => provider.GetRequiredService<Sweeper>());
}
