using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Enrollments;

/// <summary>The tokens that users make for themselves.</summary>
internal sealed class OwnTokens(EnrollmentStore enrollments, RecoveryCodeStore codes)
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

    public async Task<RecoveryCodeCount> CountRecoveryCodesAsync(Guid userId)
    {
        var remaining = await codes.CountAsync(userId);
        return new(remaining) { Revoked = remaining == 0 && await codes.WereRevokedAsync(userId) ? true : null };
    }

    public async Task<Outcome<RecoveryCodes>> ReplaceRecoveryCodesAsync(Guid userId, bool pending, Call call)
    {
        var kind = pending ? EnrollmentKind.PendingRecoveryCode : EnrollmentKind.RecoveryCode;
        var made = Enumerable.Range(0, CodeCount).Select(_ => EnrollmentToken.New(kind, userId, lifetime: null, call)).ToList();
        var record = call.Event(EventTypes.RecoveryCodesCreated, userId);
        return (await codes.ReplaceAsync(call.Authority, userId, made.ConvertAll(code => code.Row), record)).ToError() is { } error
            ? error
            : new RecoveryCodes(made.ConvertAll(code => code.Text)) { Pending = pending ? true : null };
    }

    public async Task<ApiError?> ConfirmRecoveryCodesAsync(Guid userId, string code, Call call) =>
        (await codes.ConfirmAsync(call.Authority, userId, EnrollmentToken.HashOf(code))).ToError();
}
