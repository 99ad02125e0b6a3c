namespace PasskeyServer.Storage;

/// <summary>As <see cref="Tables"/>, for apps and what they were granted.</summary>
internal static class AppTables
{
    public static readonly Table<AppRow> Apps = new(
        "apps",
        "id, name, redirect_uris, public, groups, skip_consent, grants, resources, id_token_alg, logout_redirect_uris, "
            + "backchannel_logout_uri, launch_url, created_at",
        a =>
        [
            a.Id, a.Name, a.RedirectUris, a.Public, a.Groups, a.SkipConsent, a.Grants, a.Resources, a.IdTokenAlg,
            a.LogoutRedirectUris, a.BackchannelLogoutUri, a.LaunchUrl, a.CreatedAt,
        ],
        row => new()
        {
            Id = row.Text(),
            Name = row.Text(),
            RedirectUris = row.List(),
            Public = row.Flag(),
            Groups = row.List(),
            SkipConsent = row.Flag(),
            Grants = row.List(),
            Resources = row.List(),
            IdTokenAlg = row.Text(),
            LogoutRedirectUris = row.List(),
            BackchannelLogoutUri = row.TextOrNull(),
            LaunchUrl = row.TextOrNull(),
            CreatedAt = row.Time(),
        });

    public static readonly Table<AppSecretRow> Secrets = new(
        "app_secrets",
        "id, app_id, hash, created_at",
        s => [s.Id, s.AppId, s.Hash, s.CreatedAt],
        row => new(row.Id(), row.Text(), row.Bytes(), row.Time()));

    public static readonly Table<ConsentRow> Consents = new(
        "consents",
        "user_id, app_id, scopes, granted_at",
        c => [c.UserId, c.AppId, c.Scopes, c.GrantedAt],
        row => new(row.Id(), row.Text(), row.List(), row.Time()));

    public static readonly Table<GrantRow> Grants = new(
        "grants",
        "id, app_id, user_id, session_id, offline, scopes, resources, proof, authenticated_at, code_hash, redirect_uri, "
            + "code_challenge, nonce, family_hash, secret_hash, created_at, rotated_at, expires_at, passkey_id, step_up_passkey_id",
        g =>
        [
            g.Id, g.AppId, g.UserId, g.SessionId, g.Offline, g.Scopes, g.Resources, (int)g.Proof, g.AuthenticatedAt, g.CodeHash,
            g.RedirectUri, g.CodeChallenge, g.Nonce, g.FamilyHash, g.SecretHash, g.CreatedAt, g.RotatedAt, g.ExpiresAt, g.PasskeyId,
            g.StepUpPasskeyId,
        ],
        row => new()
        {
            Id = row.Id(),
            AppId = row.Text(),
            UserId = row.Id(),
            SessionId = row.Id(),
            Offline = row.Flag(),
            Scopes = row.List(),
            Resources = row.List(),
            Proof = (Proof)row.Number(),
            AuthenticatedAt = row.Time(),
            CodeHash = row.Bytes(),
            RedirectUri = row.TextOrNull(),
            CodeChallenge = row.TextOrNull(),
            Nonce = row.TextOrNull(),
            FamilyHash = row.BytesOrNull(),
            SecretHash = row.BytesOrNull(),
            CreatedAt = row.Time(),
            RotatedAt = row.Time(),
            ExpiresAt = row.Time(),
            PasskeyId = row.BytesOrNull(),
            StepUpPasskeyId = row.BytesOrNull(),
        });
}
