using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Interception;

/// <summary>What the proxying part needs of an open data folder.</summary>
/// <param name="FindStoredAd">Gives null while the history loads.</param>
internal sealed record EngineParts(
    DataFolder Folder, Func<Settings> Settings, Upstream Upstream, ListStore Lists, PolicyFile Policy, TunnelList Tunnels, PauseList Pauses,
    Categorizer Categorizer, TopicCorrections Corrections, Ledger Ledger, PopulationMembership Population,
    Recorder Recorder, Erasure Erasure, ReadingCache Readings, NotAdMarks NotAds,
    Task Loaded, Func<string, AdRecord?> FindStoredAd, TimeProvider Time, ILogger Log);
