using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Dashboard.Api;

/// <summary>JSON as the command line prints it: enums by name, nulls written.</summary>
internal static class ApiJson
{
    private static readonly JsonSerializerOptions Answers = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    // A mistyped "site" must not widen a request to every site.
    private static readonly JsonSerializerOptions Requests = new(Answers)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static IResult Answer<T>(T value) => Results.Json(value, Answers);

    /// <param name="example">A body that would be accepted.</param>
    /// <exception cref="ArgumentException">The body is not a <typeparamref name="T"/>.</exception>
    public static async Task<T> ReadAsync<T>(HttpRequest request, string example)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(request.Body, Requests, request.HttpContext.RequestAborted) ?? throw new JsonException();
        }
        catch (JsonException failure)
        {
            throw new ArgumentException($"The request's body is not understood at {failure.Path ?? "$"}. Send JSON such as {example}.");
        }
    }

    public static async Task<string> ReadSiteAsync(HttpRequest request) => (await ReadAsync<SiteRequest>(request, """{"site": "example.com"}""")).Site;

    private sealed record SiteRequest(string Site);
}
