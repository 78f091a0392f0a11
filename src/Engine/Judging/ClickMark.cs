namespace MyAdChoices.Engine.Judging;

/// <summary>Knows a click URL again after the ad's script has added the pointer's position: at the end, or, as Google's does, before the destination.</summary>
internal sealed class ClickMark
{
    private const int MaxLength = 2048;

    private readonly string _start;
    private readonly string _destination;

    public ClickMark(string click)
    {
        click = click.Split('#')[0];
        click = click[..Math.Min(click.Length, MaxLength)];
        var split = click.IndexOf("&adurl=", StringComparison.Ordinal) is >= 0 and var found ? found : click.Length;
        (_start, _destination) = (click[..split], click[split..]);
    }

    public bool Matches(string url) =>
        url.StartsWith(_start, StringComparison.Ordinal) && url.AsSpan(_start.Length).Contains(_destination, StringComparison.Ordinal);
}
