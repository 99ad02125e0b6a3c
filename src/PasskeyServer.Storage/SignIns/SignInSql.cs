namespace PasskeyServer.Storage;

/// <summary>The statements of the sign-in path that both databases share.</summary>
internal static class SignInSql
{
    public const string ListDescriptors = """
        SELECT p.id, p.transports FROM users u JOIN passkeys p ON p.user_id = u.id
        WHERE u.username_key = @name ORDER BY p.created_at, p.id
        """;

    public const string FindPasskey = """
        SELECT p.user_id, p.user_handle, p.public_key, p.sign_count, p.name, p.aaguid, p.transports, p.backup_eligible, p.attested,
               p.created_at, u.handle, u.username, u.username_key, u.display_name, u.external_id, u.email, u.disabled, u.created_at,
               (SELECT string_agg(m.group_name, ',') FROM memberships m WHERE m.user_id = u.id), u.admin
        FROM passkeys p JOIN users u ON u.id = p.user_id WHERE p.id = @passkey
        """;

    /// <summary>
    /// Changes no row when the use must be refused. The stored counter never falls. The owner is named because the passkey may
    /// have been removed since it was checked, and its id registered on another account.
    /// </summary>
    public const string MoveCounter = """
        UPDATE passkeys
        SET sign_count = CASE WHEN sign_count < @count THEN @count ELSE sign_count END,
            backup_eligible = @eligible, backed_up = @backed_up, last_used_at = @now
        WHERE id = @passkey AND user_id = @user
          AND (NOT @must_rise OR sign_count < @count OR sign_count = 0)
          AND NOT EXISTS (SELECT 1 FROM spent_ceremonies c WHERE c.expires_at = @ceremony_expiry AND c.id = @ceremony)
          AND NOT (SELECT u.disabled FROM users u WHERE u.id = passkeys.user_id)
        """;

    /// <summary>Names the <see cref="WriteResult"/> for a use that <see cref="MoveCounter"/> refused.</summary>
    public const string WhyRefused = $"""
        SELECT CASE
            WHEN EXISTS (SELECT 1 FROM spent_ceremonies WHERE expires_at = @ceremony_expiry AND id = @ceremony)
                THEN '{nameof(WriteResult.CeremonyUsed)}'
            WHEN NOT EXISTS (SELECT 1 FROM passkeys WHERE id = @passkey AND user_id = @user)
                THEN '{nameof(WriteResult.CredentialUnknown)}'
            WHEN (SELECT u.disabled FROM passkeys p JOIN users u ON u.id = p.user_id WHERE p.id = @passkey)
                THEN '{nameof(WriteResult.AccountDisabled)}'
            ELSE '{nameof(WriteResult.CounterRegressed)}' END
        """;

    public const string Spend = "INSERT INTO spent_ceremonies (expires_at, id) SELECT @ceremony_expiry, @ceremony";

    public const string EndOldestSessions = """
        DELETE FROM sessions
        WHERE user_id = @user AND id <= (SELECT id FROM sessions WHERE user_id = @user ORDER BY id DESC LIMIT 1 OFFSET @keep)
        """;

    public const string OpenSession = """
        INSERT INTO sessions
            (id, user_id, family_hash, secret_hash, proof, created_at, authenticated_at, last_used_at, expires_at, user_agent, address,
             passkey_id)
        SELECT @session, @user, @family, @secret, @proof, @now, @now, @now, @session_expiry, @agent, @address, @passkey
        """;

    public const string EventColumns = "events (time, type, actor, outcome, user_id, address, passkey_id, detail)";
}
