namespace PasskeyServer.Core;

/// <summary>Calls <paramref name="done"/> when the last of several parts has finished.</summary>
internal sealed class Countdown(int parts, Action done)
{
    public void Add() => parts++;

    public void Signal()
    {
        if (--parts == 0)
        {
            done();
        }
    }
}
