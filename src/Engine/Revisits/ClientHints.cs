using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using PuppeteerSharp;

namespace MyAdChoices.Engine.Revisits;

/// <summary>Makes the revisit browser's client hints agree with the user agent that it borrows. Only Chromium's family sends any.</summary>
internal static partial class ClientHints
{
    private const string HideFromScripts = "delete Object.getPrototypeOf(navigator).userAgentData";

    // A word of the user agent, and the platform as the hints and as navigator.platform give it. The first match holds.
    private static readonly (string Word, string Hint, string Platform)[] Platforms =
    [
        ("Windows", "Windows", "Win32"), ("Android", "Android", "Linux armv81"), ("iPhone", "iOS", "iPhone"), ("Macintosh", "macOS", "MacIntel"),
        ("CrOS", "Chrome OS", "Linux x86_64"), ("", "Linux", "Linux x86_64"),
    ];

    public static async Task ApplyAsync(IPage page, string userAgent)
    {
        var (_, hint, platform) = Array.Find(Platforms, entry => userAgent.Contains(entry.Word, StringComparison.Ordinal));
        var metadata = Chrome().Match(userAgent) is { Success: true } chrome ? MetadataOf(userAgent, chrome, hint) : null;
        await page.SetUserAgentAsync(new SetUserAgentOptions { UserAgent = userAgent, UserAgentMetadata = metadata, Platform = platform });
        if (metadata is null)
        {
            await page.EvaluateExpressionOnNewDocumentAsync(HideFromScripts);
        }
    }

    /// <summary>For the requests that no page makes, such as a service worker's, which still carry the browser's own hints.</summary>
    public static void RemoveContradicting(IHeaderDictionary headers)
    {
        if (headers.TryGetValue("Sec-CH-UA", out var brands)
            && !(Chrome().Match(headers.UserAgent.ToString()) is { Success: true } chrome
                && brands.ToString().Contains($"\"Chromium\";v=\"{chrome.Groups["major"].Value}\"", StringComparison.Ordinal)))
        {
            headers.Keys.Where(name => name.StartsWith("Sec-CH-UA", StringComparison.OrdinalIgnoreCase)).ToList().ForEach(name => headers.Remove(name));
        }
    }

    private static UserAgentMetadata MetadataOf(string userAgent, Match chrome, string platform)
    {
        var (major, derived) = (chrome.Groups["major"].Value, Derived().Match(userAgent));
        var brand = !derived.Success ? "Google Chrome" : derived.Groups["name"].Value == "OPR" ? "Opera" : "Microsoft Edge";
        return new UserAgentMetadata
        {
            Brands =
            [
                new() { Brand = "Chromium", Version = major },
                new() { Brand = brand, Version = derived.Success ? derived.Groups["major"].Value : major },
                new() { Brand = "Not.A/Brand", Version = "99" },
            ],
            FullVersion = chrome.Groups["version"].Value,
            Platform = platform,
            PlatformVersion = "",
            Architecture = "",
            Model = "",
            Mobile = userAgent.Contains(" Mobile", StringComparison.Ordinal),
        };
    }

    [GeneratedRegex(@"Chrome/(?<version>(?<major>\d+)[\d.]*)")]
    private static partial Regex Chrome();

    [GeneratedRegex(@"\b(?<name>EdgA?|OPR)/(?<major>\d+)")]
    private static partial Regex Derived();
}
