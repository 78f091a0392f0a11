using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using MyAdChoices.Dashboard.Actions;
using MyAdChoices.Engine.Reports;

namespace MyAdChoices.Dashboard.Rendering;

/// <summary>What a page knows of the request that it answers.</summary>
internal sealed class PageContext(TimeProvider time, Notices notices)
{
    public const string PeriodKey = "period";
    public const string AllTime = "all";

    public HttpContext Http { get; set; } = null!;

    /// <summary>Taken before the page reads anything, so that no change can slip between the two.</summary>
    public string? Stamp { get; set; }

    /// <summary>This page's own address.</summary>
    public string Here => With(Notices.QueryKey, null);

    /// <summary>What <see cref="ChoosePeriod"/> chose.</summary>
    public string? PeriodName { get; private set; }

    /// <summary>The chosen period, as the end of a sentence.</summary>
    public string PeriodInWords => PeriodName switch
    {
        "day" => "in the last 24 hours",
        "week" => "in the last 7 days",
        "month" => "in the last 30 days",
        _ => "in all your history",
    };

    /// <summary>Null when it is missing or blank.</summary>
    public string? Query(string key) => Http.Request.Query[key].FirstOrDefault()?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>What was typed into a field of the form that has just been refused.</summary>
    public string? Typed(string action, string field) =>
        notices.Find(Query(Notices.QueryKey))?.Refused is { } refused && refused.Action == action ? refused.Fields[field].FirstOrDefault() : null;

    /// <summary>Another page's address, for the period that this page shows.</summary>
    public string InPeriod(string address) => QueryHelpers.AddQueryString(address, PeriodKey, PeriodName ?? AllTime);

    public string Route(string key) => (string)Http.Request.RouteValues[key]!;

    /// <summary>This page's address with one value changed, or left out when null.</summary>
    public string With(string key, string? value)
    {
        var query = QueryString.Create(Http.Request.Query.Where(pair => pair.Key != key && pair.Key != Notices.QueryKey));
        return Http.Request.Path.Add(value is null ? query : query.Add(key, value));
    }

    /// <summary>The period asked for; else the shortest that holds a young history, which would be a single column in a month.</summary>
    /// <param name="oldest">The time of the oldest record, if there is one.</param>
    /// <param name="usual">The period of a page that does not choose by the history's age.</param>
    public Period ChoosePeriod(DateTimeOffset? oldest, string? usual = null)
    {
        var first = oldest ?? time.GetUtcNow();
        var periods = new OrderedDictionary<string, Period>
        {
            ["day"] = Period.LastHours(24, time),
            ["week"] = Period.LastDays(7, time),
            ["month"] = Period.LastDays(30, time),
            [AllTime] = Period.Since(first, time),
        };
        PeriodName = Query(PeriodKey) is { } asked && periods.ContainsKey(asked)
            ? asked
            : usual ?? periods.Keys.Take(2).FirstOrDefault(name => periods[name].Contains(first), "month");
        return periods[PeriodName];
    }

    public static string StepName(Period period, int step) =>
        period.Starts[step].ToString(period.Step < TimeSpan.FromDays(1) ? "HH:mm" : "d MMM", CultureInfo.InvariantCulture);

    /// <summary>On the person's own clock, and no longer than it must be.</summary>
    public string When(DateTimeOffset moment)
    {
        var (local, now) = (TimeZoneInfo.ConvertTime(moment, time.LocalTimeZone), time.GetLocalNow());
        var format = local.Date == now.Date ? "'Today' HH:mm" : local.Year == now.Year ? "d MMM HH:mm" : "d MMM yyyy";
        return local.ToString(format, CultureInfo.InvariantCulture);
    }
}
