namespace MyAdChoices.Storage.History;

/// <summary>What becomes of pages of details on their way to a new file: those of ads that are gone are dropped, and the others revised.</summary>
/// <param name="kept">The numbers of the details that stay.</param>
/// <param name="revise">Takes a number and its details. It runs on several threads, and perhaps twice.</param>
internal sealed class DetailsRevision(IEnumerable<long> kept, Func<long, PackedDetails, PackedDetails>? revise)
{
    private static readonly ParallelOptions Threads = new() { MaxDegreeOfParallelism = Math.Min(Environment.ProcessorCount, 4) };

    private readonly Dictionary<long, ulong> _keptSlots = kept
        .AggregateBy(number => number / DetailsPage.Slots, 0UL, (slots, number) => slots | (1UL << (int)(number % DetailsPage.Slots))).ToDictionary();

    public Change[] Apply(Change[] pages)
    {
        Parallel.For(0, pages.Length, Threads, at => pages[at] = pages[at] with { Bytes = Apply(pages[at].Number, pages[at].Bytes) });
        return pages;
    }

    /// <summary>Revises each batch while the caller's thread writes the one before it and reads the next.</summary>
    public IEnumerable<Change> ApplyAhead(IEnumerable<Change[]> batches)
    {
        var revising = Task.FromResult<Change[]>([]);
        foreach (var batch in batches.Append([]))
        {
            var revised = revising.GetAwaiter().GetResult();
            revising = Task.Run(() => Apply(batch));
            foreach (var page in revised)
            {
                yield return page;
            }
        }
    }

    private byte[]? Apply(long number, byte[]? page)
    {
        var keptSlots = _keptSlots.GetValueOrDefault(number);
        if (page is null || (revise is null && (DetailsPage.TakenSlots(page) & ~keptSlots) == 0))
        {
            return page;
        }

        var slots = DetailsPage.Open(page);
        PackedDetails?[] revised =
        [
            .. slots.Select((details, slot) => details is null || (keptSlots & (1UL << slot)) == 0
                ? null
                : revise?.Invoke((number * DetailsPage.Slots) + slot, details) ?? details),
        ];
        return revised.SequenceEqual(slots, ReferenceEqualityComparer.Instance) ? page : DetailsPage.Close(revised);
    }
}
