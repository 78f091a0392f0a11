using MyAdChoices.Detection;
using MyAdChoices.Population;
using Serilog;

namespace MyAdChoices.Engine.Sharing;

/// <summary>Uniqueness per selector, worked out at home; and, once the person opts in, the daily exchange with a population server.</summary>
public sealed class PopulationMembership : IDisposable
{
    private const string BundledReference = "a bundled, model-written reference profile";
    private static readonly TimeSpan SendInterval = TimeSpan.FromDays(1);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromHours(1);

    // At start the stored history is still being loaded, and the network may not be up.
    private static readonly TimeSpan StartDelay = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _oneExchange = new(1);
    private readonly MembershipFile _file;
    private readonly Ledger _ledger;
    private readonly HttpMessageHandler _handler;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private volatile SharingState _state;
    private volatile SummaryDrafts _drafts = new();

    // The summary that the person agreed to, until the server confirms it.
    private volatile Contribution? _agreed;

    public PopulationMembership(string folder, Ledger ledger, HttpMessageHandler handler, TimeProvider time, ILogger log)
    {
        (_file, _ledger, _handler, _time, _log) = (new MembershipFile(folder), ledger, handler, time, log);
        _state = _file.Read();
    }

    public MembershipStatus Status
    {
        get
        {
            var (joined, pending) = _state;
            var problem = _file.Problem ?? joined?.Problem
                ?? (pending.Count > 0 ? "A server that you left has not yet confirmed the deletion. It is asked again every hour." : null);
            return new MembershipStatus(joined?.Server, joined?.FiguresDate, joined?.Figures.Contributors, joined?.LastSent, ReferenceOf(joined), problem);
        }
    }

    /// <summary>Null while the selector has seen too few pages.</summary>
    public Uniqueness? Of(string selector)
    {
        var joined = _state.Joined;
        return _ledger.UniquenessBits(selector, joined?.Figures.Profile ?? Ledger.ReferenceProfile) is { } bits
            ? new Uniqueness(bits, joined?.Figures.PercentileOf(bits), ReferenceOf(joined))
            : null;
    }

    /// <summary>
    /// Exactly what <see cref="JoinAsync(Uri, CancellationToken)"/> will send, whatever is browsed in between. Null while there are too few pages for a profile:
    /// a handful would tell the server about single visits.
    /// </summary>
    public Contribution? Preview() => (_drafts.Previewed = Show()).Summary;

    /// <summary>As <see cref="Preview"/>, for a screen that may be drawn again at any time: it changes no earlier preview.</summary>
    public ShownSummary Show()
    {
        var drafts = _drafts;
        var shown = drafts.Issue(Summarise(_state.Joined?.Id ?? drafts.Id));
        drafts.Previewed ??= _state.Joined is null ? shown : null;
        return shown;
    }

    /// <summary>Joining the same server again sends a fresh summary. If only the sending fails, <see cref="Status"/> says why.</summary>
    /// <exception cref="PopulationException">The person has not joined.</exception>
    public Task JoinAsync(Uri server, CancellationToken cancellation = default) => JoinAsync(server, receipt: null, cancellation);

    /// <inheritdoc cref="JoinAsync(Uri, CancellationToken)"/>
    /// <param name="receipt">That of the summary which the person read.</param>
    public Task JoinAsync(Uri server, string? receipt, CancellationToken cancellation) => OneAtATimeAsync(async () =>
    {
        server = PopulationClient.CheckAddress(server);
        if (_state.Joined is { } current && current.Server != server)
        {
            throw new PopulationException($"You already contribute to {current.Server}. Run 'myadchoices population leave' first.");
        }

        // Asking first keeps the profile from going to a mistyped address, and saving first keeps the id if the answer is lost.
        var figures = await new PopulationClient(_handler, server).GetFiguresAsync(cancellation);
        var contribution = (receipt is null ? _drafts.Previewed ?? Show() : _drafts.Redeem(receipt)).Summary;
        var joined = new Membership(server, _state.Joined?.Id ?? contribution?.Id ?? _drafts.Id,
            figures, _time.GetUtcNow(), _state.Joined?.LastSent);
        Save(_state with { Joined = joined });
        (_drafts.Previewed, _agreed) = (null, contribution);
        if (contribution is not null)
        {
            await ExchangeAsync(joined, contribution, cancellation);
        }
    }, cancellation);

    /// <summary>Stops sharing at once, and deletes the contribution on the server.</summary>
    /// <exception cref="PopulationException">Sharing has stopped, but the deletion is still to be confirmed.</exception>
    public Task LeaveAsync(CancellationToken cancellation = default) => OneAtATimeAsync(async () =>
    {
        if (_state.Joined is { } joined)
        {
            Save(new SharingState(null, [.. _state.PendingDeletions, new PendingDeletion(joined.Server, joined.Id, _time.GetUtcNow())]));
            DropPreview();
        }

        if (await DeletePendingAsync(cancellation) is { } failure)
        {
            throw new PopulationException($"{failure.Message} Nothing more will be sent; the deletion is tried again every hour, " +
                $"and the server drops your contribution by itself after {PopulationServer.LifetimeDays} days.", failure);
        }
    }, cancellation);

