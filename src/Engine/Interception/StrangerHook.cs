using Microsoft.AspNetCore.Http;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Overlays;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Proxy;
using Serilog;

namespace MyAdChoices.Engine.Interception;

/// <summary>What the revisit browser's proxy does. Revisits run one at a time, so everything that passes belongs to the current one.</summary>
internal sealed class StrangerHook(AdReader ads, Recorder recorder, ListStore lists, TimeProvider time, ILogger log) : IProxyHook
{
    private volatile StrangerVisit? _current;

    /// <summary>The caller disposes the run.</summary>
    public IRevisitRun Begin(RevisitTarget target)
    {
        var run = new StrangerVisit(target, ads, recorder, time, log);
        _current = run;
        return run;
    }

    public bool MayLearnTunnel(string host) => false;

    public Treatment OnRequest(ProxyRequest request)
    {
        var kind = RequestKinds.KindOf(request.Headers);

        // An ad that sends the browser to its own click URL would be clicking in our name.
        if (kind is RequestKind.Page or RequestKind.Prefetch && lists.Current.IsAdClick(request.Url, _current?.Visit.Url))
        {
            return new Treatment { RedirectTo = $"https://{PageScript.ReservedHost}/" };
        }

        return new Treatment
        {
            InsertScript = kind != RequestKind.Resource,
            Reader = _current is { } current && kind is RequestKind.Resource or RequestKind.Frame
                ? ads.ReaderFor(request.Url, kind == RequestKind.Frame, current.Visit)
                : null,
        };
    }

    public Task AnswerAsync(HttpContext context) =>
        context.Request.Path == ReportEndpoint.Path
            ? ReportEndpoint.AnswerAsync(context, Receive)
            : OverlayRoutes.PaintAsync(context.Response, OverlayPicture.Of(AdClass.Undecided, masked: false));

    private Answer Receive(Report report)
    {
        _current?.Receive(report);
        return Answer.To(report, lists.Current);
    }
}
