namespace PasskeyServer.Variables;

/// <summary>Static text with <c>{{ name }}</c> expressions in it.</summary>
internal sealed class Template
{
    private readonly List<(string Text, bool IsName)> _parts = [];

    private Template(string text) => Text = text;

    public string Text { get; }

    public IEnumerable<string> Names => _parts.Where(part => part.IsName).Select(part => part.Text);

    /// <exception cref="FormatException">An expression is not closed, or does not hold a name.</exception>
    public static Template Parse(string text)
    {
        var template = new Template(text);
        var position = 0;
        while (text.IndexOf("{{", position, StringComparison.Ordinal) is >= 0 and var open)
        {
            var close = text.IndexOf("}}", open, StringComparison.Ordinal);
            if (close < 0)
            {
                throw new FormatException("A '{{' is never closed. Add '}}' after the variable's name.");
            }

            var name = text[(open + 2)..close].Trim();
            if (!Variable.IsValidName(name))
            {
                throw new FormatException($"'{name}' is not a variable's name. {Variable.NameRule}");
            }

            template._parts.Add((text[position..open], false));
            template._parts.Add((name, true));
            position = close + 2;
        }

        template._parts.Add((text[position..], false));
        return template;
    }

    /// <summary>Values go in as they are: braces inside one are never expanded in turn.</summary>
    public string Render(Func<string, string> valueOf) =>
        string.Concat(_parts.Select(part => part.IsName ? valueOf(part.Text) : part.Text));
}
