using System.Drawing;
using PuppeteerSharp;
using StbImageSharp;
using Point = System.Drawing.Point;

namespace MyAdChoices.EndToEnd.Tests.Harness;

internal enum Badge
{
    None,
    Red,
    Green,
    Orange,

    /// <summary>Only to expect: green or orange. An ad is orange until its verdict, which on a new history may be either.</summary>
    Plain,

    /// <summary>Only to expect: any but none. Where tests share a history, one test's pages change the next one's verdicts.</summary>
    Any,
}

/// <summary>How an ad looks to a person.</summary>
internal readonly record struct Look(Badge Badge, bool Masked)
{
    public bool Is(Badge badge, bool masked) => Masked == masked && badge switch
    {
        Badge.Plain => Badge is Badge.Green or Badge.Orange,
        Badge.Any => Badge != Badge.None,
        _ => Badge == badge,
    };
}

/// <summary>The pixels of a screenshot. They are the only place where a verdict can be seen.</summary>
internal sealed class Screen(byte[] png)
{
    private const int BadgeSize = 26;

    private static readonly (Badge Badge, int Colour)[] Colours = [(Badge.Red, 0xd92018), (Badge.Green, 0x129a48), (Badge.Orange, 0xf78c08)];

    private readonly ImageResult _image = ImageResult.FromMemory(png, ColorComponents.RedGreenBlue);

    public static async Task<Screen> OfAsync(IPage page) => new(await page.ScreenshotDataAsync(new ScreenshotOptions { CaptureBeyondViewport = false, OptimizeForSpeed = true }));

    public static async Task<Rectangle> BoxAsync(IPage page, string selector) =>
        await page.EvaluateFunctionAsync<int[]>("s => { const b = document.querySelector(s).getBoundingClientRect(); return [b.x, b.y, b.width, b.height].map(Math.round) }", selector)
            is [var x, var y, var width, var height] ? new Rectangle(x, y, width, height) : default;

    public static async Task<Look> LookAsync(IPage page, string selector) => (await OfAsync(page)).LookOf(await BoxAsync(page, selector));

    /// <summary>Waits for the element to look so, and fails if it never does.</summary>
    public static async Task ExpectAsync(IPage page, string selector, Badge badge, bool masked)
    {
        await Eventually.HoldsAsync(() => page.EvaluateFunctionAsync<bool>("s => document.querySelector(s) !== null", selector), $"{selector} in the page");
        await Eventually.ReadAsync(() => LookAsync(page, selector), look => look.Is(badge, masked), $"{selector} to be {new Look(badge, masked)}");
    }

    public Look LookOf(Rectangle ad) => new(BadgeOf(ad), DarkShare(ad) > 0.9);

    public bool ShowsAnyBadge() => Colours.Any(known => FirstPixelOf(known.Colour) is not null);

    public double DarkShare(Rectangle box) => Share(box, (red, green, blue) => Math.Max(red, Math.Max(green, blue)) < 32);

    /// <summary>How many pixels are about this colour, which may have been through a video codec or a printer.</summary>
    public int CountOf(int colour)
    {
        var count = 0;
        for (var (at, data) = (0, _image.Data); at < data.Length; at += 3)
        {
            count += Math.Abs(data[at] - (colour >> 16)) < 40 && Math.Abs(data[at + 1] - (colour >> 8 & 255)) < 40 && Math.Abs(data[at + 2] - (colour & 255)) < 40 ? 1 : 0;
        }

        return count;
    }

    /// <summary>Where the colour first appears; null if nowhere.</summary>
    public Point? FirstPixelOf(int colour)
    {
        for (var at = 0; at < _image.Data.Length; at += 3)
        {
            if ((_image.Data[at] << 16 | _image.Data[at + 1] << 8 | _image.Data[at + 2]) == colour)
            {
                return new Point(at / 3 % _image.Width, at / 3 / _image.Width);
            }
        }

        return null;
    }

    private Badge BadgeOf(Rectangle ad)
    {
        var corner = new Rectangle(ad.X, ad.Y, BadgeSize, BadgeSize);
        return Colours.FirstOrDefault(known => Share(corner, (red, green, blue) => (red << 16 | green << 8 | blue) == known.Colour) > 0.1).Badge;
    }

    private double Share(Rectangle box, Func<int, int, int, bool> counts)
    {
        box.Intersect(new Rectangle(0, 0, _image.Width, _image.Height));
        var offsets = Enumerable.Range(box.Y, box.Height).SelectMany(y => Enumerable.Range(box.X, box.Width).Select(x => ((y * _image.Width) + x) * 3));
        return offsets.Count(at => counts(_image.Data[at], _image.Data[at + 1], _image.Data[at + 2])) / Math.Max(1.0, box.Width * box.Height);
    }
}
