using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using HtmlAgilityPack;

namespace MyAdChoices.Ads;

/// <summary>The links, pictures and words of a piece of HTML, with those of its srcdoc frames.</summary>
internal sealed partial class Markup
{
    public const int MaxTextLength = 1000;
    public const int MaxNesting = 300;
    public const int MaxFrameDepth = 3;

    private readonly StringBuilder _text = new();
    private readonly HashSet<string> _phrases = new(StringComparer.OrdinalIgnoreCase);

    public Markup(string html) => Read(html, MaxFrameDepth);

    public List<string> Links { get; } = [];

    public List<string> Pictures { get; } = [];

    /// <summary>Phrases that are a host name and no more: text ads print the advertiser's.</summary>
    public IEnumerable<string> ShownHosts => _phrases.Where(phrase => HostName().IsMatch(phrase));

    public string Text => _text.ToString(0, Math.Min(_text.Length, MaxTextLength));

    public static string JoinPhrases(IEnumerable<string?> phrases)
    {
        var markup = new Markup("");
        foreach (var phrase in phrases)
        {
            markup.AddPhrase(phrase);
        }

        return markup.Text;
    }

    /// <summary>Null when it is nested too deeply.</summary>
    public static HtmlNode? Parse(string html)
    {
        var document = new HtmlDocument { OptionMaxNestedChildNodes = MaxNesting, OptionCheckSyntax = false, OptionUseIdAttribute = false };
        try
        {
            document.LoadHtml(html);
            return document.DocumentNode;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The parser throws a plain Exception at the nesting limit.
            return null;
        }
    }

    private void Read(string html, int framesLeft)
    {
        var pending = new Stack<HtmlNode>(Parse(html) is { } root ? [root] : []);
        while (pending.TryPop(out var node))
        {
            if (node is HtmlTextNode text)
            {
                AddPhrase(text.Text);
            }
            else if (!IsFurniture(node))
            {
                ReadAttributes(node, framesLeft);
                Pictures.AddRange(PictureTags.In(node));
                for (var child = node.LastChild; child is not null; child = child.PreviousSibling)
                {
                    pending.Push(child);
                }
            }
        }
    }

    private void ReadAttributes(HtmlNode node, int framesLeft)
    {
        if (node.Name is "a" or "area" && node.GetAttributeValue("href", "") is { Length: > 0 } href)
        {
            Links.Add(WebUtility.HtmlDecode(href));
        }

        if (node.Name is "iframe" && framesLeft > 0 && node.GetAttributeValue("srcdoc", "") is { Length: > 0 } inner)
        {
            Read(WebUtility.HtmlDecode(inner), framesLeft - 1);
        }

        if (node.Name is "a" or "img" or "amp-img" or "area" or "video")
        {
            AddPhrase(node.GetAttributeValue("alt", ""));
            AddPhrase(node.GetAttributeValue("title", ""));
            AddPhrase(node.GetAttributeValue("aria-label", ""));
        }
    }

    /// <summary>Code, and the controls that a network wraps around every ad.</summary>
    private static bool IsFurniture(HtmlNode node) =>
        node.Name is "script" or "style" or "template" or "title" or "#comment"
        || (node.HasAttributes
            && (FurnitureName().IsMatch(node.GetAttributeValue("id", "")) || FurnitureName().IsMatch(node.GetAttributeValue("class", ""))));

    private void AddPhrase(string? raw)
    {
        if (string.IsNullOrWhiteSpace(raw) || _text.Length >= MaxTextLength)
        {
            return;
        }

        var phrase = Blanks().Replace(WebUtility.HtmlDecode(raw), " ").Trim();
        if (phrase.Any(char.IsLetterOrDigit) && !Boilerplate().IsMatch(phrase) && _phrases.Add(phrase))
        {
            _text.Append(_text.Length > 0 ? " " : "").Append(phrase);
        }
    }

    [GeneratedRegex(@"^([a-z0-9-]{1,63}\.){1,4}[a-z]{2,24}(/\S*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex HostName();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(
        @"(^|\s)(abg[a-z]{0,2}|cbb|mute_panel|(ad[_-]?choices?|ad[_-]?feedback|survey_)[\w-]*|trc_(user_exclude|undo)_btn|ob_what)($|\s)",
        RegexOptions.IgnoreCase)]
    private static partial Regex FurnitureName();

    [GeneratedRegex(
        @"^\W*(ads?|advert(isement|ising)?|anzeige|publicit[eé]|publicidad|sponsored( (content|links?))?|promoted|ad ?choices"
        + @"|(ads?|sponsored( links)?|powered|recommended) by \w+|ad closed by.*"
        + @"|why this ad|stop seeing this ad|report (this )?ad|close( ad)?|undo|open|expand|skip( ad)?|in-?stream video"
        + @"|click (here|to).{0,20}|(learn|read|see) more|visit site|(shop|buy) now|3rd party ad content|banner|image|logo|x)\W*$"
        + @"|^(https?:)?//|<!\[CDATA\[",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Boilerplate();
}
