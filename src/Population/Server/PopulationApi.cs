using System.Net;
using System.Text.Json;
using LiteDB;
using Microsoft.AspNetCore.Http;
using Serilog;

namespace MyAdChoices.Population;

/// <summary>The three requests. Every refusal is JSON with its reason.</summary>
internal sealed class PopulationApi(ContributionStore store, PopulationServerOptions options, TimeProvider time, ILogger log)
{
    private readonly AddressLimit _requests = new(options.RequestsPerMinute, TimeSpan.FromMinutes(1), time);
    private readonly AddressLimit _newContributors = new(options.NewContributorsPerDay, TimeSpan.FromDays(1), time);

    public async Task HandleAsync(HttpContext context)
    {
        var (status, body) = await AnswerAsync(context);
        context.Response.StatusCode = status;
        if (body is not null)
        {
            await context.Response.WriteAsJsonAsync(body, Protocol.Json);
        }
    }

    private static (int, object?) Refuse(int status, string problem) => (status, new Refusal(problem));

    private static (int, object?) RefuseFlood(HttpContext context, string limit, TimeSpan wait)
    {
        var seconds = (int)Math.Ceiling(wait.TotalSeconds);
        context.Response.Headers.RetryAfter = $"{seconds}";
        return Refuse(StatusCodes.Status429TooManyRequests, $"Your address is over the limit of {limit}. Try again in {seconds} s.");
    }

    private static IPAddress AddressOf(HttpContext context) => context.Connection.RemoteIpAddress ?? IPAddress.None;

    private static async Task<T> ReadAsync<T>(HttpContext context) =>
        await System.Text.Json.JsonSerializer.DeserializeAsync<T>(context.Request.Body, Protocol.Json, context.RequestAborted)
        ?? throw new JsonException();

    private async Task<(int Status, object? Body)> AnswerAsync(HttpContext context)
    {
        if (_requests.TryTake(AddressOf(context)) is { } wait)
        {
            return RefuseFlood(context, $"{options.RequestsPerMinute} requests a minute", wait);
        }

        try
        {
            return (context.Request.Method, context.Request.Path.Value?.TrimStart('/')) switch
            {
                ("GET", Protocol.FiguresPath or "") => (StatusCodes.Status200OK, store.Figures),

                // Browsers ask before they send JSON to another site, so a web page cannot make its visitors contribute.
                ("POST", Protocol.ContributePath or Protocol.LeavePath) when !context.Request.HasJsonContentType() =>
                    Refuse(StatusCodes.Status415UnsupportedMediaType, "Send the body as application/json."),
                ("POST", Protocol.ContributePath) => Contribute(context, await ReadAsync<Contribution>(context)),
                ("POST", Protocol.LeavePath) => Leave(await ReadAsync<Departure>(context)),
                _ => Refuse(StatusCodes.Status404NotFound,
                    $"There is only GET /{Protocol.FiguresPath}, POST /{Protocol.ContributePath} and POST /{Protocol.LeavePath}."),
            };
        }
        catch (JsonException)
        {
            return Refuse(StatusCodes.Status400BadRequest,
                "The body must be a JSON object with the text id and, to contribute, the number arrays profile and uniqueness.");
        }
        catch (BadHttpRequestException failure)
        {
            return Refuse(failure.StatusCode, failure.StatusCode == StatusCodes.Status413PayloadTooLarge
                ? $"The body is over the limit of {Protocol.MaxBodyBytes} bytes."
                : "The body was cut short, malformed or too slow.");
        }
        catch (Exception failure) when (failure is LiteException or IOException && !context.RequestAborted.IsCancellationRequested)
        {
            log.Error("A request could not be stored ({Failure}). Check the disk.", failure.GetType().Name);
            return Refuse(StatusCodes.Status503ServiceUnavailable, "The server could not write to its disk. Try again later.");
        }
    }

    private (int, object?) Contribute(HttpContext context, Contribution contribution)
    {
        if (contribution.FindProblem() is { } problem)
        {
            return Refuse(StatusCodes.Status400BadRequest, problem);
        }

        if (!store.Contains(contribution.Id))
        {
            if (store.Figures.Contributors >= options.MaxContributors)
            {
                return Refuse(StatusCodes.Status503ServiceUnavailable, $"It is full, with {options.MaxContributors} contributors. Try again later.");
            }

            if (_newContributors.TryTake(AddressOf(context)) is { } wait)
            {
                return RefuseFlood(context, $"{options.NewContributorsPerDay} new contributors a day", wait);
            }
        }

        store.Put(contribution);
        return (StatusCodes.Status200OK, store.Figures);
    }

    private (int, object?) Leave(Departure departure)
    {
        if (Protocol.IdProblem(departure.Id) is { } problem)
        {
            return Refuse(StatusCodes.Status400BadRequest, problem);
        }

        store.Delete(departure.Id);
        return (StatusCodes.Status204NoContent, null);
    }
}
