using System.Text.Json;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Web;
using PuppeteerSharp;

namespace MyAdChoices.Engine.Revisits;

/// <summary>What became of a revisited page's consent dialog.</summary>
internal enum ConsentOutcome
{
    NoDialog,

    /// <summary>It offered no such answer, or was to be left alone.</summary>
    Unanswered,
    Answered,
}

/// <summary>Answers the consent dialog of one page, once, with the script under <c>Consent/</c>.</summary>
/// <param name="isAdFrame">Nothing is ever pressed in a frame whose address this accepts.</param>
internal sealed class ConsentAnswerer(IPage page, ConsentChoice choice, Func<string, bool> isAdFrame)
{
    private const int MaxFrames = 12;
    private const int MaxSteps = 70;

    private static readonly TimeSpan FrameLimit = TimeSpan.FromSeconds(3);
    private static readonly string Modules = ScriptModules.Join("Consent", "answer.js");

    private readonly string _step = $"(() => {{ 'use strict';\n{Modules}return answer('{choice.ToString().ToLowerInvariant()}'); }})()";
    private int _steps;

    /// <summary>For every document, before its own scripts.</summary>
    public static string Preparation { get; } = ScriptModules.Join("Consent", "open-roots.js");

    public ConsentOutcome Outcome { get; private set; }

    /// <summary>Looks for the dialog and presses what it can. True if it pressed anything.</summary>
    public async Task<bool> TryAsync(CancellationToken cancellation)
    {
        var pressed = false;

        // A dialog's frame is added after the page's own.
        foreach (var frame in page.Frames.Where(frame => frame != page.MainFrame && !IsInAd(frame)).TakeLast(MaxFrames).Prepend(page.MainFrame))
        {
            while (Outcome != ConsentOutcome.Answered && _steps < MaxSteps && await StepAsync(frame, cancellation) is { } step and not "none")
            {
                Outcome = step == "answered" ? ConsentOutcome.Answered : ConsentOutcome.Unanswered;
                if (step == "unanswerable")
                {
                    break;
                }

                pressed = true;
                _steps++;
            }
        }

        return pressed;
    }

    private bool IsInAd(IFrame frame) => frame.ParentFrame is { } parent && (isAdFrame(frame.Url) || IsInAd(parent));

    /// <summary>Not through the library's Evaluate, which counts as a user's gesture and so lets a page open windows.</summary>
    private async Task<string?> StepAsync(IFrame frame, CancellationToken cancellation)
    {
        try
        {
            var session = ((Frame)frame).Client;
            var world = await session.SendAsync<JsonElement>("Page.createIsolatedWorld", new { frameId = frame.Id, worldName = "consent" })
                .WaitAsync(FrameLimit, cancellation);
            var contextId = world.GetProperty("executionContextId").GetInt32();
            var reply = await session.SendAsync<JsonElement>("Runtime.evaluate", new { expression = _step, contextId }).WaitAsync(FrameLimit, cancellation);
            return reply.GetProperty("result").TryGetProperty("value", out var step) ? step.GetString() : null;
        }
        catch (Exception failure) when (failure is PuppeteerException or TimeoutException)
        {
            // The frame has gone, is being replaced, or is busy. The next look tries again.
            return null;
        }
    }
}
