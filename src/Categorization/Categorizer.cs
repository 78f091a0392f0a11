using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Pages;

namespace MyAdChoices.Categorization;

/// <summary>Gives pages and ads a topic, offline. Safe to share between threads.</summary>
public sealed class Categorizer : IDisposable
{
    /// <summary>The share of answers whose top-level topic is wrong, as benchmarks/Topics measures it.</summary>
    public const double MisreadRate = 0.21;

    private const int CachedPages = 500;
    private const int CachedPhrases = 1000;
    private const int CandidateCount = 3;
    private const float LeadOverListedSubTopic = 2;

    private static readonly Lazy<SiteList> KnownSites = new(() => new SiteList(BundledData.Entries("sites/")));

    private readonly TopicCorrections? _corrections;
    private readonly OnDemand<Classifier> _classifier;
    private readonly BoundedCache<string, TopicReading> _cache = new(CachedPages);
    private volatile string? _modelProblem;

    /// <summary>Loads nothing: see <see cref="WarmUp"/>.</summary>
    public Categorizer(TopicCorrections? corrections = null)
        : this(corrections, ModelFile.DefaultPath, TimeProvider.System)
    {
    }

    internal Categorizer(TopicCorrections? corrections, string modelPath, TimeProvider clock)
    {
        _corrections = corrections;
        _classifier = new(Load, IdleLimit, clock);

        Classifier Load()
        {
            var classifier = new Classifier(modelPath);
            _modelProblem = classifier.ModelProblem;
            return classifier;
        }
    }

    /// <summary>After this long without use the model is let go. The next text loads it again.</summary>
    public static TimeSpan IdleLimit { get; } = TimeSpan.FromMinutes(1);

    /// <summary>Why topics come from keywords alone. Null when the model has loaded, or has not been needed yet.</summary>
    public string? ModelProblem => _modelProblem;

    public bool IsModelLoaded => _classifier.IsLoaded;

    internal static SiteList Sites => KnownSites.Value;

    /// <summary>For <see cref="AdCategorizer"/>. It is here so that <see cref="ClearCache"/> erases all that was read.</summary>
    internal BoundedCache<string, SourceReading> AdReadings { get; } = new(CachedPages);

    internal BoundedCache<string, Phrase> Phrases { get; } = new(CachedPhrases);

    /// <summary>Loads the model now, so that the first page does not wait for it.</summary>
    public void WarmUp()
    {
        var address = PageAddress.Parse("a.test");
        Judge(address, HtmlReader.Read("<title>Warm</title><p>The first page is the slowest."));
        WithModel(model => model.Ads.OfWords(EvidenceSource.Words, address, "So is the first ad."));
    }

    /// <summary>Reads a page as it came off the wire, after decompression, in any encoding.</summary>
    public TopicReading OfHtml(string url, ReadOnlySpan<byte> html, string? contentType) => OfHtml(url, Decode(html, contentType));

    public TopicReading OfHtml(string url, string html) => Read(url, () => HtmlReader.Read(html));

    /// <summary>Reads plain text, such as an ad's words or an entry of browser history. Any part may be empty.</summary>
    public TopicReading OfText(string url, string? title, string? text) => Read(url, () => PageText.Of(title, null, null, text));

    public void ClearCache()
    {
        _cache.Clear();
        AdReadings.Clear();
    }

    public void Dispose() => _classifier.Dispose();

    internal T WithModel<T>(Func<Classifier, T> work) => _classifier.Use(work);

    internal static PageText TextOf(ReadOnlySpan<byte> html, string? contentType) => HtmlReader.Read(Decode(html, contentType));

    private TopicReading ReadUncorrected(PageAddress address, PageText page)
    {
        // Keyed on the text, not the markup, which has a new nonce or timestamp at each load; hashed, so that no page is kept.
        var key = Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes($"{address}\n{page}".AsSpan())));
        if (!_cache.TryGet(key, out var reading))
        {
            _cache.Set(key, reading = Judge(address, page));
        }

        return reading;
    }

    private static string Decode(ReadOnlySpan<byte> html, string? contentType) =>
        PageDecoder.Decode(html[..Math.Min(html.Length, HtmlReader.MaxLength)], contentType);

    private TopicReading Read(string url, Func<PageText> readPage)
    {
        var address = PageAddress.Parse(url);
        return _corrections?.Find(address.Host) is { } corrected
            ? new(corrected, [corrected], "You set the topic of this site.") { Chances = Chances.Certain(corrected) }
            : ReadUncorrected(address, readPage());
    }

    private TopicReading Judge(PageAddress address, PageText page)
    {
        var listed = Sites.Find(address);
        if (StandIns.KindOf(page) is { } standIn)
        {
            // A known site's topic holds even when it turns a visitor away.
            return listed is null ? new(null, [], $"This is {standIn}.") : Judge(address, PageText.Empty);
        }

        // A general site's name says nothing about one of its pages.
        address = Sites.IsGeneral(address) ? address with { Host = "" } : address;
        if (listed is null && !$"{address.Host}{address.PathAndQuery}{page.All}".Any(char.IsLetter))
        {
            return new(null, [], "There are no words to read.");
        }

        var scores = WithModel(model => model.Score(page, address));
        if (listed is null)
        {
            return OfScores(scores, page.All.Length > 0) with { Chances = scores.Language is null ? Chances.None : scores.Chances };
        }

        var reading = OfListedSite(listed.Value, scores);
        return reading with { Chances = Chances.Certain(reading.Topic!) };
    }

    private static TopicReading OfScores(TopicScores scores, bool hasText)
    {
        string[] candidates = [.. scores.Ranked.Take(CandidateCount)];
        var name = Taxonomy.Bundled.NameOf(candidates[0]);
        if (scores.Language is null)
        {
            return new(null, candidates, "The text is not in English, French, Spanish or Italian.");
        }

        if (!scores.IsSure)
        {
            return new(null, candidates, $"No topic stands out. The nearest is {name}.");
        }

        var source = hasText ? $"The {scores.Language.Name} text" : "The address";
        var words = string.Join(", ", scores.WordsFor(candidates[0]).Select(word => $"\"{word}\""));
        return new(candidates[0], candidates, $"{source} reads like {name}{(words.Length > 0 ? $", with words such as {words}" : "")}.");
    }

    /// <summary>The list decides the top-level topic. The text picks the sub-topic if none is listed, or if another clearly fits better.</summary>
    private static TopicReading OfListedSite((string Site, string Topic) listed, TopicScores scores)
    {
        var top = Taxonomy.TopOf(listed.Topic);
        var inTop = scores.Ranked.ToLookup(id => Taxonomy.TopOf(id) == top);
        var best = inTop[true].Single();
        var fitsBetter = scores.Language is not null && scores.Of(best) > scores.Of(listed.Topic) + LeadOverListedSubTopic;
        var topic = listed.Topic == top || fitsBetter ? best : listed.Topic;
        var evidence = $"{listed.Site} is on the list of known sites, under {Taxonomy.Bundled.NameOf(listed.Topic)}.";
        return new(
            topic,
            [topic, .. inTop[false].Take(CandidateCount - 1)],
            topic == listed.Topic ? evidence : $"{evidence} Within it, the page is nearest to {Taxonomy.Bundled.NameOf(topic)}.");
    }
}
