using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Web;
using MyAdChoices.Platform;

namespace MyAdChoices.Engine.Revisits;

/// <summary>Loads a share of the person's pages again as a stranger, one at a time, to learn which ads anyone would get.</summary>
internal sealed class Revisitor : IAsyncDisposable
{
    public static readonly TimeSpan IdleStop = TimeSpan.FromMinutes(2);
    public static readonly TimeSpan RetryBrowserAfter = TimeSpan.FromMinutes(10);

    private const int FailuresBeforeProblem = 5;

    // A page of which nothing is known still gets a turn now and then.
    private const double LeastWorth = 0.03;

    private readonly RevisitSetup _setup;
    private readonly RevisitQueue _queue;
    private readonly RevisitBudget _budget;
    private readonly EmptyRevisits _empty = new();
    private readonly HttpRevisit _fallback;
    private readonly CancellationTokenSource _stopping = new();
    private readonly Lock _gate = new();
    private readonly Task _worker;
    private TaskCompletionSource _offered = new();
    private (string Site, CancellationTokenSource Cancellation)? _current;
    private RevisitBrowser? _browser;
    private (string? Path, string? Problem, long Since) _choice;
    private ConsentChoice _emptyUnder;
    private long _done;
    private int _failuresInARow;

    /// <param name="setup">The rest of the engine.</param>
    /// <param name="siteGap">The least time between the starts of two revisits to one site.</param>
    public Revisitor(RevisitSetup setup, TimeSpan siteGap)
    {
        _setup = setup;
        _queue = new RevisitQueue(siteGap, setup.Time);
        _budget = new RevisitBudget(setup.Random);
        _fallback = new HttpRevisit(setup);
        FindBrowser();
        _worker = Task.Run(WorkAsync);
    }

    public RevisitStatus Status
    {
        get
        {
            lock (_gate)
            {
                var failing = _failuresInARow >= FailuresBeforeProblem
                    ? $"The last {_failuresInARow} revisits failed. Check the connection; --set Log:Level=debug logs the causes."
                    : null;
                return new RevisitStatus(_choice.Path, _queue.Count + (_current is null ? 0 : 1), _done, _choice.Problem ?? failing)
                {
                    NoAds = EmptyUnder(_setup.Consent()).Notice,
                };
            }
        }
    }

    /// <summary>Queues the page, or not. It never waits.</summary>
    public void Offer(RevisitTarget target)
    {
        if (RevisitableUrl.From(target.Url) is not { } url || !_setup.MayVisitHost(url.IdnHost))
        {
            return;
        }

        var (ratio, worth) = (_setup.Ratio(), Math.Max(_setup.WorthOf(target), LeastWorth));
        lock (_gate)
        {
            if (_budget.Spend(ratio, worth * EmptyUnder(_setup.Consent()).PromiseOf(target.Site)))
            {
                _queue.Add(target with { Url = url.AbsoluteUri });
                _offered.TrySetResult();
            }
        }
    }

