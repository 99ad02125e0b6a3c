using System.Diagnostics;
using System.Security.Cryptography;

namespace PasskeyServer.Benchmark;

/// <summary>The cryptography that no sign-in can do without: the assertion verified and the access token signed, in microseconds.</summary>
internal sealed record Floor(double Verify, double Sign)
{
    private const DSASignatureFormat Der = DSASignatureFormat.Rfc3279DerSequence;

    public double Total => Verify + Sign;

    public static Floor Measure()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var message = RandomNumberGenerator.GetBytes(69);
        var signature = key.SignData(message, HashAlgorithmName.SHA256, Der);
        return new Floor(
            Time(() => key.VerifyData(message, signature, HashAlgorithmName.SHA256, Der)),
            Time(() => key.SignData(message, HashAlgorithmName.SHA256)));
    }

    // The median of short batches leaves out those that another process interrupted.
    private static double Time(Action operation)
    {
        const int Batches = 201, Size = 20;
        return Enumerable.Range(0, Batches).Select(_ =>
        {
            var began = Stopwatch.GetTimestamp();
            for (var i = 0; i < Size; i++)
            {
                operation();
            }

            return Stopwatch.GetElapsedTime(began).TotalMicroseconds / Size;
        }).Order().ElementAt(Batches / 2);
    }
}
