namespace PasskeyServer.AdminConsole;

/// <summary>Finds the user whom a screen is to be about. The choice is kept in the address.</summary>
public sealed record UserPicker(Place From, string Search = "") : Dialog
{
    public const string Parameter = "userId";

    public Query<Page<User>> Found => Lookups.UsersLike(Search);

    public override IEnumerable<Query> Reads => [Found];

    public static Query<User>? ChosenAt(Place place) => place[Parameter] is { } id ? Query.One<User>(Urls.Path("users", id)) : null;

    public Place Choose(User user) => From.With(Parameter, user.Id);
}
