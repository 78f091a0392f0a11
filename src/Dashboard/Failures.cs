using Microsoft.AspNetCore.Http;
using MyAdChoices.Dashboard.Actions;
using MyAdChoices.Dashboard.Rendering;
using MyAdChoices.Dashboard.Security;
using Serilog;

namespace MyAdChoices.Dashboard;

/// <summary>The one place where a failed request becomes an answer: <c>{"problem"}</c> for the API, a page for a person.</summary>
internal sealed class Failures(ILogger log)
{
    public async Task CatchAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception failure) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            var (status, problem) = Explain(failure);
            http.Response.Clear();
            Guard.AddHeaders(http.Response.Headers);
            http.Response.StatusCode = status;
            await (http.Request.Path.StartsWithSegments(Guard.ApiPath)
                ? http.Response.WriteAsJsonAsync(new { problem })
                : Html.WriteProblemAsync(http, status, "That did not work", problem));
        }
    }

    private (int Status, string Problem) Explain(Exception failure)
    {
        if (Forms.IsExpected(failure))
        {
            // The command line takes 400 for wrong usage, which a full disk or a silent server is not.
            var status = failure switch
            {
                BadHttpRequestException refusal => refusal.StatusCode,
                ArgumentException or FormatException => StatusCodes.Status400BadRequest,
                _ => StatusCodes.Status409Conflict,
            };
            return (status, failure.Message);
        }

        // The path and the message may name a site.
        log.Error("A dashboard request failed ({Failure})", failure.GetType().Name);
        log.Debug(failure, "The dashboard's failure in full");
        return (StatusCodes.Status500InternalServerError,
            $"MyAdChoices met an unexpected {failure.GetType().Name}. Run it with `--set Log:Level=debug` to log the details.");
    }
}
