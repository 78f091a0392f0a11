using static MyAdChoices.Dashboard.Rendering.Wording;

namespace MyAdChoices.Dashboard.Charts;

/// <summary>Where each of <paramref name="Count"/> columns stands, as SVG lengths.</summary>
internal sealed record Columns(int Count)
{
    private const double Filled = 0.72;

    public string Width => Length(Filled / Count);

    public string Left(int index) => Length((index + ((1 - Filled) / 2)) / Count);

    public string Middle(int index) => Length((index + 0.5) / Count);
}
