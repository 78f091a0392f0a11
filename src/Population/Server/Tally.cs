namespace MyAdChoices.Population;

/// <summary>A contribution as it is stored: whole numbers, so that taking one out of the tally undoes adding it exactly.</summary>
/// <param name="Shares">In ten-thousandths.</param>
/// <param name="Tenths">Uniqueness values, in tenths of a bit.</param>
internal sealed record Entry(short[] Shares, short[] Tenths)
{
    public const double SharesPerOne = 10_000;

    public static Entry Of(Contribution contribution) => new(
        [.. contribution.Profile.Select(share => (short)Math.Round(share * SharesPerOne))],
        [.. contribution.Uniqueness.Select(bits => (short)Math.Round(bits * 10))]);
}

/// <summary>Running sums, so that the figures cost the same for any number of contributors.</summary>
internal sealed class Tally
{
    // Each contributor weighs the same in the quantiles, however many selectors follow them.
    private const long WeightPerContributor = 1_000_000;

    private readonly long[] _shares = new long[Protocol.TopicCount];
    private readonly long[] _weightsByTenth = new long[(Contribution.MaxBits * 10) + 1];
    private int _contributors;
    private int _contributorsWithValues;

    public void Add(Entry entry) => Count(entry, 1);

    public void Remove(Entry entry) => Count(entry, -1);

    public PopulationFigures Figures() => new(
        _contributors,
        _contributors >= PopulationFigures.MinContributors ? Profile() : null,
        _contributorsWithValues >= PopulationFigures.MinContributors ? Quantiles() : null);

    private void Count(Entry entry, int sign)
    {
        _contributors += sign;
        _contributorsWithValues += entry.Tenths.Length > 0 ? sign : 0;
        for (var topic = 0; topic < _shares.Length; topic++)
        {
            _shares[topic] += sign * entry.Shares[topic];
        }

        foreach (var tenths in entry.Tenths)
        {
            _weightsByTenth[tenths] += sign * (WeightPerContributor / entry.Tenths.Length);
        }
    }

    // One imaginary contributor who reads everything evenly leaves no share at zero.
    private double[] Profile()
    {
        var total = _shares.Sum() + Entry.SharesPerOne;
        return Array.ConvertAll(_shares, sum => (sum + (Entry.SharesPerOne / _shares.Length)) / total);
    }

    private double[] Quantiles()
    {
        var quantiles = new double[PopulationFigures.QuantileCount];
        var total = _weightsByTenth.Sum();
        var (tenths, reached) = (0, _weightsByTenth[0]);
        for (var index = 0; index < quantiles.Length; index++)
        {
            while (reached < total * (index + 0.5) / quantiles.Length)
            {
                reached += _weightsByTenth[++tenths];
            }

            quantiles[index] = tenths / 10.0;
        }

        return quantiles;
    }
}
