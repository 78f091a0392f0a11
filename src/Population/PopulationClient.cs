using System.Net;
using System.Net.Mime;
using System.Text;
using System.Text.Json;

namespace MyAdChoices.Population;

/// <summary>Talks to a population server. Every failure is a <see cref="PopulationException"/>.</summary>
public sealed class PopulationClient(HttpMessageHandler handler, Uri server)
{
    private const int MaxProblemLength = 200;
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(15);

    /// <summary>The address as it is stored and shown. Plain HTTP is for this machine only, as the profile would travel in the clear.</summary>
    public static Uri CheckAddress(Uri server)
    {
        if (!server.IsAbsoluteUri || server.Scheme is not ("https" or "http") || $"{server.UserInfo}{server.Query}{server.Fragment}" != "")
        {
            throw new PopulationException("That is not a server's address. Give one like https://population.example/.");
        }

        return server.Scheme == "https" || server.IsLoopback
            ? new Uri(server.AbsoluteUri.TrimEnd('/') + "/")
            : throw new PopulationException("With http:// anyone on the way could read your profile. Give the server's https:// address.");
    }

    public async Task<PopulationFigures> GetFiguresAsync(CancellationToken cancellation) =>
        ParseFigures((await SendAsync(Protocol.FiguresPath, null, cancellation)).Body);

    public async Task<PopulationFigures> ContributeAsync(Contribution contribution, CancellationToken cancellation) =>
        ParseFigures((await SendAsync(Protocol.ContributePath, contribution.ToJson(), cancellation)).Body);

    public async Task LeaveAsync(string id, CancellationToken cancellation)
    {
        var (status, _) = await SendAsync(Protocol.LeavePath, JsonSerializer.Serialize(new Departure(id), Protocol.Json), cancellation);
        if (status != HttpStatusCode.NoContent)
        {
            // A captive portal answers 200 to anything.
            throw NotAServer("it did not confirm the deletion");
        }
    }

    private static T? Parse<T>(byte[] body)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, Protocol.Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static PopulationFigures ParseFigures(byte[] body)
    {
        var figures = Parse<PopulationFigures>(body) ?? throw NotAServer("its answer holds no figures");
        return figures.FindProblem() is { } problem ? throw NotAServer(problem.TrimEnd('.')) : figures;
    }

    private static PopulationException NotAServer(string why) => new($"That does not answer like a population server ({why}). Check the address.");

    private async Task<(HttpStatusCode Status, byte[] Body)> SendAsync(string path, string? json, CancellationToken cancellation)
    {
        using var http = new HttpClient(handler, disposeHandler: false) { Timeout = AnswerLimit, MaxResponseContentBufferSize = Protocol.MaxBodyBytes };
        using var request = new HttpRequestMessage(json is null ? HttpMethod.Get : HttpMethod.Post, new Uri(server, path));
        request.Content = json is null ? null : new StringContent(json, Encoding.UTF8, MediaTypeNames.Application.Json);
        try
        {
            using var response = await http.SendAsync(request, cancellation);
            var body = await response.Content.ReadAsByteArrayAsync(cancellation);
            if (response.IsSuccessStatusCode)
            {
                return (response.StatusCode, body);
            }

            throw Parse<Refusal>(body) is { } refusal
                ? new PopulationException($"The population server refused: {string.Concat(refusal.Problem.Where(IsPrintable).Take(MaxProblemLength))}")
                : NotAServer($"status {(int)response.StatusCode}");
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            var cause = (failure as HttpRequestException)?.HttpRequestError switch
            {
                null => $"no answer in {AnswerLimit.TotalSeconds} s",
                HttpRequestError.NameResolutionError => "its name was not found",
                HttpRequestError.SecureConnectionError => "its certificate or TLS set-up was not accepted",
                HttpRequestError.ConfigurationLimitExceeded => "its answer was too large",
                _ => "the connection failed",
            };
            throw new PopulationException($"The population server could not be reached ({cause}). Check the address, or try later.", failure);
        }

        // The server's words end up in a terminal.
        static bool IsPrintable(char character) => character is >= ' ' and <= '~';
    }
}
