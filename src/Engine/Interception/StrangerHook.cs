using Microsoft.AspNetCore.Http;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.PageChannel;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Interception;

/// <summary>What the revisit browser's proxy does. Revisits run one at a time, so everything that passes belongs to the current one.</summary>
internal sealed class StrangerHook(AdReplies ads, AdPictures pictures, Func<RevisitTarget, StrangerVisit> begin, ListStore lists)
    : IProxyHook
{
    private volatile StrangerVisit? _current;

    /// <summary>The caller disposes the run.</summary>
    public IRevisitRun Begin(RevisitTarget target) => _current = begin(target);

    public bool MayLearnTunnel(string host) => false;

    public Treatment OnRequest(ProxyRequest request)
    {
        ClientHints.RemoveContradicting(request.Headers);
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
                ? pictures.ReaderFor(request, current.Visit.Site) ?? ads.ReaderFor(request.Url, kind == RequestKind.Frame, current.Visit)
                : null,
        };
    }

    public Task AnswerAsync(HttpContext context) =>
        context.Request.Path == ReportEndpoint.Path
            ? ReportEndpoint.AnswerAsync(context, ReceiveAsync)
            : context.Request.Path == PageScript.Path ? PageScript.ServeAsync(context.Response)
            : OverlayRoutes.PaintAsync(context.Response, OverlayPicture.Of(AdClass.Undecided, masked: false));

    private async Task<Answer> ReceiveAsync(Report report)
    {
        switch (report.Message)
        {
            case SightingMessage message:
                _current?.Add(message.Sighting, report.Sender.Frame);
                break;
            case WithdrawMessage message:
                _current?.Withdraw(message.Withdraw);
                break;
        }

        var offers = report.Message is QuestionMessage { Videos.Count: > 0 } ? await ads.OffersAsync(_current?.Visit, null) : null;
        return Answer.To(report, lists.Current, offers);
    }
}
