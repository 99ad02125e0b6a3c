using System.Text;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace PasskeyServer.Domain.Keys;

/// <summary>Runs ASP.NET Core Data Protection on keys from our database, so that it never waits for one and never writes a file.</summary>
internal static class CeremonyKeys
{
    /// <summary>Valid at any time: every message gets a subkey of its own, so the key does not wear out.</summary>
    public static byte[] Generate()
    {
        var repository = new HeldKeys([]);
        using var services = Services(repository);
        services.GetRequiredService<IKeyManager>().CreateNewKey(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(1000));
        return Encoding.UTF8.GetBytes(repository.GetAllElements().Single().ToString(SaveOptions.DisableFormatting));
    }

    public static IDataProtectionProvider Provider(IEnumerable<byte[]> keys) =>
        Services(new HeldKeys([.. keys.Select(key => XElement.Parse(Encoding.UTF8.GetString(key)))])).GetDataProtectionProvider();

    private static ServiceProvider Services(HeldKeys repository) => new ServiceCollection()
        .AddDataProtection()
        .SetApplicationName("passkey-server")
        .DisableAutomaticKeyGeneration()
        .UseCryptographicAlgorithms(new AuthenticatedEncryptorConfiguration { EncryptionAlgorithm = EncryptionAlgorithm.AES_256_GCM })
        .AddKeyManagementOptions(options => options.XmlRepository = repository)
        .Services.BuildServiceProvider();

    private sealed class HeldKeys(List<XElement> elements) : IXmlRepository
    {
        public IReadOnlyCollection<XElement> GetAllElements() => elements;

        public void StoreElement(XElement element, string friendlyName) => elements.Add(element);
    }
}
