using System.Diagnostics;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Ceremonies;

/// <summary>A passkey whose signature held, and the use to record.</summary>
internal sealed record CheckedPasskey(UserRow Owner, PasskeyRow Passkey, PasskeyUse Use, Proof Proof, string Origin);

/// <summary>Judges an assertion against the stored passkey, for a sign-in or a confirmation.</summary>
internal sealed class PasskeyCheck(Database database, EventStore events, CeremonySeal seal, CeremonyOptions options, Decoys decoys)
{
    private static readonly ApiError s_otherUser = new(
        ErrorCodes.UserMismatch,
        "This passkey is not the named user's, or its userHandle is wrong or missing. Use that user's own passkey.");

    public RequestChallengeResponse Challenge(
        string purpose, Ceremony ceremony, List<PasskeyDescriptor> allowed, IReadOnlyList<string>? hints, Call call) =>
        new(
            seal.Seal(purpose, ceremony),
            options.Request(call.Settings.WebAuthn, ceremony.Expected, allowed.ConvertAll(WireForms.ToWire), hints));

    public Outcome<Ceremony> Open(string purpose, string ceremony, Call call) => seal.Open(purpose, ceremony, call);

    /// <param name="isExpected">Whether a user is the one that the ceremony was begun for. None where it named nobody.</param>
    /// <param name="eventType">What to record if the use is committed.</param>
    public async Task<Outcome<CheckedPasskey>> CheckAsync(
        AssertionCredential credential, Ceremony ceremony, Func<UserRow, bool>? isExpected, string eventType, Call call)
    {
        if (AssertionVerifier.Read(credential, ceremony.Expected, call.Settings.WebAuthn).Failed(out var assertion, out var error))
        {
            return error;
        }

        var found = await database.SignIns.FindPasskeyAsync(assertion.CredentialId);
        if (found is null && !decoys.Includes(assertion.CredentialId))
        {
            return Errors.CredentialUnknown;
        }

        // The signature comes before anything about the account, so that only the passkey's holder can tell it from a decoy.
        if (await AssertionVerifier.VerifyAsync(assertion, found?.Passkey.PublicKey ?? Decoys.PublicKey) is { } unproved)
        {
            return await RefuseAsync(unproved, found?.Passkey, call);
        }

        var (passkey, owner) = found ?? throw new UnreachableException("Nobody holds the decoys' private key.");
        var handleFits = assertion.UserHandle is { } handle
            ? IsSpellingOf(passkey.UserHandle ?? owner.Handle, handle)
            : isExpected is not null;
        if (!handleFits || isExpected?.Invoke(owner) == false)
        {
            return await RefuseAsync(s_otherUser, passkey, call);
        }

        var use = UseOf(assertion, passkey, ceremony, eventType, call with { Actor = Actors.User });
        var proof = Proofs.Of(present: true, assertion.UserVerified, assertion.BackupEligible);
        return new CheckedPasskey(owner, passkey, use, proof, assertion.Origin);
    }

    /// <summary>None if the commit was done. A refusal that the owner should know of is recorded.</summary>
    public async Task<ApiError?> ConcludeAsync(WriteResult commit, CheckedPasskey used, Call call) =>
        commit is WriteResult.CounterRegressed or WriteResult.AccountDisabled or WriteResult.NotAdmin
            ? await RefuseAsync(commit.ToError()!, used.Passkey, call)
            : commit.ToError();

    // Some app libraries hand the authenticator the handle's base64 text in place of its bytes, and the passkey keeps that for good.
    private static bool IsSpellingOf(byte[] handle, byte[] sent) => sent.AsSpan().SequenceEqual(handle)
        || (Bytes.TryDecode(Encoding.Latin1.GetString(sent), out var decoded) && decoded.AsSpan().SequenceEqual(handle));

    private static PasskeyUse UseOf(Assertion assertion, PasskeyRow passkey, Ceremony ceremony, string eventType, Call call)
    {
        // The stored flag decides: an assertion must not excuse its own counter by calling itself synced.
        var synced = passkey.BackupEligible ?? assertion.BackupEligible;
        var mustRise =
            call.Settings.WebAuthn.CounterPolicy switch { CounterPolicy.Auto => !synced, var policy => policy == CounterPolicy.Refuse };

        List<EventRow> records = [call.Event(eventType, passkey.UserId, passkey.Id)];
        if (passkey.SignCount > 0 && assertion.SignCount <= passkey.SignCount)
        {
            records.Add(
                call.Event(EventTypes.CounterRegressed, passkey.UserId, passkey.Id, $"from {passkey.SignCount} to {assertion.SignCount}"));
        }

        if (synced != assertion.BackupEligible)
        {
            records.Add(
                call.Event(EventTypes.BackupEligibilityChanged, passkey.UserId, passkey.Id, synced ? "now device-bound" : "now synced"));
        }

        return new PasskeyUse(
            ceremony.Spent, passkey.Id, passkey.UserId, assertion.SignCount, mustRise, assertion.BackupEligible, assertion.BackedUp,
            call.Now, records)
        {
            ChangesEligibility = passkey.BackupEligible != assertion.BackupEligible,
        };
    }

    private async Task<ApiError> RefuseAsync(ApiError error, PasskeyRow? passkey, Call call)
    {
        await events.RecordRefusalAsync(call.Event(EventTypes.SignInRefused, passkey?.UserId, passkey?.Id, outcome: error.Code));
        return error;
    }
}

internal static class Proofs
{
    public static Proof Of(bool present, bool verified, bool synced) =>
        (present ? Proof.UserPresent : 0) | (verified ? Proof.UserVerified : 0) | (synced ? Proof.SyncedKey : 0);
}
