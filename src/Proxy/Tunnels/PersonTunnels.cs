using Serilog;

namespace MyAdChoices.Proxy;

internal enum TunnelChoice
{
    None,
    Tunnel,
    Read,
}

/// <summary>The person's own file. It is read again when it changes, and a change made here keeps their other lines.</summary>
internal sealed class PersonTunnels
{
    private const int MaxBytes = 1024 * 1024;
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);
    private static readonly string[] Preamble =
    [
        "# Sites that MyAdChoices relays without reading, one a line. A name covers its subdomains.",
        "# Put ! before a name to take it off the bundled list. Changes apply as soon as you save.",
    ];

    private readonly string _path;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Lock _gate = new();
    private volatile Dictionary<string, TunnelEntry?> _choices = [];
    private (DateTime Written, long Length) _version;
    private bool _isUnread;
    private long _checkedAt;

    public PersonTunnels(string path, TimeProvider time, ILogger log)
    {
        (_path, _time, _log) = (path, time, log);
        Reload();
    }

    /// <summary>Why the file, as last seen, is not in force.</summary>
    public string? Problem { get; private set; }

    /// <summary>By name; null stands for a name taken off the list. It never waits for a writer.</summary>
    public Dictionary<string, TunnelEntry?> Current
    {
        get
        {
            if (_time.GetElapsedTime(Volatile.Read(ref _checkedAt)) < CheckInterval || !_gate.TryEnter())
            {
                return _choices;
            }

            try
            {
                return Reload();
            }
            finally
            {
                _gate.Exit();
            }
        }
    }

    /// <summary>Accepts what people paste: a name, <c>*.name</c>, a name with a port, or a URL.</summary>
    public static string? ParsePattern(string text)
    {
        text = text.Trim();
        if (text.Contains("://", StringComparison.Ordinal))
        {
            text = Uri.TryCreate(text, UriKind.Absolute, out var url) ? url.Authority : "";
        }

        text = (text.StartsWith("*.", StringComparison.Ordinal) ? text[2..] : text).TrimStart('.').TrimEnd('/');
        return Endpoint.TryParse(text, defaultPort: 0, out var endpoint) ? endpoint.Name : Endpoint.NormalizeHost(text);
    }

    public Dictionary<string, TunnelEntry?> Reload()
    {
        lock (_gate)
        {
            Volatile.Write(ref _checkedAt, _time.GetTimestamp());
            var file = new FileInfo(_path);
            var version = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
            var hasChanged = version != _version;
            if (hasChanged || _isUnread)
            {
                (_version, _isUnread) = (version, false);
                try
                {
                    (_choices, Problem) = (Parse(ReadLines()), null);
                }
                catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
                {
                    // An editor's lock or a missing permission can go away without the file changing.
                    _isUnread = failure is not InvalidDataException;
                    Problem = $"Your list of tunnelled sites is not in force, so sites in it may be read. {failure.Message}";
                    if (hasChanged)
                    {
                        _log.Warning("The tunnel list cannot be read, so its last readable version stays in force: {Cause}", failure.Message);
                    }
                }
            }

            return _choices;
        }
    }

    public void Set(string name, TunnelChoice choice)
    {
        lock (_gate)
        {
            var lines = ReadLines().Where(line => ParseLine(line).Name != name).ToList();
            if (choice != TunnelChoice.None)
            {
                lines.Add(choice == TunnelChoice.Read ? $"!{name}" : name);
            }

            OwnerFolder.Create(Path.GetDirectoryName(_path)!);
            DurableFile.WriteAllText(_path, string.Concat(lines.Select(line => line + Environment.NewLine)));
            _choices = Parse(lines);
        }
    }

    private string[] ReadLines() => File.Exists(_path) ? SavedText.Read(_path, MaxBytes).ReplaceLineEndings("\n").TrimEnd('\n').Split('\n') : Preamble;

    private Dictionary<string, TunnelEntry?> Parse(IEnumerable<string> lines)
    {
        var choices = new Dictionary<string, TunnelEntry?>();
        foreach (var (index, line) in lines.Index())
        {
            var (name, choice) = ParseLine(line);
            if (name is not null)
            {
                choices[name] = choice == TunnelChoice.Read ? null : new TunnelEntry(name, TunnelOrigin.Person, "You added it");
            }
            else if (choice != TunnelChoice.None)
            {
                _log.Warning("Line {Line} of {Path} is not a host name, and is skipped", index + 1, _path);
            }
        }

        return choices;
    }

    private static (string? Name, TunnelChoice Choice) ParseLine(string line) => line.Split('#')[0].Trim() switch
    {
        "" => (null, TunnelChoice.None),
        ['!', .. var name] => (ParsePattern(name), TunnelChoice.Read),
        var name => (ParsePattern(name), TunnelChoice.Tunnel),
    };
}
