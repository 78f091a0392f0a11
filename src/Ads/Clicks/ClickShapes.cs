using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>What a URL's own form says about its job, whatever its host. Model-written from the formats that ad servers use.</summary>
internal static partial class ClickShapes
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>A path that counts an ad's clicks.</summary>
    public static bool IsClick(WebUrl url) => ClickPath().IsMatch(url.Path) || NetworkClick().IsMatch(url.Host + url.Tail);

    /// <summary>A URL that only passes the browser on, so its host is not the advertiser.</summary>
    public static bool IsRedirector(WebUrl url) =>
        IsClick(url) || RedirectPath().IsMatch(url.Path) || CampaignTracker().IsMatch(url.Tail) || Shortener().IsMatch(url.Host)
            || IsOutbound(url);

    /// <summary>A URL that may count clicks, but is most likely on the advertiser's own site.</summary>
    public static bool MayRedirect(WebUrl url) => TrackingHost().IsMatch(url.Host) || OwnCounter().IsMatch(url.Path) || IsAsset(url);

    /// <summary>A site whose very name says that it tracks clicks.</summary>
    public static bool IsTrackingSite(string site) => TrackingSite().IsMatch(site);

    /// <summary>A search engine's, social network's or newsletter's way out, or a share button.</summary>
    public static bool IsOutbound(WebUrl url) => Outbound().IsMatch(url.Address);

    /// <summary>AdChoices, "why this ad", opt-out and feedback links, which sit in ads without being theirs.</summary>
    public static bool IsAboutAds(WebUrl url) => AboutAds().IsMatch(url.Address);

    /// <summary>On an ad network's host: a page for people, as a widget's logo or an article about the company links to.</summary>
    public static bool IsCompanyPage(WebUrl url) =>
        CompanyPath().IsMatch(url.Path) || (ReadingMatter().IsMatch(url.Address) && !OtherThanCampaignTags().IsMatch(url.Query));

    public static bool IsAsset(WebUrl url) => AssetPath().IsMatch(url.Path);

    [GeneratedRegex(
        @"/(((ad|ads|adx|aff|banner|rtb|track|a|adwordsad)[_-]?)?click|[a-z_-]{0,8}clc?k)s?([_-]?(\d|thr(ough|u)|track(er|ing)?|trb|serve"
        + @"|redirect|tag|handler|count(er)?))?"
        + @"(\.(php|aspx?|ashx|html?|cgi|jsp|do|ng|bs))?(/|$|&)|/(ck|adclick)\.php|/(click_lx|clickenc)\b", Options)]
    private static partial Regex ClickPath();

    [GeneratedRegex(
        @"^(aax[\w.-]*\.amazon[\w.-]+/(x|e)/c/|[\w.]*amazon\.[\w.]+/(gp/slredirect|sspa/click)|duckduckgo\.com/y\.js"
        + @"|(yabs|an)\.yandex\.\w+/count/|[\w.]*yandex\.\w+/an/count/"
        + @"|[\w.]*baidu\.com/(baidu|adrc)\.php|[\w.]*outbrain\.com/network/redir|[\w.-]*taboola\.com/.*notify-click"
        + @"|[\w.]*mgid\.com/ghits/|[\w.]*3lift\.com/pass"
        + @"|[\w.]*adform\.net/c/|[\w.]*quantserve\.com/r\b|[\w.]*doubleclick\.net/(ddm/)?jump/"
        + @"|[\w.-]*serving-sys\.com/.*(mc=click|c=20\b)|[\w.]*zergnet\.com/[io]/\d)",
        Options)]
    private static partial Regex NetworkClick();

    /// <summary>The links of self-hosted campaign trackers: a bare id as the path, or one of their scripts.</summary>
    [GeneratedRegex(
        @"^/([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|(?=\d*[a-f])[0-9a-f]{16,32})/?(\?|$)"
        + @"|^/(path/lp|tracking202/redirect/\w+|base)\.php\?|^/aff_(c|ad)\b|^/(zc|zp-)redirect|[?&]flux_fts=",
        Options)]
    private static partial Regex CampaignTracker();

    [GeneratedRegex(
        @"^(bit\.ly|t\.co|goo\.gl|tinyurl\.com|ow\.ly|lnkd\.in|rebrand\.ly|cutt\.ly|is\.gd|buff\.ly|t\.ly|rb\.gy|tiny\.cc|shorturl\.at"
        + @"|amzn\.(to|eu|asia)|a\.co|ebay\.(us|to)|geni\.us|tidd\.ly|shrsl\.com|howl\.(me|link)|fave\.co|sovrn\.co|rstyle\.me|shopstyle\.it"
        + @"|liketk\.it|go\.(shopmy\.us|magik\.ly)|[\w.-]+\.(page\.link|app\.link|onelink\.me|sjv\.io|pxf\.io|hop\.clickbank\.net))$",
        Options)]
    private static partial Regex Shortener();

    [GeneratedRegex(
        @"^/(r|c|rd|go|goto|out|jump|track|trk|link)(\.\w{2,4})?/?$|/(redir|redirect|redirector|deeplink)(\.\w{2,4})?(/|$)"
        + @"|^/(r|c|rd|go|out)/(\d+|(?=[a-z]*\d)[a-z\d]{10,})/?$",
        Options)]
    private static partial Regex RedirectPath();

    [GeneratedRegex(@"^/(cmd|gateway|tracker|tracking|counter)\.(php|aspx?|cgi)$|^/(r|rd|go|goto|out|track|trk|aff|affiliate|refer|recommends)/", Options)]
    private static partial Regex OwnCounter();

    [GeneratedRegex(
        @"^(ad|ads|adserver|clicks?|clickserve|clk|track|tracker|tracking|trk|trck|rtb|redirect|redir|rd|pixel|metrics)\d*\.[^.]+\.", Options)]
    private static partial Regex TrackingHost();

    [GeneratedRegex(@"^[^.]*(trkr?|trck|adse?rve?r|adserving|adtrack|clicktrack)\d*\.|^(trk|clk)", Options)]
    private static partial Regex TrackingSite();

    [GeneratedRegex(
        @"^((www\.)?google\.[\w.]+/url$|(www\.)?bing\.com/ck/|duckduckgo\.com/l/|r\.search\.yahoo\.com/"
        + @"|lm?\.(facebook|instagram|messenger|threads)\.\w+/|(www\.)?youtube\.com/redirect"
        + @"|out\.reddit\.com/|away\.vk\.com/|(www\.)?yandex\.\w+/clck/|[\w.]+\.list-manage\.com/|[\w.]+\.safelinks\.protection\.outlook\.com/)"
        + @"|^[^/]+/((ls|wf|uni/ls)/click|track/click$|sharer?(\.php|/sharer\.php)$|intent/(tweet|post)|shareArticle|pin/create)", Options)]
    private static partial Regex Outbound();

    [GeneratedRegex(
        @"ad-?choices|aboutads|youronlinechoices|networkadvertising|why-?this-?ad|about-?(this-?ad|our-?ads)|opt-?out"
        + @"|^(adssettings|myadcenter|adstransparency|adinfo|privacy)\."
        + @"|^(support|policies)\.google\.|google\.[\w.]{2,6}/(ads/preferences|settings/ads|adsense/support)"
        + @"|/(adprefs|adinfo|ad-?feedback|adpreferences|abuse|mute_?ad)\b"
        + @"|/privacy([-_]?(policy|notice|center))?(\.\w+)?(/|$)|^[\w.]*(truste|trustarc|evidon|betrad)\.com|^popup\.taboola\.com"
        + @"|outbrain\.com/what-is",
        Options)]
    private static partial Regex AboutAds();

    [GeneratedRegex(
        @"^(/[a-z]{2}(-[a-z]{2})?)?(/?$(?<=\w/?)|/(about|advertis(e|ers?|ing)|publishers?|contact|legal|terms|polic(y|ies)|blog|careers"
        + @"|help|support|company|home|index\.html?|what-is|log-?in|sign-?(in|up)|resources|products|solutions)\b)",
        Options)]
    private static partial Regex CompanyPath();

    /// <summary>A home page, a path of words alone on a host for readers, or an article's slug.</summary>
    [GeneratedRegex(@"^[^/]+/?$|^(www|blog|help|support|docs|developers?|investors?)\.[^/]+/[a-z/._-]*$|/[a-z]+(-[a-z]+){2}", Options)]
    private static partial Regex ReadingMatter();

    [GeneratedRegex(@"[?&](?!utm_|ref=|source=)\w", Options)]
    private static partial Regex OtherThanCampaignTags();

    [GeneratedRegex(@"\.(jpe?g|png|gif|webp|avif|svg|ico|bmp|css|m?js|json|woff2?|ttf|otf|mp[34]|webm|m3u8|swf|xml|xsd|dtd)$", Options)]
    private static partial Regex AssetPath();
}
