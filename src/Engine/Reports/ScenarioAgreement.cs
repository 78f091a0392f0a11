namespace MyAdChoices.Engine.Reports;

/// <summary>How often the baseline and the paranoid scenario gave an ad the same class.</summary>
/// <param name="Compared">The ads that both tested. Retargeted and undecided ones would only flatter the figure.</param>
public sealed record ScenarioAgreement(int Agreed, int Compared)
{
    public double? Share => Compared == 0 ? null : (double)Agreed / Compared;
}
