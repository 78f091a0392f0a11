using System.Text.RegularExpressions;

namespace MyAdChoices.Proxy;

/// <summary>Makes a Content-Security-Policy admit one inline script and the reserved host, and nothing else that it refused before.</summary>
internal sealed partial class PolicyEditor(string scriptHash, string reservedHost, string? loadsPath = null)
{
    private static readonly char[] Whitespace = [' ', '\t', '\n', '\f', '\r'];

    private readonly string _https = $"https://{reservedHost}";
    private readonly string _wss = $"wss://{reservedHost}";

    /// <param name="header">One policy, or several with commas between them.</param>
    public string Admit(string header) => string.Join(',', header.Split(',').Select(AdmitInPolicy));

    /// <summary>Whether a sandbox stops every script, which no source can change.</summary>
    public static bool ForbidsScripts(string header) => header.Split(',').Any(policy =>
        policy.Split(';').Select(Words).FirstOrDefault(words => Is(words, "sandbox")) is { } sandbox && !Has(sandbox, "allow-scripts"));

    private string AdmitInPolicy(string policy)
    {
        var directives = policy.Split(';').ToList();

        // A hash would switch off a bare 'unsafe-inline', and with it the page's own inline scripts.
        if (Governing(directives, ["script-src-elem", "script-src", "default-src"]) is >= 0 and var scripts)
        {
            string[] inline = AllowsAllInline(Words(directives[scripts])) ? [] : [scriptHash];
            string[] sources = loadsPath is null ? inline : [.. inline, _https + loadsPath];
            Extend(directives, scripts, Is(Words(directives[scripts]), "script-src-elem") ? "script-src-elem" : "script-src", sources);
        }

        Extend(directives, Governing(directives, ["img-src", "default-src"]), "img-src", [_https]);
        Extend(directives, Governing(directives, ["frame-src", "child-src", "default-src"]), "frame-src", [_https]);
        Extend(directives, Governing(directives, ["connect-src", "default-src"]), "connect-src", [_https, _wss]);
        return string.Join(';', directives);
    }

    /// <summary>The first directive with the first of the names that the policy has; -1 if none restricts this kind of load.</summary>
    private static int Governing(List<string> directives, string[] fallbacks) =>
        fallbacks.Select(name => directives.FindIndex(directive => Is(Words(directive), name))).FirstOrDefault(index => index >= 0, -1);

    // A fallback also governs other kinds of load, so it is copied under the specific name and stays as it was.
    private static void Extend(List<string> directives, int governing, string name, string[] sources)
    {
        if (governing < 0)
        {
            return;
        }

        var words = Words(directives[governing]);
        var missing = Array.FindAll(sources, source => !words.Contains(source));
        if (missing.Length == 0)
        {
            return;
        }

        var list = string.Join(' ', words.Skip(1).Where(word => !word.Equals("'none'", StringComparison.OrdinalIgnoreCase)).Concat(missing));
        if (Is(words, name))
        {
            directives[governing] = $"{(directives[governing].StartsWith(' ') ? " " : "")}{words[0]} {list}";
        }
        else
        {
            directives.Insert(Words(directives[^1]).Length == 0 ? directives.Count - 1 : directives.Count, $" {name} {list}");
        }
    }

    private static bool AllowsAllInline(string[] words) => Has(words, "'unsafe-inline'") && !Has(words, "'strict-dynamic'") && !words.Any(NonceOrHash().IsMatch);

    private static string[] Words(string directive) => directive.Split(Whitespace, StringSplitOptions.RemoveEmptyEntries);

    private static bool Is(string[] words, string name) => words.Length > 0 && words[0].Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool Has(string[] words, string keyword) => words.Contains(keyword, StringComparer.OrdinalIgnoreCase);

    // Browsers ignore a malformed one, such as a template's unfilled 'nonce-{{value}}'.
    [GeneratedRegex("^'(?i:nonce|sha256|sha384|sha512)-[A-Za-z0-9+/_-]+={0,2}'$")]
    private static partial Regex NonceOrHash();
}
