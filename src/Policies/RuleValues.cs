using System.Globalization;
using System.Text;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using static MyAdChoices.Policies.PolicyException;

namespace MyAdChoices.Policies;

/// <summary>Reads a rule's values as people type them, alike for the file, the command line and the dashboard.</summary>
/// <remarks>Each method throws <see cref="PolicyException"/> for a value that it cannot accept.</remarks>
/// <param name="resolveTopic">From an id or a name to the id; null when there is no such topic.</param>
/// <param name="suggestTopic">The id that a mistyped topic is nearest to, if any.</param>
public sealed class RuleValues(Func<string, string?> resolveTopic, Func<string, string?>? suggestTopic = null)
{
    public const int MaxPhraseLength = 100;

    internal Func<string, string> SiteInFile { get; private init; } = Site;

    public string Topic(string text) =>
        resolveTopic(text.Trim()) ?? throw new PolicyException(
            $"There is no topic {Quote(text)}. "
            + (Subjects.Find(text) is { } subject ? $"There is a subject: use {subject.Id} as a subject. " : "")
            + (suggestTopic?.Invoke(text.Trim()) is { } nearest ? $"Did you mean {nearest}?" : "`myadchoices topics` lists them."));

    public static string Subject(string text) =>
        Subjects.Find(text)?.Id ?? throw new PolicyException(
            $"There is no subject {Quote(text)}. Use {string.Join(", ", Subjects.All.Select(subject => subject.Id))}; "
            + "or say it in your own words, with \"about\".");

    /// <summary>A person's own words, on one line and without the quotes that a paste may bring.</summary>
    public static string Phrase(string text)
    {
        var spaced = string.Concat(text.Select(letter => char.IsControl(letter) || char.IsWhiteSpace(letter) ? ' ' : letter));
        var phrase = string.Join(' ', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Trim('"', '“', '”', ' ');
        if (phrase.Length > MaxPhraseLength)
        {
            throw new PolicyException($"{Quote(text)} is over {MaxPhraseLength} characters. Name the thing in a few words.");
        }

        return phrase.Count(char.IsLetterOrDigit) >= 2
            ? phrase
            : throw new PolicyException($"{Quote(text)} has no word in it. Name what the ads are about, such as \"hair loss\".");
    }

    public static RuleAction Action(string text) => text.Trim().ToLowerInvariant() switch
    {
        "block" => RuleAction.Block,
        "allow" => RuleAction.Allow,
        _ => throw new PolicyException($"{Quote(text)} is no action. Use block or allow."),
    };

    public static string NameOf(RuleAction action) => action == RuleAction.Block ? "block" : "allow";

    public static AdClass Class(string text) =>
        AdClassNames.Parse(text.Trim().Replace(' ', '-').Replace('_', '-'))
        ?? throw new PolicyException($"There is no class {Quote(text)}. Use interest-based, retargeted, not-interest-based or undecided.");

    /// <summary>From a domain, a host or a pasted address to the registrable domain, by which ads name their sites.</summary>
    public static string Site(string text) => Site(text, PublicSuffixList.Bundled);

    public static string Site(string text, PublicSuffixList suffixes)
    {
        var typed = text.Trim().TrimStart('*').TrimStart('.');

        // Without ICU nothing joins a letter to its accent, and the two apart would encode as another domain.
        if (typed.AsSpan().ContainsAnyInRange('\u0300', '\u036F'))
        {
            throw new PolicyException($"{Quote(text)} has an accent stored apart from its letter. Type it again, or give its xn-- form.");
        }

        var url = typed.Contains("://", StringComparison.Ordinal) ? typed : $"https://{typed}";

        // A name without a dot, such as "Google", would never match. One that is not ASCII by now is not a name.
        return Uri.TryCreate(url, UriKind.Absolute, out var address) && suffixes.SiteOf(address.Host) is var site
            && site.AsSpan().ContainsAny('.', ':') && Ascii.IsValid(site) && Uri.CheckHostName(site) != UriHostNameType.Unknown
            ? site
            : throw new PolicyException($"{Quote(text)} is no domain. Write it like example.com.");
    }

    /// <summary>As <see cref="Site(string, PublicSuffixList)"/>, but refuses a public suffix, which would match none of the sites below it.</summary>
    public static string OneSite(string text, PublicSuffixList suffixes)
    {
        var site = Site(text, suffixes);

        // An address parser reads "2" as 0.0.0.2.
        if (Uri.CheckHostName(site) == UriHostNameType.IPv4 && !text.Contains(site, StringComparison.Ordinal))
        {
            throw new PolicyException($"{Quote(text)} is no domain. Write it like example.com.");
        }

        return suffixes.IsSuffix(site)
            ? throw new PolicyException($"{Quote(text)} is shared by many separate sites. Name one of them, like example.{site}.")
            : site;
    }

    /// <summary>For a file that is being imported. One that is already in force keeps whatever sites it has.</summary>
    public RuleValues ForNewRules() => new(resolveTopic, suggestTopic) { SiteInFile = text => OneSite(text, PublicSuffixList.Bundled) };

    public static double Bits(string text) =>
        Number(text) is >= 0 and <= 64 and var bits
            ? bits
            : throw new PolicyException($"{Quote(text)} is no number of bits. Use a number from 0 to 64, such as 1.5.");

    public static double Percentile(string text) =>
        Number(text.Trim().TrimEnd('%')) is >= 0 and <= 100 and var percentile
            ? percentile
            : throw new PolicyException($"{Quote(text)} is no percentile. Use a number from 0 to 100, such as 90.");

    // No valid value reaches a thousand, so a comma can only be a decimal one.
    private static double Number(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
}
