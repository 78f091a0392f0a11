namespace MyAdChoices.Engine.Revisits;

/// <summary>
/// Chooses which pages to revisit: by lot, with better odds for those that teach more than the usual page, and over time no more
/// than the ratio allows. Its owner serialises the calls.
/// </summary>
internal sealed class RevisitBudget(Random random)
{
    // In revisits: how far it may run ahead of the ratio, and how many unspent ones it keeps.
    private const double MaxDebt = 2;
    private const double MaxCredit = 8;

    // The usual worth is a running mean over about this many pages.
    private const int PagesInMean = 20;

    private double _credit;
    private double _usualWorth;
    private int _pages;

    /// <param name="worth">Above 0.</param>
    public bool Spend(double ratio, double worth)
    {
        if (ratio is <= 0 or >= 1)
        {
            return ratio >= 1;
        }

        _pages = Math.Min(_pages + 1, PagesInMean);
        _usualWorth += (worth - _usualWorth) / _pages;
        _credit = Math.Min(_credit + ratio, MaxCredit);
        var chance = ratio * Math.Pow(worth / _usualWorth, 2) * Math.Exp(_credit / 2);
        var isSpent = _credit - 1 >= -MaxDebt && random.NextDouble() < chance;
        _credit -= isSpent ? 1 : 0;
        return isSpent;
    }
}
