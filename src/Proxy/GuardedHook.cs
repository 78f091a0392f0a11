using Microsoft.AspNetCore.Http;
using Serilog;

namespace MyAdChoices.Proxy;

/// <summary>The one boundary at which the owner's failures are caught, so that browsing goes on.</summary>
internal sealed class GuardedHook(IProxyHook hook, ILogger log)
{
    public bool MayLearnTunnel(string host) => Call(static (hook, host) => hook.MayLearnTunnel(host), hook, host);

    public Treatment OnRequest(ProxyRequest request) => Call(static (hook, request) => hook.OnRequest(request), hook, request);

    public int OnHeaders(IResponseReader reader, HttpResponse response) =>
        Call(static (reader, response) => reader.OnHeaders(response.StatusCode, response.Headers), reader, response);

    public void OnBody(IResponseReader reader, BodyCopy body) =>
        Call(static (reader, body) => { reader.OnBody(body); return true; }, reader, body);

    public async Task AnswerAsync(HttpContext context)
    {
        // An answer may do real work, which must not hold up a thread that serves sockets.
        await Task.Yield();
        try
        {
            await hook.AnswerAsync(context);
        }
        catch (Exception failure) when (!context.RequestAborted.IsCancellationRequested)
        {
            Report(failure);
            throw;
        }
    }

    private TResult? Call<TTarget, TArgument, TResult>(Func<TTarget, TArgument, TResult> call, TTarget target, TArgument argument)
    {
        try
        {
            return call(target, argument);
        }
        catch (Exception failure)
        {
            Report(failure);
            return default;
        }
    }

    private void Report(Exception failure)
    {
        log.Warning("Analysis of a request failed with {Failure}; browsing goes on", failure.GetType().Name);
        log.Debug(failure, "The failure in full");
    }
}
