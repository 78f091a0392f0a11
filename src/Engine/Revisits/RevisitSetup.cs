using MyAdChoices.Ads;
using MyAdChoices.Engine.Configuration;
using Serilog;

namespace MyAdChoices.Engine.Revisits;

/// <summary>What revisits need from the rest of the engine.</summary>
/// <param name="Ratio">The share of offered pages to revisit.</param>
/// <param name="Browser">The <c>Revisit:Browser</c> setting.</param>
/// <param name="ProxyPort">Starts the address-guarded listener if need be, and gives its port.</param>
/// <param name="LeafKeyPin">The hash of the key in that listener's certificates, by which the browser trusts them.</param>
/// <param name="Handler">Address-guarded, with no cookies, redirects or decompression. It stays the caller's to dispose.</param>
/// <param name="ProfileFolder">A folder for the browser alone. It is deleted whenever the browser starts or stops.</param>
/// <param name="Begin">Called before each load. Until the run is disposed, the listener's traffic belongs to it.</param>
/// <param name="MayVisitHost">False for a host that is paused or tunnelled.</param>
internal sealed record RevisitSetup(
    Func<double> Ratio,
    string? Browser,
    Func<Task<int>> ProxyPort,
    string LeafKeyPin,
    HttpMessageHandler Handler,
    string ProfileFolder,
    Func<RevisitTarget, IRevisitRun> Begin,
    Func<AdKnowledge> Knowledge,
    Func<string, bool> MayVisitHost,
    Random Random,
    TimeProvider Time,
    ILogger Log)
{
    public Func<ConsentChoice> Consent { get; init; } = () => ConsentChoice.Refuse;

    /// <summary>How much a revisit of a page would teach, from 0 to 1.</summary>
    public Func<RevisitTarget, double> WorthOf { get; init; } = _ => 1;

    /// <summary>Whether a page may be loaded now. An ad's click URL never may, even if the person went there.</summary>
    public bool MayLoadPage(Uri url) => MayVisitHost(url.IdnHost) && !Knowledge().IsAdOrTracker(url.AbsoluteUri);
}

/// <summary>A page that the person saw with ads on it, and how their browser presented itself.</summary>
internal sealed record RevisitTarget(string Url, string Site, string? Topic, string? UserAgent, string? AcceptLanguage);

/// <summary>Collects the ads of one revisit. Disposing it waits for those still being given a topic.</summary>
internal interface IRevisitRun : IAsyncDisposable
{
    /// <summary>How many ads have been seen so far.</summary>
    int Sightings { get; }

    /// <summary>An ad frame's document, fetched without a browser.</summary>
    void OnCreative(string html, string frameUrl);
}
