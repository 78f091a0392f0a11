using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;

namespace MyAdChoices.Storage.History;

/// <summary>A topic that the person chose for a site.</summary>
internal sealed record Correction(DateTimeOffset Time, string Site, string Topic);

/// <summary>What was read of a landing page or a picture, under a key that does not give its address away.</summary>
internal sealed record CachedReading(DateTimeOffset Time, string Key, string Content);

/// <summary>How one kind of record is kept in a block, which writes its time. A change here needs a new format version.</summary>
internal abstract class RowFormat<T>
{
    public abstract string Collection { get; }

    public virtual int RowsPerBlock => 1000;

    /// <summary>True where the records are few and a verdict waits for them.</summary>
    public virtual bool StaysInMemory => false;

    public abstract DateTimeOffset TimeOf(T record);

    /// <summary>What a record is found and replaced by. Null where records are only ever added.</summary>
    public virtual object? KeyOf(T record) => null;

    /// <summary>What stays in memory of a block's records when the file has them.</summary>
    public virtual object? IndexOf(T[] records) => null;

    public abstract void Write(T record, RowWriter row);

    public abstract T Read(DateTimeOffset time, ref RowReader row);
}

internal sealed class VisitFormat : RowFormat<VisitRecord>
{
    public const int MaxTrackers = 500;

    public override string Collection => "visits";

    public override DateTimeOffset TimeOf(VisitRecord record) => record.Time;

    public override object KeyOf(VisitRecord record) => record.Id;

    public override void Write(VisitRecord record, RowWriter row)
    {
        row.Number(record.Id);
        row.Name(record.Site);
        row.Name(record.Topic);
        row.Number(record.Trackers.Count);
        foreach (var tracker in record.Trackers)
        {
            row.Name(tracker);
        }

        row.Number(record.Imported ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override VisitRecord Read(DateTimeOffset time, ref RowReader row) =>
        new(row.Number(), time, row.Name(), row.OptionalName(), row.Names(), row.Number() == 1);
}

/// <summary>An ad's outline, and what else a replay needs. The rest is on the <see cref="DetailsShelf"/>.</summary>
internal sealed class AdFormat(DetailsReader readDetails, NamePool pool) : RowFormat<AdRecord>
{
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdef");

    public override string Collection => "ads";

    public override DateTimeOffset TimeOf(AdRecord record) => record.Time;

    public override object KeyOf(AdRecord record) => record.Id;

    public override object IndexOf(AdRecord[] records) => new AdIndex(records, pool);

    public override void Write(AdRecord record, RowWriter row)
    {
        var isHexadecimal = record.Id.Length % 2 == 0 && !record.Id.AsSpan().ContainsAnyExcept(HexDigits);
        row.Number(record.DetailsNumber);
        row.Number((isHexadecimal ? 1 : 0) | (record.Masked ? 2 : 0)
            | ((int)record.Class << 2) | ((int)record.MinimaxClass << 4) | ((int)record.OtherScenarioClass << 6));
        row.Bytes(isHexadecimal ? Convert.FromHexString(record.Id) : Encoding.UTF8.GetBytes(record.Id));
        row.Name(record.Site);
        row.Name(record.PageTopic);
        row.Name(record.Selector);
        row.Name(record.Advertiser);
        row.Name(record.Topic);
        row.Name(record.RuleId);
        row.Number(record.VisitId + 1 ?? 0);
        row.Real(record.Chance);
        row.Number(record.Subjects.Count);
        foreach (var subject in record.Subjects)
        {
            row.Name(subject);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override AdRecord Read(DateTimeOffset time, ref RowReader row)
    {
        var (detailsNumber, flags) = (row.Number(), row.Count());
        var id = (flags & 1) == 1 ? Convert.ToHexStringLower(row.Bytes().Span) : row.Text();
        return new AdRecord(id, time, row.Name(), readDetails)
        {
            DetailsNumber = detailsNumber,
            Masked = (flags & 2) == 2,
            Class = (AdClass)((flags >> 2) & 3),
            MinimaxClass = (AdClass)((flags >> 4) & 3),
            OtherScenarioClass = (AdClass)((flags >> 6) & 3),
            PageTopic = row.OptionalName(),
            Selector = row.OptionalName(),
            Advertiser = row.OptionalName(),
            Topic = row.OptionalName(),
            RuleId = row.OptionalName(),
            VisitId = row.Number() is not 0 and var visit ? visit - 1 : null,
            Chance = row.Real(),
            Subjects = row.Names(),
        };
    }
}

internal sealed class RevisitAdFormat : RowFormat<RevisitAdRecord>
{
    public const int MaxTopics = 4;

    private const double Thousandths = 1000;

    public override string Collection => "revisitAds";

    public override DateTimeOffset TimeOf(RevisitAdRecord record) => record.Time;

    public override void Write(RevisitAdRecord record, RowWriter row)
    {
        row.Name(record.Site);
        row.Name(record.Selector);
        row.Name(record.PageTopic);
        row.Name(record.Topic);
        row.Name(record.Advertiser);
        row.Number(record.Topics.Count);
        foreach (var (topic, chance) in record.Topics)
        {
            row.Name(topic);
            row.Number((long)Math.Round(chance * Thousandths));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override RevisitAdRecord Read(DateTimeOffset time, ref RowReader row) =>
        new(time, row.Name(), row.Name(), row.OptionalName(), row.Name()) { Advertiser = row.OptionalName(), Topics = ReadTopics(ref row) };

    private static Chances ReadTopics(ref RowReader row)
    {
        var topics = new KeyValuePair<string, double>[row.Count()];
        for (var index = 0; index < topics.Length; index++)
        {
            topics[index] = new(row.Name(), row.Number() / Thousandths);
        }

        return topics.Length == 0 ? Chances.None : new Chances(topics);
    }
}

internal sealed class CorrectionFormat : RowFormat<Correction>
{
    public override string Collection => "corrections";

    public override bool StaysInMemory => true;

    public override DateTimeOffset TimeOf(Correction record) => record.Time;

    public override object KeyOf(Correction record) => record.Site;

    public override void Write(Correction record, RowWriter row)
    {
        row.Name(record.Site);
        row.Name(record.Topic);
    }

    public override Correction Read(DateTimeOffset time, ref RowReader row) => new(time, row.Name(), row.Name());
}

internal sealed class ReadingFormat : RowFormat<CachedReading>
{
    public override string Collection => "readings";

    public override int RowsPerBlock => 50;

    public override bool StaysInMemory => true;

    public override DateTimeOffset TimeOf(CachedReading record) => record.Time;

    public override object KeyOf(CachedReading record) => record.Key;

    public override void Write(CachedReading record, RowWriter row)
    {
        row.Text(record.Key);
        row.Text(record.Content);
    }

    public override CachedReading Read(DateTimeOffset time, ref RowReader row) => new(time, row.Text(), row.Text());
}
