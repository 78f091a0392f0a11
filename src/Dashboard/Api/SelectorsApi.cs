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
    SelectorProgress Progress);

internal sealed class SelectorsApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapGet("/selectors", async () =>
        {
            await engine.Loaded;
            return ApiJson.Answer(SelectorReport.All(engine).Select(report => Listed(report, engine.Population.Of(report.Selector))).ToList());
        });

    private static ListedSelector Listed(SelectorReport report, Uniqueness? uniqueness)
    {
        var (selector, progress, ads, agreement) = report;
        return new ListedSelector(
            selector, AdKnowledge.OwnerOf(selector),
            ads.Total, ads.InterestBased, ads.Retargeted, ads.NotInterestBased, ads.Undecided, ads.Masked,
            uniqueness, agreement, progress);
    }
}
