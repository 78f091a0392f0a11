using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Ads;
using MyAdChoices.Detection;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Engine.Sharing;

namespace MyAdChoices.Dashboard.Api;

/// <summary>One selector, with its ads counted by class.</summary>
/// <param name="Owner">The company that runs it, if known.</param>
/// <param name="Uniqueness">Null while it has seen too few pages.</param>
public sealed record ListedSelector(
    string Selector,
    string? Owner,
    int Ads,
    int InterestBased,
    int Retargeted,
    int NotInterestBased,
    int Undecided,
    int Masked,
    Uniqueness? Uniqueness,
    ScenarioAgreement ScenarioAgreement,
    SelectorProgress Progress)
{
    /// <summary>How much its owner aims at the person. Null unless the mixture model has one of its ads.</summary>
    public SelectorTargeting? Targeting { get; init; }
}

internal sealed class SelectorsApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapGet("/selectors", async () =>
        {
            await engine.Loaded;
            return ApiJson.Answer(SelectorReport.All(engine).Select(report => Listed(report, engine)).ToList());
        });

    private static ListedSelector Listed(SelectorReport report, AdEngine engine)
    {
        var (selector, progress, ads, agreement) = report;
        return new ListedSelector(
            selector, AdKnowledge.OwnerOf(selector),
            ads.Total, ads.InterestBased, ads.Retargeted, ads.NotInterestBased, ads.Undecided, ads.Masked,
            engine.Population.Of(selector), agreement, progress)
        {
            Targeting = engine.Queries.TargetingOf(selector),
        };
    }
}
