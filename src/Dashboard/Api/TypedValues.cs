using MyAdChoices.Detection;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Api;

/// <summary>Reads values as a rule would. A wrong one is an <see cref="ArgumentException"/>, which the API answers with status 400.</summary>
internal static class TypedValues
{
    public static string Topic(string text) => Checked(() => PolicyReport.Values.Topic(text));

    public static AdClass Class(string text) => Checked(() => RuleValues.Class(text));

    /// <summary>A name that the history knows is taken as it is: it may have no dot, or come from an earlier public suffix list.</summary>
    public static string Site(AdEngine engine, string text)
    {
        var name = text.Trim().ToLowerInvariant();
        return engine.Pauses.Current.Any(pause => pause.Site == name) || engine.Queries.Knows(name)
            ? name
            : Checked(() => RuleValues.OneSite(text, engine.Lists.Current.Suffixes));
    }

    /// <summary>
    /// Read as any site is, except that a plain name keeps its subdomain: mail.example.com can be tunnelled without the rest.
    /// A pasted address, or a name with www, stands for its whole site.
    /// </summary>
    public static string NewTunnel(AdEngine engine, string text)
    {
        if (HostOf(text) is { } own && (own == "localhost" || own.Contains(':')))
        {
            return own;
        }

        if (HostOf(text) is not { } host || !(host.Contains('.') || engine.Queries.Knows(host)))
        {
            throw new ArgumentException(
                "That is not a host name. Write it like bank.example, which covers its subdomains too. A local name with no dot goes in tunnels.txt.");
        }

        var site = Site(engine, host.Contains('.') ? text : host);
        return text.AsSpan().ContainsAny('/', '?') || host == $"www.{site}" ? site : host;
    }

    /// <summary>The entry that the text names: the one saved under that very name, or else the one that adding the text made.</summary>
    public static string SavedTunnel(AdEngine engine, string text)
    {
        bool IsListed(string name) => engine.Tunnels.Find(name)?.Pattern == name;
        if (HostOf(text) is not { } host)
        {
            return text;
        }

        var site = engine.Lists.Current.SiteOf(host);
        return !IsListed(host) && IsListed(site) && (text.AsSpan().ContainsAny('/', '?') || host == $"www.{site}") ? site : host;
    }

    private static string? HostOf(string text)
    {
        var typed = text.Trim().TrimStart('*').TrimStart('.');
        var url = typed.Contains("://", StringComparison.Ordinal) ? typed
            : Uri.CheckHostName(typed) == UriHostNameType.IPv6 ? $"https://[{typed.Trim('[', ']')}]"
            : $"https://{typed}";
        try
        {
            return new Uri(url).IdnHost.TrimEnd('.') is { Length: > 0 } host ? host : null;
        }
        catch (UriFormatException)
        {
            return null;
        }
    }

    private static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (PolicyException failure)
        {
            throw new ArgumentException(failure.Message, failure);
        }
    }
}
