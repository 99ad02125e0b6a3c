namespace PasskeyServer.AdminConsole.Groups;

/// <summary>Makes a group, or changes its description and claims.</summary>
public sealed record GroupForm(string Name = "", string Description = "", string Claims = "", bool IsNew = true) : Dialog
{
    public static GroupForm Of(Group group) => new(group.Name, group.Description ?? "", ClaimsText.Of(group.Claims), IsNew: false);

    public override Change Submit() =>
        ClaimsText.Read(Claims, claims => Save(Name.Trim(), new(Description.Trim() is "" ? null : Description, claims)));

    private Change Save(string name, GroupRequest request)
    {
        var path = Urls.Path("groups", name);
        if (!IsNew)
        {
            return Change.Put(path, request, Outcome.Say("admin.saved"));
        }

        return !GroupName.IsValid(name)
            ? Change.Refused("admin.group.nameInvalid")
            : Change.Put(path, request, Outcome.Say("admin.group.created", name) with { GoTo = Place.Of("groups", name) })
                .UnlessExists(path, Change.Refused("admin.group.exists", name));
    }
}
