using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Policies.Json;

namespace MyAdChoices.Dashboard.Api;

internal sealed class PolicyApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapGet("/policy", () =>
        {
            // The command line edits the file, and its next call may come before the service has looked.
            engine.Policy.Refresh();
            return ApiJson.Answer(PolicyJson.ToJson(engine.Policy.Current, engine.Taxonomy.NameOf));
        });
}
