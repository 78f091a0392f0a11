using System.Diagnostics;
using System.Text.Json;
using PuppeteerSharp;

namespace MyAdChoices.Engine.Revisits;

/// <summary>Reads one page as a stranger would: loads it, answers its consent dialog, scrolls down and waits for its ads.</summary>
internal sealed class RevisitedPage(IPage page, ConsentAnswerer consent, IRevisitRun run)
{
    private const int MaxScreens = 20;

    private const string ScrollOneScreen = """
        (() => { const before = scrollY; scrollBy({ top: innerHeight * 0.9, behavior: "instant" }); return scrollY > before; })()
        """;

    // These wait for a real browser, so they run on the real clock.
    private static readonly TimeSpan LoadLimit = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan ReloadLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan LookGap = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan QuietBeforeFirstAd = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SettleLimit = TimeSpan.FromSeconds(12);

    private readonly Stopwatch _quiet = new();
    private long _lastLook;

    public async Task ReadAsync(Uri url, CancellationToken cancellation)
    {
        var loaded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        page.Load += (_, _) => loaded.TrySetResult();
        page.Dialog += (_, opened) => _ = opened.Dialog.Dismiss();
        await page.EvaluateExpressionOnNewDocumentAsync(ConsentAnswerer.Preparation);
        var navigation = await page.Client.SendAsync<JsonElement>("Page.navigate", new { url = url.AbsoluteUri });
        if (navigation.TryGetProperty("errorText", out var error))
        {
            throw new NavigationException($"The page did not load: {error}");
        }

        // Pages with many ads may never finish loading, and still show most of them.
        await loaded.Task.WaitAsync(LoadLimit, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!await LookOverAsync(cancellation))
        {
            // The answer may load the page again, or unlock its scrolling.
            var waited = Stopwatch.StartNew();
            do
            {
                await Task.Delay(2 * Pause, cancellation);
            }
            while (waited.Elapsed < ReloadLimit && await HoldsAsync("document.readyState !== 'complete'"));
            await LookOverAsync(cancellation);
        }
    }

    /// <summary>Scrolls to the end and waits until ads stop arriving. False if it broke off because consent was answered.</summary>
    private async Task<bool> LookOverAsync(CancellationToken cancellation)
    {
        for (var screen = 0; screen < MaxScreens; screen++)
        {
            if (await PauseAndAnswerAsync(cancellation))
            {
                return false;
            }

            if (!await HoldsAsync(ScrollOneScreen))
            {
                break;
            }
        }

        var (total, seen) = (Stopwatch.StartNew(), run.Sightings);
        _quiet.Restart();
        while (total.Elapsed < SettleLimit && _quiet.Elapsed < (seen == 0 ? QuietBeforeFirstAd : Quiet))
        {
            if (await PauseAndAnswerAsync(cancellation))
            {
                return false;
            }

            if (run.Sightings != seen)
            {
                seen = run.Sightings;
                _quiet.Restart();
            }
        }

        return true;
    }

    private async Task<bool> PauseAndAnswerAsync(CancellationToken cancellation)
    {
        await Task.Delay(Pause, cancellation);
        if (consent.Outcome == ConsentOutcome.Answered || Stopwatch.GetElapsedTime(_lastLook) < LookGap)
        {
            return false;
        }

        if (await consent.TryAsync(cancellation))
        {
            _quiet.Restart();
        }

        _lastLook = Stopwatch.GetTimestamp();
        return consent.Outcome == ConsentOutcome.Answered;
    }

    /// <summary>Not through the library's Evaluate, which counts as a user's gesture. True while the page is replacing itself.</summary>
    private async Task<bool> HoldsAsync(string expression)
    {
        try
        {
            var reply = await page.Client.SendAsync<JsonElement>("Runtime.evaluate", new { expression });
            return reply.GetProperty("result").TryGetProperty("value", out var value) && value.ValueKind == JsonValueKind.True;
        }
        catch (MessageException)
        {
            return true;
        }
    }
}
