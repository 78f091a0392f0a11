using System.Text;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <param name="Name">Its number in some <see cref="NameNumbers"/>.</param>
internal readonly record struct NamedPages(int Name, int Pages);

/// <summary>The pages on one sub-topic in some stretch of time, by site and by tracker.</summary>
/// <param name="Topic">Null for the pages that have none.</param>
/// <param name="Watched">The pages whose trackers are known.</param>
internal sealed record PageTotals(string? Topic, int Pages, int Watched, NamedPages[] Sites, NamedPages[] Trackers)
{
    /// <summary>
    /// The totals of each sub-topic as the history stores them, so a change here needs a new format version. A site or tracker is
    /// written as its number, and where it is first met its name follows.
    /// </summary>
    public static byte[] Count(IEnumerable<VisitRecord> visits)
    {
        var (bytes, sites, trackers) = (new MemoryStream(), new NameNumbers(), new NameNumbers());
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        foreach (var topic in visits.GroupBy(visit => visit.Topic))
        {
            writer.Write(topic.Key ?? "");
            writer.Write7BitEncodedInt(topic.Count());
            writer.Write7BitEncodedInt(topic.Count(visit => !visit.Imported));
            WriteCounts(topic.Select(visit => visit.Site), sites);
            WriteCounts(topic.SelectMany(visit => visit.Trackers), trackers);
        }

        return bytes.ToArray();

        void WriteCounts(IEnumerable<string> names, NameNumbers numbers)
        {
            var counts = names.CountBy(name => name).ToList();
            writer.Write7BitEncodedInt(counts.Count);
            foreach (var (name, pages) in counts)
            {
                var known = numbers.Count;
                writer.Write7BitEncodedInt(numbers.Of(name));
                if (numbers.Count > known)
                {
                    writer.Write(name);
                }

                writer.Write7BitEncodedInt(pages);
            }
        }
    }

    /// <summary>Reads what <see cref="Count"/> gave, and numbers its names as the caller does.</summary>
    public static IEnumerable<PageTotals> Read(byte[] bytes, NameNumbers sites, NameNumbers trackers)
    {
        List<int> sitesMet = [], trackersMet = [];
        using var reader = new BinaryReader(new MemoryStream(bytes));
        while (reader.BaseStream.Position < bytes.Length)
        {
            yield return new PageTotals(
                reader.ReadString() is { Length: > 0 } topic ? topic : null,
                reader.Read7BitEncodedInt(),
                reader.Read7BitEncodedInt(),
                ReadCounts(reader, sitesMet, sites),
                ReadCounts(reader, trackersMet, trackers));
        }
    }

    private static NamedPages[] ReadCounts(BinaryReader reader, List<int> met, NameNumbers numbers)
    {
        var counts = new NamedPages[reader.Read7BitEncodedInt()];
        for (var index = 0; index < counts.Length; index++)
        {
            var stored = reader.Read7BitEncodedInt();
            if (stored == met.Count)
            {
                met.Add(numbers.Of(reader.ReadString()));
            }

            counts[index] = new(met[stored], reader.Read7BitEncodedInt());
        }

        return counts;
    }
}
