using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Platform.Http;

/// <summary>A value or the reason that there is none. Refusals are routine here, so they are not exceptions.</summary>
internal readonly struct Outcome<T>
{
    private readonly T? _value;
    private readonly ApiError? _error;

    private Outcome(T? value, ApiError? error) => (_value, _error) = (value, error);

    public static implicit operator Outcome<T>(T value) => new(value, null);

    public static implicit operator Outcome<T>(ApiError error) => new(default, error);

    public bool Failed([MaybeNullWhen(true)] out T value, [NotNullWhen(true)] out ApiError? error)
    {
        (value, error) = (_value!, _error);
        return error is not null;
    }
}
