using System.Text;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <summary>The pages on one sub-topic in some stretch of time, by site and by tracker.</summary>
/// <param name="Topic">Null for the pages that have none.</param>
/// <param name="Watched">The pages whose trackers are known.</param>
internal sealed record PageTotals(string? Topic, int Pages, int Watched, PagesByName Sites, PagesByName Trackers)
{
    /// <summary>As the history stores them, so a change here needs a new format version: all sites, all trackers, then each sub-topic.</summary>
    public static byte[] Count(IEnumerable<VisitRecord> visits)
    {
        var (topics, sites, trackers) = (visits.ToLookup(visit => visit.Topic), new NameNumbers(), new NameNumbers());
        var counts = topics.Select(topic => (
            Sites: PagesByName.Pack(topic.Select(visit => visit.Site), sites),
            Trackers: PagesByName.Pack(topic.SelectMany(visit => visit.Trackers), trackers))).ToList();
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        PagesByName.PackNames(sites).Concat(PagesByName.PackNames(trackers)).ToList().ForEach(WritePart);
        foreach (var (topic, count) in topics.Zip(counts))
        {
            writer.Write(topic.Key ?? "");
            writer.Write(topic.Count());
            writer.Write(topic.Count(visit => !visit.Imported));
            WritePart(count.Sites);
            WritePart(count.Trackers);
        }

        return bytes.ToArray();

        void WritePart(byte[] part)
        {
            writer.Write7BitEncodedInt(part.Length);
            writer.Write(part);
        }
    }

    /// <summary>Reads what <see cref="Count"/> gave, and numbers its names as the caller does.</summary>
    public static IEnumerable<PageTotals> Read(byte[] bytes, NameNumbers sites, NameNumbers trackers)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var siteNumbers = PagesByName.NumberNames(ReadPart(), ReadPart(), sites);
        var trackerNumbers = PagesByName.NumberNames(ReadPart(), ReadPart(), trackers);
        while (reader.BaseStream.Position < bytes.Length)
        {
            var topic = reader.ReadString();
            yield return new(topic is "" ? null : topic, reader.ReadInt32(), reader.ReadInt32(), new(ReadPart(), siteNumbers), new(ReadPart(), trackerNumbers));
        }

        ReadOnlyMemory<byte> ReadPart()
        {
            var length = reader.Read7BitEncodedInt();
            return bytes.AsMemory((int)reader.BaseStream.Seek(length, SeekOrigin.Current) - length, length);
        }
    }
}
