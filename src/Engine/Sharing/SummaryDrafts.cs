using System.Text.Json;
using MyAdChoices.Population;

namespace MyAdChoices.Engine.Sharing;

/// <summary>The summaries shown since the last start, erasure or departure. Each of those begins a new set, which voids the old receipts.</summary>
internal sealed class SummaryDrafts
{
    private readonly string _stamp = Guid.NewGuid().ToString("N");

    /// <summary>The id under which they would be sent.</summary>
    public string Id { get; } = Contribution.NewId();

    /// <summary>What a join without a receipt sends.</summary>
    public ShownSummary? Previewed { get; set; }

    /// <summary>The receipt holds the summary itself, so any number of tabs may each show their own.</summary>
    public ShownSummary Issue(Contribution? summary) => new(summary, _stamp + (summary?.ToJson() ?? "null"));

    public ShownSummary Redeem(string receipt)
    {
        try
        {
            if (receipt.StartsWith(_stamp, StringComparison.Ordinal))
            {
                var summary = JsonSerializer.Deserialize<Contribution>(receipt.AsSpan(_stamp.Length), JsonSerializerOptions.Web);
                return new ShownSummary(summary, receipt);
            }
        }
        catch (JsonException)
        {
            // Refused below.
        }

        throw new PopulationException("The summary on that page is out of date, so nothing was sent. Read this one, then join.");
    }
}
