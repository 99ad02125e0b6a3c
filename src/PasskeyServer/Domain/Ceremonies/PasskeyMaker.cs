using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Ceremonies;

/// <summary>A new passkey that has passed every check and is not yet stored.</summary>
internal sealed record MadePasskey(PasskeyRow Passkey, Proof Proof, bool IsDecoy, string Origin);

/// <summary>The two halves of making a passkey, for a new account or an existing one.</summary>
internal sealed class PasskeyMaker(
    Database database, CeremonySeal seal, CeremonyOptions options, RegistrationVerifier verifier, Decoys decoys, PasskeyNames names)
{
    public CreationChallengeResponse Challenge(
        string purpose,
        Ceremony ceremony,
        UserEntity user,
        IReadOnlyList<CredentialDescriptor> exclude,
        IReadOnlyList<string>? hints,
        Call call) =>
        new(seal.Seal(purpose, ceremony), options.Creation(call.Settings.WebAuthn, ceremony.Expected, user, exclude, hints));

    /// <summary>Refuses now what the commit would refuse, before the authenticator keeps a passkey that will never work.</summary>
    public async Task<Outcome<CreationChallengeResponse>> ChallengeAsync(
        string purpose, Ceremony ceremony, UserRow user, IReadOnlyList<string>? hints, Call call)
    {
        if (user.Disabled)
        {
            return Errors.AccountDisabled;
        }

        var held = await database.SignIns.ListDescriptorsAsync(user.UsernameKey);
        var entity = new UserEntity(Bytes.Encode(user.Handle), user.Username, user.DisplayName);
        return held.Count < PasskeyRow.MaxPerUser
            ? Challenge(purpose, ceremony, entity, held.ConvertAll(WireForms.ToWire), hints, call)
            : Errors.TooManyPasskeys;
    }

    public Outcome<Ceremony> Open(string purpose, string ceremony, Call call) => seal.Open(purpose, ceremony, call);

    public async Task<Outcome<MadePasskey>> VerifyAsync(
        RegistrationCredential credential, string? name, Ceremony ceremony, UserRow user, bool isNew, Call call)
    {
        if (Names.ReadOptionalLabel("name", name).Failed(out name, out var error)
            || (await verifier.VerifyAsync(credential, ceremony.Expected, call.Settings.WebAuthn)).Failed(out var made, out error))
        {
            return error;
        }

        var passkey = new PasskeyRow
        {
            Id = made.Id,
            UserId = user.Id,
            PublicKey = made.PublicKey,
            SignCount = made.SignCount,
            Name = name ?? await names.SuggestAsync(made.Aaguid, made.Transports, isNew ? null : user, call),
            Aaguid = made.Aaguid,
            Transports = made.Transports,
            BackupEligible = made.BackupEligible,
            BackedUp = made.BackedUp,
            Attested = made.Attested,
            CreatedAt = call.Now,
        };
        var proof = Proofs.Of(made.UserPresent, made.UserVerified, made.BackupEligible);
        return new MadePasskey(passkey, proof, decoys.Includes(made.Id), made.Origin);
    }
}
