using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PasskeyServer.Core.Tests;

public class CoreJsonTests
{
    private static readonly Type[] s_types = typeof(RootApp).Assembly.GetTypes();

    [Fact]
    public void Every_variant_that_crosses_to_a_shell_has_a_name()
    {
        var families = s_types.Where(type => type.IsDefined(typeof(JsonPolymorphicAttribute), inherit: false)).ToList();

        Assert.Contains(typeof(Effect), families);
        Assert.All(families, family => Assert.Equal(
            s_types.Where(type => type.IsSubclassOf(family)).Select(type => JsonNamingPolicy.CamelCase.ConvertName(type.Name)).Order(),
            family.GetCustomAttributes<JsonDerivedTypeAttribute>().Select(variant => (string)variant.TypeDiscriminator!).Order()));
    }

    [Fact]
    public void An_intent_is_read_whatever_the_order_of_its_members() => Assert.Equal(
        new RootIntent.Auth(new AuthIntent.Start("https://auth.example.org", SessionMode.Token)),
        JsonSerializer.Deserialize(
            """{"event":{"serverUrl":"https://auth.example.org","session":"token","type":"start"},"type":"auth"}""",
            CoreJson.Default.RootIntent));

    [Fact]
    public void An_internal_event_cannot_be_read() => Assert.Throws<JsonException>(() =>
        JsonSerializer.Deserialize("""{"type":"auth","event":{"type":"credentialVerified"}}""", CoreJson.Default.RootIntent));

    [Fact]
    public void Requests_and_views_are_plain_json()
    {
        var core = new AppCore<RootEvent, RootModel, RootView>(RootApp.Instance);

        var requests = core.Send(new RootIntent.Auth(new AuthIntent.Start()));

        Assert.Equal(
            """[{"id":1,"effect":{"type":"http","method":"GET","url":"/v1/info","headers":{},"cookies":true}},"""
            + """{"id":2,"effect":{"type":"render"}}]""",
            JsonSerializer.Serialize(requests, CoreJson.Default.IReadOnlyListEffectRequest));
        Assert.Equal("""{"auth":{"type":"loading"}}""", JsonSerializer.Serialize(core.View, CoreJson.Default.RootView));
    }
}
