using System.Net;

namespace MyAdChoices.Population;

/// <param name="Folder">Where the database is kept.</param>
/// <param name="Listen">Port 0 takes a free one.</param>
public sealed record PopulationServerOptions(string Folder, IPEndPoint Listen)
{
    /// <summary>Take the client's address from the X-Forwarded-For header that a web server on this machine adds.</summary>
    public bool BehindProxy { get; init; }

    internal int RequestsPerMinute { get; init; } = 120;

    /// <summary>Slows down anyone who would sway the figures with made-up contributors.</summary>
    internal int NewContributorsPerDay { get; init; } = 50;

    internal int MaxContributors { get; init; } = 1_000_000;
}
