using System.Security.Cryptography;
using System.Text;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.Judging;

/// <summary>Knows an element again on a later page of its site. Queries and digits are left out, since they change with each load.</summary>
internal sealed class Fingerprints(byte[] key, Func<AdKnowledge> knowledge)
{
    private const int Bytes = 9;
    private const int MaxClicks = 4;
    private const int MaxLetters = 120;
    private const int MaxPathLength = 300;

    public string Of(Sighting sighting, Sender sender, string site)
    {
        var lists = knowledge();
        var letters = string.Concat(sighting.Text.Where(char.IsLetter).Take(MaxLetters));
        var picture = letters.Length == 0 && sighting.Pictures is [var largest, ..] ? PathOf(largest) : null;
        var clicks = sighting.Clicks.Take(MaxClicks).Select(click => (Url: click, Landing: lists.ReadClick(click))).ToList();
        var frame = sighting.InnerFrame ?? sender.Frame?.AbsoluteUri;

        // An ad host's frame or click URL looks alike for all its ads. Where nothing else tells them apart, the whole markup must.
        var isTelling = letters.Length > 0 || picture is not null || clicks.Any(click => click.Landing is not null)
            || (sighting.InnerFrame is { } inner && !lists.IsAd(inner, sender.PageAddress.AbsoluteUri, RequestType.Subdocument));
        string?[] parts =
        [
            "fingerprint", site, letters, picture,
            .. clicks.Select(click => PathOf(click.Landing?.Url ?? click.Landing?.Domain ?? click.Url)).Distinct(),
            isTelling ? PathOf(sighting.InnerFrame) : $"{frame} {sighting.Html}",
        ];
        return Convert.ToHexStringLower(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(string.Join('\n', parts))), 0, Bytes);
    }

    // A data: picture has no path, and its content is its name.
    private static string? PathOf(string? url) => WebAddress.Parse(url) is { } address
        ? address.IdnHost + address.AbsolutePath[..Math.Min(address.AbsolutePath.Length, MaxPathLength)]
        : url;
}
