using System.Collections.Frozen;
using Serilog;

namespace MyAdChoices.Proxy;

/// <summary>The hosts that are never decrypted: bundled sensitive sites, the person's changes to those, and hosts that interception breaks.</summary>
public sealed class TunnelList
{
    private static readonly FrozenDictionary<string, TunnelEntry> Bundled = ReadBundled();

    private readonly PersonTunnels _person;

    public TunnelList(string folder, TimeProvider time, ILogger log)
    {
        _person = new PersonTunnels(Path.Combine(folder, "tunnels.txt"), time, log);
        Learned = new LearnedTunnels(Path.Combine(folder, "tunnels-learned.json"), time, log);
    }

    /// <summary>Everything in force: learned entries, then the person's, then the bundled ones.</summary>
    public IReadOnlyList<TunnelEntry> Entries
    {
        get
        {
            var choices = _person.Reload();
            return
            [
                .. Learned.Entries,
                .. choices.Values.OfType<TunnelEntry>().OrderBy(entry => entry.Pattern, StringComparer.Ordinal),
                .. Bundled.Values.Where(entry => !choices.ContainsKey(entry.Pattern)).OrderBy(entry => entry.Pattern, StringComparer.Ordinal),
            ];
        }
    }

    /// <summary>Why the person's file is not in force; null when it is.</summary>
    public string? Problem
    {
        get
        {
            _person.Reload();
            return _person.Problem;
        }
    }

    internal LearnedTunnels Learned { get; }

    /// <param name="host">Lower-case ASCII.</param>
    public TunnelEntry? Find(string host) => FindListed(host = host.TrimEnd('.')) ?? Learned.Find(host);

    /// <exception cref="FormatException"><paramref name="pattern"/> is no host name, address or URL.</exception>
    public void Add(string pattern) => _person.Set(Normalize(pattern), TunnelChoice.Tunnel);

    /// <summary>Lets the proxy read <paramref name="pattern"/> again, whichever list named it. Returns whether it was tunnelled.</summary>
    /// <exception cref="FormatException"><paramref name="pattern"/> is no host name, address or URL.</exception>
    public bool Remove(string pattern)
    {
        var name = Normalize(pattern);
        _person.Reload();
        var wasTunnelled = Find(name) is not null;
        Learned.Forget(entry => entry.Pattern == name);
        if (FindListed(name) is not null)
        {
            _person.Set(name, TunnelChoice.None);
        }

        if (FindListed(name) is not null)
        {
            _person.Set(name, TunnelChoice.Read);
        }

        return wasTunnelled;
    }

    /// <summary>Erases the learned entries of a site and its subdomains, or all of them, from memory and from the disk.</summary>
    public void ForgetLearned(string? site = null)
    {
        var name = site is null ? null : Normalize(site);
        Learned.Forget(entry => name is null || entry.Pattern == name || entry.Pattern.EndsWith($".{name}", StringComparison.Ordinal));
    }

    // The longest name wins, and for one name the person's choice wins.
    private TunnelEntry? FindListed(ReadOnlySpan<char> host)
    {
        var choices = _person.Current.GetAlternateLookup<ReadOnlySpan<char>>();
        var bundled = Bundled.GetAlternateLookup<ReadOnlySpan<char>>();
        while (true)
        {
            if (choices.TryGetValue(host, out var entry) || bundled.TryGetValue(host, out entry))
            {
                return entry;
            }

            var dot = host.IndexOf('.');
            if (dot < 0)
            {
                return null;
            }

            host = host[(dot + 1)..];
        }
    }

    private static string Normalize(string pattern) =>
        PersonTunnels.ParsePattern(pattern) ?? throw new FormatException("That is not a host name. Write it like bank.example, which covers its subdomains too.");

    private static FrozenDictionary<string, TunnelEntry> ReadBundled()
    {
        using var reader = new StreamReader(typeof(TunnelList).Assembly.GetManifestResourceStream("sensitive-sites.txt")!);
        var entries = new Dictionary<string, TunnelEntry>();
        var reason = "";
        while (reader.ReadLine() is { } line)
        {
            if (line is ['[', .. var heading, ']'])
            {
                reason = heading;
            }
            else if (!line.StartsWith('#'))
            {
                foreach (var name in line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                {
                    entries.Add(name, new TunnelEntry(name, TunnelOrigin.Bundled, reason));
                }
            }
        }

        return entries.ToFrozenDictionary(StringComparer.Ordinal);
    }
}
