using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Pages;

namespace MyAdChoices.Categorization;

/// <summary>Turns the words of an ad, of its picture or of its landing into chances. It is loaded and let go with the model.</summary>
internal sealed class AdTextReader(Classifier classifier)
{
    private const int MaxWordsLength = 1200;
    private const int LandingOpening = 600;
    private const int TermsInBodyToCount = 3;

    // These make the chances as often right as they say, on labelled ads and pages.
    private const double AdTemperature = 0.75;
    private const double LandingTemperature = 1;
    private const double Trust = 0.97;

    // In log-odds: a known site's ads nearly always have its topic.
    private const float ListedSiteLift = 4;

    private static readonly Dictionary<string, string> SubjectsOfSites = BundledData.Entries("subjects/sites")
        .SelectMany(entry => entry.Text.Split(' '), (entry, site) => (site, entry.Id)).ToDictionary();

    public SubjectModel SubjectModel { get; } = new();

    public SubjectTerms Terms { get; } = new();

    public SourceReading OfWords(EvidenceSource source, PageAddress advertiser, string words)
    {
        var folded = PageText.Of(null, null, null, words).Body;
        var written = classifier.SplitRunsIfEnglish(folded[..Math.Min(folded.Length, MaxWordsLength)]);
        var text = Plain(written);
        var listed = Categorizer.Sites.Find(advertiser)?.Topic;

        // A portal, a newspaper or a marketplace advertises anything, so its name says nothing beside the ad's own words.
        var isPortal = Categorizer.Sites.IsGeneral(advertiser) || IsNews(listed);
        if (isPortal && text.Any(char.IsLetter))
        {
            (advertiser, listed, isPortal) = (PageAddress.Parse(""), null, false);
        }

        var name = Plain(classifier.SplitRuns(AddressWords.NameOf(advertiser)));
        if (!$"{text}{name}".Any(char.IsLetter))
        {
            return new(source, Chances.None);
        }

        var scores = classifier.ScoreAd(text, name);
        var terms = Terms.In(text, scores.Language).Concat(TermsOf(advertiser, name));
        var evidence = new SubjectEvidence(terms, scores, SubjectModel) { Mimicked = [.. Terms.Mimicked(written)] };

        // A person's own phrase is looked for in the words as they were written: "root beer" must find root beer.
        var gist = classifier.GistOf(scores, $"{written} {name}");
        return Reading(source, scores, listed, evidence, AdTemperature) with { Gist = gist, IsPortal = isPortal };
    }

    public SourceReading OfLanding(PageAddress address, PageText page)
    {
        // An error page or a bot wall says nothing, but its site's name still may.
        if (StandIns.KindOf(page) is not null || !$"{page.All}{AddressWords.InPath(address)}".Any(char.IsLetter))
        {
            return OfWords(EvidenceSource.Landing, address, "");
        }

        var (listed, isGeneral) = (Categorizer.Sites.Find(address)?.Topic, Categorizer.Sites.IsGeneral(address));
        var isFrontPage = AddressWords.InPath(address).Length == 0;
        listed = IsNews(listed) && !isFrontPage ? null : listed;
        address = isGeneral ? address with { Host = "" } : address;
        var opening = $"{page.Title}. {page.Summary}. {page.Headings}. {page.Body[..Math.Min(page.Body.Length, LandingOpening)]}";
        page = new(Plain(page.Title), Plain(page.Summary), Plain(page.Headings), Plain(page.Body));
        var scores = classifier.Score(page, address);

        // Any page may mention a card or a cocktail in passing, so below the top a subject needs several terms.
        var top = $"{page.Title}. {page.Summary}. {AddressWords.InPath(address)}";
        var below = Terms.In($"{page.Headings}. {page.Body}", scores.Language).Where(term => term.IsSure).Distinct()
            .GroupBy(term => term.Subject).Where(terms => terms.Count() >= TermsInBodyToCount || page.Body.Length <= LandingOpening);
        var name = Plain(classifier.SplitRuns(AddressWords.NameOf(address)));
        var terms = Terms.In(top, scores.Language).Concat(below.SelectMany(terms => terms)).Concat(TermsOf(address, name));

        var reading = Reading(EvidenceSource.Landing, scores, listed, new SubjectEvidence(terms, scores, SubjectModel), LandingTemperature);

        // The day's headlines say nothing of an ad.
        return isFrontPage && IsNews(reading.Topics.Likeliest)
            ? reading with { Subjects = Chances.None, IsPortal = true }
            : reading with { Gist = classifier.GistOf(scores, opening), IsPortal = isFrontPage && isGeneral };
    }

    private static bool IsNews(string? topic) => topic is not null && Taxonomy.Covers("news", topic);

    private static SourceReading Reading(EvidenceSource source, TopicScores read, string? listed, SubjectEvidence evidence, double temperature)
    {
        // The scores of a language that is not covered are a guess.
        var scores = read.Language is null ? new float[TopicIndex.Count] : read.CopyScores();
        evidence.Lift(scores);
        if (listed is not null)
        {
            var (topic, top) = (TopicIndex.Of(listed), TopicIndex.Of(Taxonomy.TopOf(listed)));
            scores[top] += read.Language is null ? 2 * ListedSiteLift : ListedSiteLift;
            scores[topic] += topic == top ? 0 : ListedSiteLift / 2;
        }

        var spread = read.Language is null && listed is null ? new TopicSpread() : TopicSpread.OfScores(scores, temperature, Trust);
        var topics = spread.ToChances();
        return new(source, topics)
        {
            Subjects = evidence.ToChances(spread),
            IsSure = Evidence.StandsOut(topics) && (listed is not null || read.HasSupport),
        };
    }

    private string Plain(string folded) => Terms.WithoutLookAlikes(folded);

    private IEnumerable<SubjectTerm> TermsOf(PageAddress advertiser, string name)
    {
        var listed = advertiser.Domains().Where(SubjectsOfSites.ContainsKey)
            .Select(site => new SubjectTerm(SubjectsOfSites[site], site, null, IsSure: true));
        var joined = name.Replace(" ", "", StringComparison.Ordinal);
        return [.. listed, .. Terms.In(name, Words.Language.English), .. Terms.In(joined, null), .. Terms.InName(joined)];
    }
}
