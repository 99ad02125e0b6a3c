namespace PasskeyServer.Domain.Mail;

/// <summary>Caps the notices to one address. Each subject has its own share, so a flood of one kind hides no other.</summary>
internal sealed class NoticeLimit
{
    public const int MaxPerWindow = 5;

    public static readonly TimeSpan Window = TimeSpan.FromMinutes(15);

    private readonly Dictionary<(string To, string Subject), int> _counts = [];
    private readonly Queue<(DateTime Until, (string To, string Subject) Key)> _windows = [];

    public bool Admits(Letter notice, DateTime now)
    {
        lock (_counts)
        {
            while (_windows.TryPeek(out var oldest) && oldest.Until <= now)
            {
                _counts.Remove(_windows.Dequeue().Key);
            }

            var key = (notice.To.ToLowerInvariant(), notice.Subject);
            if (_counts.TryAdd(key, 0))
            {
                _windows.Enqueue((now + Window, key));
            }

            return ++_counts[key] <= MaxPerWindow;
        }
    }
}
