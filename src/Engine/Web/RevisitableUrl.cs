using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace MyAdChoices.Engine.Web;

/// <summary>
/// Decides from its look whether a URL can be loaded again without doing anything or naming anyone. It errs towards refusing:
/// a lost revisit costs a little learning, while a wrong one might spend a one-time link.
/// </summary>
internal static partial class RevisitableUrl
{
    public const int MaxLength = 2000;

    /// <summary>A longer run of words is a headline, such as "how-to-delete-your-account".</summary>
    private const int MaxWordsInAnAction = 3;

    private static readonly FrozenSet<string> ActionWords = Words(
        "accept account accounts activate activation admin approve auth authorize basket billing callback cancel cart checkout confirm "
        + "confirmation deactivate decline delete inbox invitation invite login logoff logon logout magiclink myaccount oauth optin optout "
        + "password pay payment preview redeem remove reset revoke rsvp saml session settings signin signoff signout signup sso subscribe "
        + "token unsub unsubscribe upvote validate verification verify vote");

    private static readonly FrozenSet<string> SecretNames = Words(
        "access act action add apikey cmd code credential csrf customer do email expires hash hmac jwt key mail member nonce op otp pass "
        + "passwd phone pin pwd secret sess sid sig signature state subscriber ticket uid user userid username xsrf");

    /// <summary>These say how the person came to the page. A stranger's request has none, and the page is the same without.</summary>
    private static readonly FrozenSet<string> CampaignNames = Words(
        "_ga _gl _hsenc _hsmi dclid fbclid gad_source gbraid gclid igshid mc_cid mc_eid mkt_tok msclkid ttclid twclid wbraid yclid");

    /// <summary>The URL to load, without its fragment and campaign parameters; or null when it must not be loaded.</summary>
    public static Uri? From(string url)
    {
        if (url.Length > MaxLength || !Uri.TryCreate(url, UriKind.Absolute, out var address)
            || address.Scheme is not ("http" or "https") || address.UserInfo.Length > 0)
        {
            return null;
        }

        var parameters = address.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Where(parameter => !IsCampaign(parameter.Split('=')[0]))
            .ToList();
        if (address.AbsolutePath.Split('/').Any(IsUnsafeSegment) || parameters.Any(IsUnsafeParameter))
        {
            return null;
        }

        return new Uri(address.GetLeftPart(UriPartial.Path) + (parameters.Count > 0 ? $"?{string.Join('&', parameters)}" : ""));
    }

    private static bool IsCampaign(string name) => name.StartsWith("utm_", StringComparison.OrdinalIgnoreCase) || CampaignNames.Contains(name);

    private static bool IsUnsafeSegment(string segment)
    {
        // "/page;jsessionid=1" carries parameters in the path.
        var parts = segment.Split(';');
        return IsUnsafeText(parts[0]) || parts.Skip(1).Any(IsUnsafeParameter);
    }

    private static bool IsUnsafeParameter(string parameter)
    {
        var parts = parameter.Split('=', 2);
        var name = Uri.UnescapeDataString(parts[0]);
        return SecretNames.Contains(name) || WordsOf(name).Any(SecretNames.Contains) || SecretInName().IsMatch(name) || parts.Any(IsUnsafeText);
    }

    private static bool IsUnsafeText(string escaped)
    {
        var text = Uri.UnescapeDataString(escaped);
        return NamesAnAction(text) || LooksLikeAToken(text);
    }

    private static bool NamesAnAction(string text)
    {
        var words = WordsOf(PageExtension().Replace(text, ""));
        return words.Count <= MaxWordsInAnAction
            && words.Concat(words.Zip(words.Skip(1), string.Concat)).Any(ActionWords.Contains);
    }

    /// <summary>Words seldom switch between letters and digits, or from lower case to upper; random text does so all the time.</summary>
    private static bool LooksLikeAToken(string text)
    {
        var switchesAllowed = text.Length >= 20 && text.Any(char.IsAsciiLetterUpper) ? 0 : 4;
        return TokenShape().IsMatch(text)
            || (Switch().Count(text) > switchesAllowed && !JoinedWords().IsMatch(text))
            || Run().Matches(text).Select(run => run.Value)
                .Any(run => run.Length >= 8 && Switch().Count(run) >= (run.Length >= 16 ? 1 : 3) && !JoinedWords().IsMatch(run));
    }

    private static List<string> WordsOf(string text) => [.. Word().Matches(text).Select(word => word.Value)];

    private static FrozenSet<string> Words(string list) => list.Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")]
    private static partial Regex Word();

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Run();

    [GeneratedRegex("[a-z](?=[A-Z0-9])|[A-Z](?=[0-9])|[0-9](?=[A-Za-z])|[A-Z]{2}(?=[a-z])")]
    private static partial Regex Switch();

    [GeneratedRegex("^[A-Z]?[a-z]+(?:[A-Z][a-z]+)+$")]
    private static partial Regex JoinedWords();

    /// <summary>An e-mail address, a UUID, a very long number or a very long run.</summary>
    [GeneratedRegex(@"\w@[\w-]+\.\w|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}|[0-9]{16}|[a-z0-9]{26}", RegexOptions.IgnoreCase)]
    private static partial Regex TokenShape();

    [GeneratedRegex("token|session|sessid|secret|passw|nonce|auth(?!or)", RegexOptions.IgnoreCase)]
    private static partial Regex SecretInName();

    [GeneratedRegex(@"\.[a-z]{2,4}$")]
    private static partial Regex PageExtension();
}