    /// <summary>Sends once a day and retries hourly, until cancelled. It makes no request for someone who never joined.</summary>
    public async Task RunDailyAsync(CancellationToken cancellation)
    {
        using var hours = new PeriodicTimer(RetryInterval, _time);
        try
        {
            await Task.Delay(StartDelay, _time, cancellation);
            do
            {
                await CatchUpAsync(cancellation);
            }
            while (await hours.WaitForNextTickAsync(cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The service is stopping.
        }
    }

    public void Dispose() => _oneExchange.Dispose();

    /// <summary>A summary that was shown before forgetting must not be sent after it.</summary>
    internal void DropPreview() => (_drafts, _agreed) = (new SummaryDrafts(), null);

    /// <summary>Has the server delete the summary, and stays a member. A failure shows in <see cref="Status"/>, and is retried hourly.</summary>
    internal Task WithdrawAsync() => OneAtATimeAsync(
        () => _state.Joined is { } joined && MayHoldSummary(joined) ? ExchangeAsync(joined, null, CancellationToken.None) : Task.CompletedTask,
        CancellationToken.None);

    internal Task CatchUpAsync(CancellationToken cancellation) => OneAtATimeAsync(async () =>
    {
        try
        {
            await DeletePendingAsync(cancellation);
            if (_state.Joined is { } joined && (joined.Problem is not null || (_time.GetUtcNow() - joined.FiguresDate).Duration() >= SendInterval))
            {
                await ExchangeAsync(joined, _agreed ?? Summarise(joined.Id), cancellation);
            }
        }
        catch (PopulationException)
        {
            _log.Warning("The population membership could not be saved. Check the disk.");
        }
    }, cancellation);

    // A summary whose answer was lost may have arrived.
    private static bool MayHoldSummary(Membership joined) => joined.LastSent is not null || joined.Problem is not null;

    private static string ReferenceOf(Membership? joined) => joined?.Figures switch
    {
        null => BundledReference,
        { Profile: null } few => $"{BundledReference}, as the server has {few.Contributors} of the {PopulationFigures.MinContributors} contributors it needs",
        var figures => $"{figures.Contributors:N0} contributors, as of {joined.FiguresDate:d MMMM yyyy}",
    };

    private Contribution? Summarise(string id)
    {
        var profile = _ledger.ActualProfile();
        return profile.Sum(topic => topic.Pages) < _ledger.Options.MinPages
            ? null
            : Contribution.Rounded(id, [.. profile.Select(topic => topic.Share)],
                _ledger.Progress().Select(selector => Of(selector.Selector)?.Bits).OfType<double>());
    }

    private async Task ExchangeAsync(Membership joined, Contribution? contribution, CancellationToken cancellation)
    {
        var client = new PopulationClient(_handler, joined.Server);
        try
        {
            if (contribution is null && MayHoldSummary(joined))
            {
                // The history behind the last summary has been forgotten, so the summary goes too.
                await client.LeaveAsync(joined.Id, cancellation);
            }

            var figures = await (contribution is null ? client.GetFiguresAsync(cancellation) : client.ContributeAsync(contribution, cancellation));
            var now = _time.GetUtcNow();
            _agreed = null;
            joined = joined with { Figures = figures, FiguresDate = now, LastSent = contribution is null ? null : now, Problem = null };
        }
        catch (PopulationException failure)
        {
            _log.Warning("The exchange with the population server failed, so the last figures stay. 'myadchoices status' says why.");
            joined = joined with { Problem = failure.Message };
        }

        Save(_state with { Joined = joined });
    }

    private async Task<PopulationException?> DeletePendingAsync(CancellationToken cancellation)
    {
        PopulationException? lastFailure = null;
        foreach (var pending in _state.PendingDeletions)
        {
            try
            {
                if (_time.GetUtcNow() - pending.Since <= TimeSpan.FromDays(PopulationServer.LifetimeDays + 1))
                {
                    await new PopulationClient(_handler, pending.Server).LeaveAsync(pending.Id, cancellation);
                }

                Save(_state with { PendingDeletions = [.. _state.PendingDeletions.Where(other => other != pending)] });
            }
            catch (PopulationException failure)
            {
                lastFailure = failure;
            }
        }

        return lastFailure;
    }

    private void Save(SharingState state)
    {
        _file.Write(state);
        _state = state;
    }

    private async Task OneAtATimeAsync(Func<Task> exchange, CancellationToken cancellation)
    {
        await _oneExchange.WaitAsync(cancellation);
        try
        {
            await exchange();
        }
        finally
        {
            _oneExchange.Release();
        }
    }
}
