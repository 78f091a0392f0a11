using MyAdChoices.Detection;

namespace MyAdChoices.Storage.Tests;

internal static class Samples
{
    public static readonly DateTimeOffset Start = new(2026, 3, 1, 12, 0, 0, TimeSpan.Zero);

    public static VisitRecord Visit(long id, string site = "news.test", params string[] trackers) =>
        new(id, Start.AddMinutes(id), site, "sports/tennis", trackers);

    public static AdRecord Ad(int number) => new()
    {
        Id = $"ad-{number}",
        Time = Start.AddMinutes(number).AddTicks(7),
        Site = "news.test",
        PageTopic = "sports/tennis",
        Selector = "network.test",
        Advertiser = "hotel.test",
        Topic = "travel/hotels",
        Class = AdClass.InterestBased,
        OtherScenarioClass = AdClass.NotInterestBased,
        Error = 0.125,
        Reason = "network.test saw you on travel pages.",
        UniquenessBits = 3.5,
        UniquenessPercentile = 91,
        Masked = true,
        RuleId = "r1",
    };
}
