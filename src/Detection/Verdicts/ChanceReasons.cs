namespace MyAdChoices.Detection;

/// <summary>A verdict of the mixture model in plain words: its chance, its evidence, and what it lacks.</summary>
internal static class ChanceReasons
{
    private const int FewRevisitAds = 20;

    public static string For(VerdictFigures figures, double chance, string? company, string? advertiser, Func<string, string> nameOf)
    {
        var topic = figures.Topic is null ? "" : nameOf(figures.Topic);
        var evidence = Evidence(figures, company ?? "this company", advertiser ?? "the advertiser's site", topic);
        return $"{Opening(chance)} {evidence}{Lack(figures, company ?? "this company")}";
    }

    // A green ad never reads as 5 in 10, and no ad as certain.
    private static string Opening(double chance) => chance switch
    {
        >= 0.95 => "Very likely aimed at you, more than 9 in 10.",
        >= 0.85 => "Very likely aimed at you, about 9 in 10.",
        >= 0.65 => $"Likely aimed at you, about {Tenths(chance)} in 10.",
        >= 0.5 => $"More likely than not aimed at you, about {Tenths(chance)} in 10.",
        >= 0.15 => $"Probably not aimed at you: the chance is about {Math.Min(Tenths(chance), 4)} in 10.",
        >= 0.05 => "Very likely not aimed at you: the chance is about 1 in 10.",
        _ => "Very likely not aimed at you: the chance is under 1 in 20.",
    };

    private static string Evidence(VerdictFigures figures, string company, string advertiser, string topic)
    {
        var reading = (figures.Scenario == Scenario.Paranoid ? "everything you read"
            : figures.HasImported ? $"what {company} could have seen you read"
            : $"what {company} saw you read") + (figures.IsReadLately ? " lately" : "");
        var shower = figures.Scenario == Scenario.Paranoid ? company : "it";
        var place = figures.IsForPage ? " here" : "";
        var shown = figures.RevisitAds == 0 ? "" : $", and {Share(figures.StrangerShare)} of what {shower} shows strangers{place}";
        var shares = $"{topic} made up {Share(figures.ReadShare ?? 0)} of {reading}{shown}";
        var counted = $"{figures.AdvertiserRevisitAds:N0} of the {figures.RevisitAds:N0} ads that {company} showed to strangers";
        return figures.Ground switch
        {
            VerdictGround.VisitedAdvertiser => $"You visited {advertiser} before this ad for it appeared" + figures switch
            {
                { RevisitAds: 0 } => ".",
                { AdvertiserRevisitAds: 0 } => $", and {company} has not shown it to a stranger.",
                _ => $", and {company} seems to show it to you more often than to strangers.",
            },
            VerdictGround.AdvertiserShownToEveryone => $"It is shown to everyone, whether or not they visited {advertiser}: "
                + (figures.AdvertiserRevisitAds > 0 ? $"it was in {counted}." : "other companies show it to strangers."),
            VerdictGround.VisitedLongAgo => $"Your last visit to {advertiser} was too long ago to explain it.",
            VerdictGround.MatchesPage => $"It matches the page, which is about {topic} too, so any reader could get it.",
            VerdictGround.ShownToEveryone =>
                $"It is shown to everyone: {topic} made up {Share(figures.StrangerShare)} of what {company} shows strangers{place}.",
            VerdictGround.OftenTargets =>
                $"{Capital(company)} seems to aim {Share(figures.TargetedShare ?? 0)} of its ads at you, and nothing marks this one as meant for everyone.",
            VerdictGround.NewAdvertiser => $"{Capital(company)} seems to aim {Share(figures.TargetedShare ?? 0)} of its ads at you, "
                + $"and {advertiser} was in none of the {figures.RevisitAds:N0} that it showed to strangers.",
            _ when figures.ReadShare is null => "The figures on your reading went when you had a site forgotten.",
            VerdictGround.HardlyRead => $"{topic} made up {Share(figures.ReadShare.Value)} of {reading}.",
            VerdictGround.WeakMatch when figures.TargetedShare < 0.1 =>
                $"{Capital(company)} seems to aim few of its ads at you, if any, so the match with your reading about {topic} is probably an accident.",
            VerdictGround.WeakMatch => $"You have read about {topic}, but too little to set this ad apart from those that anyone gets.",
            VerdictGround.ReadNoMoreThanShown => $"Ads about {topic} are about as common for anyone as the topic is in your reading.",
            _ => $"{shares}.",
        };
    }

    private static string Lack(VerdictFigures figures, string company) => figures switch
    {
        { RevisitAds: 0, OtherRevisitAds: 0 } => " This is a rough guess: no revisit has shown which ads a stranger gets.",
        { RevisitAds: 0 } => $" This is a rough guess: no revisit has shown which ads {company} gives a stranger.",
        { RevisitAds: 1 } => " So far, revisits have found only 1 of its ads to strangers.",
        { RevisitAds: < FewRevisitAds } => $" So far, revisits have found only {figures.RevisitAds} of its ads to strangers.",
        _ => "",
    };

    private static string Share(double share) => share switch
    {
        >= 0.24 and < 0.26 => "a quarter",
        >= 0.32 and < 0.35 => "a third",
        >= 0.485 and < 0.515 => "half",
        >= 0.995 => "all",
        _ => Reasons.Share(share),
    };

    private static double Tenths(double chance) => Math.Round(chance * 10, MidpointRounding.AwayFromZero);

    private static string Capital(string company) => company == "this company" ? "This company" : company;
}
