using System.Runtime.CompilerServices;

namespace MyAdChoices.Detection;

/// <summary>One ad as the mixture model keeps it, whether the person saw it or a stranger did. Sites are <see cref="SiteKey"/>s.</summary>
/// <param name="Site">The site that reported the ad, and could have made it up.</param>
internal readonly record struct AdSample(TopicMix Topics, short PageTopic, uint Site, uint Advertiser, uint Company)
{
    /// <summary>Tells a better reading of one ad from a second ad. 0 when unknown.</summary>
    public int Id { get; init; }

    /// <summary>The number of the newest visit when the person saw it.</summary>
    public int Visit { get; init; }

    /// <summary>See <see cref="VisitLog.MinuteOf"/>.</summary>
    public int Minute { get; init; }

    public bool IsFromVisitedSite { get; init; }
}

/// <summary>An ad's likeliest topics with their chances, in 12 bytes.</summary>
internal struct TopicMix
{
    private const int Capacity = 4;
    private const double Steps = byte.MaxValue;

    private Four<short> _topics;
    private Four<byte> _chances;

    public readonly int Count => _chances[0] == 0 ? 0 : _chances[1] == 0 ? 1 : _chances[2] == 0 ? 2 : _chances[3] == 0 ? 3 : 4;

    /// <summary>The chance that the ad is about none of these.</summary>
    public readonly double Rest => Math.Max(0, 1 - ((_chances[0] + _chances[1] + _chances[2] + _chances[3]) / Steps));

    public readonly (short Topic, double Chance) this[int index] => (_topics[index], _chances[index] / Steps);

    public static TopicMix Certain(short topic)
    {
        var mix = default(TopicMix);
        mix._topics[0] = topic;
        mix._chances[0] = topic == TopicIndex.None ? byte.MinValue : byte.MaxValue;
        return mix;
    }

    public static TopicMix Of(AdFacts ad, TopicIndex topics)
    {
        if (ad.Topics is not { Count: > 0 })
        {
            return Certain(topics.NumberOf(ad.Topic));
        }

        var mix = default(TopicMix);
        Span<double> chances = stackalloc double[Capacity];
        foreach (var (id, chance) in ad.Topics)
        {
            if (chance > chances[^1] && topics.NumberOf(id) is var topic and not TopicIndex.None)
            {
                var place = Capacity - 1;
                for (; place > 0 && chance > chances[place - 1]; place--)
                {
                    (chances[place], mix._topics[place]) = (chances[place - 1], mix._topics[place - 1]);
                }

                (chances[place], mix._topics[place]) = (Math.Min(chance, 1), topic);
            }
        }

        var total = Math.Max(1, chances[0] + chances[1] + chances[2] + chances[3]);
        for (var index = 0; index < Capacity; index++)
        {
            mix._chances[index] = (byte)Math.Round(chances[index] / total * Steps);
        }

        return mix;
    }

    [InlineArray(Capacity)]
    private struct Four<T>
    {
        private T _first;
    }
}
