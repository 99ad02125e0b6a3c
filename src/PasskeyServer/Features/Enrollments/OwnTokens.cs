using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Enrollments;

/// <summary>The tokens that users make for themselves.</summary>
internal sealed class OwnTokens(EnrollmentStore enrollments)
{
    private const int CodeCount = 10;

    private static readonly TimeSpan s_deviceLinkLifetime = TimeSpan.FromMinutes(10);

    public async Task<Outcome<Enrollment>> LinkDeviceAsync(Guid userId, Call call)
    {
        var token = EnrollmentToken.New(EnrollmentKind.Device, userId, s_deviceLinkLifetime, call);
        return (await enrollments.LinkDeviceAsync(call.Authority, token.Row, token.Record(call))).ToError() is { } error
            ? error
            : new Enrollment(token.Text, token.Url, token.Row.ExpiresAt!.Value);
    }

    public async Task<RecoveryCodeCount> CountRecoveryCodesAsync(Guid userId) => new(await enrollments.CountRecoveryCodesAsync(userId));

    public async Task<Outcome<RecoveryCodes>> ReplaceRecoveryCodesAsync(Guid userId, Call call)
    {
        var codes = Enumerable.Range(0, CodeCount).Select(_ => EnrollmentToken.New(EnrollmentKind.RecoveryCode, userId, null, call))
            .ToList();
        var record = call.Event(EventTypes.RecoveryCodesCreated, userId);
        var result = await enrollments.ReplaceRecoveryCodesAsync(call.Authority, userId, codes.Select(code => code.Row), record);
        return result.ToError() is { } error ? error : new RecoveryCodes(codes.ConvertAll(code => code.Text));
    }
}
