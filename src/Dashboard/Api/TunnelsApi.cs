using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Proxy;

namespace MyAdChoices.Dashboard.Api;

/// <summary>Both lists are empty when the site was tunnelled already, or when it became an exception to a wider entry.</summary>
public sealed record TunnelChange(IReadOnlyList<TunnelEntry> Added, IReadOnlyList<TunnelEntry> Removed);

internal sealed class TunnelsApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine)
    {
        var tunnels = engine.Tunnels;
        IResult ChangeSince(IReadOnlyList<TunnelEntry> before) =>
            ApiJson.Answer(new TunnelChange([.. tunnels.Entries.Except(before)], [.. before.Except(tunnels.Entries)]));

        api.MapGet("/tunnels", () => ApiJson.Answer(tunnels.Entries));
        api.MapPost("/tunnels/add", async (HttpRequest request) =>
        {
            var (site, before) = (await ApiJson.ReadSiteAsync(request), tunnels.Entries);
            tunnels.Add(TypedValues.NewTunnel(engine, site));
            return ChangeSince(before);
        });
        api.MapPost("/tunnels/remove", async (HttpRequest request) =>
        {
            var (site, before) = (await ApiJson.ReadSiteAsync(request), tunnels.Entries);
            return tunnels.Remove(TypedValues.SavedTunnel(engine, site))
                ? ChangeSince(before)
                : Results.NotFound(new { problem = $"{site} is not tunnelled. `myadchoices tunnels list` gives the exact names." });
        });
    }
}
