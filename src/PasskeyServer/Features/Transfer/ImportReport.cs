using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Features.Transfer;

/// <summary>Tells the operator what happens: remarks as they come, on the error stream, and the totals at the end.</summary>
/// <param name="hasTerminal">Whether a person watches the error stream, who then also gets a progress bar.</param>
internal sealed class ImportReport(TextWriter output, TextWriter error, bool hasTerminal, string? realm = null)
{
    private const int BarCells = 30;

    private long _groups, _apps, _users, _passkeys, _recoveryCodes, _alreadyHere, _raisedCounters, _notes;
    private int _barLength;

    public long Refusals { get; private set; }

    public void Add(IPlan plan)
    {
        _groups += plan.Changes.Groups.Count;
        _apps += plan.Changes.Apps.Count;
        _users += plan.Changes.Users.Count;
        _passkeys += plan.Changes.Passkeys.Count;
        _recoveryCodes += plan.Changes.RecoveryCodes.Count;
        _raisedCounters += plan.Changes.RaisedCounters.Count;
        _alreadyHere += plan.AlreadyHere;
        foreach (var remark in plan.Remarks)
        {
            Add(remark);
        }
    }

    public void Add(Remark remark)
    {
        Refusals += remark.IsRefusal ? 1 : 0;
        _notes += remark.IsRefusal ? 0 : 1;
        Say($"{(remark.IsRefusal ? "Left out" : "Note")}, {remark.Place}: {remark.Text}");
    }

    public void Note(string text)
    {
        _notes++;
        Say($"Note: {text}");
    }

    public void ShowProgress(double fraction)
    {
        if (hasTerminal)
        {
            var percent = Math.Clamp((int)(fraction * 100), 0, 100);
            var cells = new string('#', percent * BarCells / 100).PadRight(BarCells, '.');
            var bar = $"[{cells}] {percent,3}%  {_passkeys + _alreadyHere} passkeys";
            error.Write($"\r{bar}");
            _barLength = bar.Length;
        }
    }

    public void ShowTotals()
    {
        ClearBar();
        output.WriteLine($"Users added:           {_users}");
        output.WriteLine($"Passkeys added:        {_passkeys}");
        output.WriteLine($"Recovery codes added:  {_recoveryCodes}");
        output.WriteLine($"Groups added:          {_groups}");
        output.WriteLine($"Apps added:            {_apps}");
        output.WriteLine($"Passkeys already here: {_alreadyHere}");
        output.WriteLine($"Counters raised:       {_raisedCounters}");
        output.WriteLine($"Left out:              {Refusals}");
        output.WriteLine($"Notes:                 {_notes}");
    }

    private void Say(string line)
    {
        ClearBar();
        error.WriteLine(TerminalText.Escape(CommandHints.InRealm(line, realm)));
    }

    private void ClearBar()
    {
        if (_barLength > 0)
        {
            error.Write($"\r{new string(' ', _barLength)}\r");
            _barLength = 0;
        }
    }
}
