using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;

namespace MyAdChoices.Dashboard.Api;

/// <summary>Some routes under <c>/api</c>. Every implementation is found by itself.</summary>
internal interface IApiArea
{
    void Map(IEndpointRouteBuilder api, AdEngine engine);
}

internal static class ApiRoutes
{
    /// <param name="api">The group at <c>/api</c>, which already demands the owner's token.</param>
    public static void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        foreach (var area in typeof(ApiRoutes).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IApiArea))))
        {
            ((IApiArea)Activator.CreateInstance(area)!).Map(api, engine);
        }
    }
}