    /// <summary>Drops the waiting pages of one site, or of all when it is null, and breaks off a revisit to it.</summary>
    public void Forget(string? site)
    {
        lock (_gate)
        {
            _queue.Forget(site);
            _empty.Forget(site);
            if (_current is var (currentSite, cancellation) && (site is null || site == currentSite))
            {
                _ = cancellation.CancelAsync();
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _worker;
        await StopBrowserAsync();
        _fallback.Dispose();
    }

    private async Task WorkAsync()
    {
        var lastWork = _setup.Time.GetTimestamp();
        while (!_stopping.IsCancellationRequested)
        {
            using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(_stopping.Token);
            RevisitTarget? target;
            TimeSpan? untilNext;
            lock (_gate)
            {
                _offered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                target = _queue.Take(out untilNext);
                _current = target is null ? null : (target.Site, cancellation);
            }

            if (target is not null)
            {
                var loaded = await TryRevisitAsync(target, cancellation.Token);
                lastWork = _setup.Time.GetTimestamp();
                lock (_gate)
                {
                    _current = null;
                    _done += loaded ? 1 : 0;
                }

                continue;
            }

            TimeSpan? untilIdle = _browser is null ? null : IdleStop - _setup.Time.GetElapsedTime(lastWork);
            if (untilIdle <= TimeSpan.Zero)
            {
                await StopBrowserAsync();
                continue;
            }

            var wait = new[] { untilNext, untilIdle }.Min() ?? Timeout.InfiniteTimeSpan;
            await _offered.Task.WaitAsync(wait, _setup.Time, _stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The one place where a revisit's failure is caught: the next page must still get its turn.</summary>
    private async Task<bool> TryRevisitAsync(RevisitTarget target, CancellationToken cancellation)
    {
        try
        {
            var loaded = await RevisitAsync(target, cancellation);
            _failuresInARow = loaded ? 0 : _failuresInARow;
            return loaded;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return false;
        }
        catch (Exception failure)
        {
            _failuresInARow++;
            _setup.Log.Information("A revisit failed with {Failure}", failure.GetType().Name);
            _setup.Log.Debug(failure, "The revisit to {Site} failed", target.Site);
            return false;
        }
    }

    private async Task<bool> RevisitAsync(RevisitTarget target, CancellationToken cancellation)
    {
        var url = new Uri(target.Url);
        if (!_setup.MayLoadPage(url))
        {
            return false;
        }

        var browser = await BrowserForAsync(target, cancellation);
        var port = browser is null ? 0 : await _setup.ProxyPort();

        // Starting the browser took a while, in which the person may have paused.
        cancellation.ThrowIfCancellationRequested();
        if (!_setup.MayLoadPage(url))
        {
            return false;
        }

        await using var run = _setup.Begin(target);
        var choice = _setup.Consent();
        ConsentOutcome? consent = browser is null ? null : await browser.LoadAsync(url, port, choice, run, cancellation);
        if (browser is null)
        {
            await _fallback.LoadAsync(target, run, cancellation);
        }

        lock (_gate)
        {
            // A site that was forgotten just now must not be noted again.
            cancellation.ThrowIfCancellationRequested();
            EmptyUnder(choice).Add(target.Site, run.Sightings, choice, consent);
        }

        return true;
    }

    /// <summary>What revisits found under another answer to consent dialogs says nothing about this one.</summary>
    private EmptyRevisits EmptyUnder(ConsentChoice choice)
    {
        if (_emptyUnder != choice)
        {
            _emptyUnder = choice;
            _empty.Forget(site: null);
        }

        return _empty;
    }

    /// <summary>A running browser that presents itself as the person's does, or null when there is none to be had.</summary>
    private async Task<RevisitBrowser?> BrowserForAsync(RevisitTarget target, CancellationToken cancellation)
    {
        if (_browser?.CanLoad(target) == true)
        {
            return _browser;
        }

        await StopBrowserAsync();
        if (_choice.Path is null && _setup.Time.GetElapsedTime(_choice.Since) >= RetryBrowserAfter)
        {
            FindBrowser();
        }

        try
        {
            return _browser = _choice.Path is { } path ? await RevisitBrowser.StartAsync(path, _setup, target, cancellation) : null;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            var problem = $"The browser {_choice.Path} did not start. Set Revisit:Browser to a Chrome, Edge or Chromium that runs headless.";
            _setup.Log.Warning("{Problem:l}", problem);
            _setup.Log.Debug(failure, "The revisit browser did not start");
            Choose(null, problem);
            return null;
        }
    }

    private void FindBrowser()
    {
        var path = BrowserLocator.Find(_setup.Browser);
        var missing = path is null && !string.IsNullOrWhiteSpace(_setup.Browser);
        Choose(path, missing ? $"Revisit:Browser is {_setup.Browser}, which was not found. Set it to Chrome, Edge or Chromium." : null);
    }

    private void Choose(string? path, string? problem)
    {
        lock (_gate)
        {
            _choice = (path, problem, _setup.Time.GetTimestamp());
        }
    }

    private async Task StopBrowserAsync()
    {
        if (Interlocked.Exchange(ref _browser, null) is { } browser)
        {
            await browser.DisposeAsync();
        }
    }
}
