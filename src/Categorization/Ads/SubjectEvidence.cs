using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>Weighs what one source says of each subject: by its terms, by its meaning, and by its topic.</summary>
internal sealed class SubjectEvidence(IEnumerable<SubjectTerm> found, TopicScores read, SubjectModel model)
{
    // The least chance of a subject: as a share of what its topic implies, and when sure terms name it.
    private const double KeptOfImplied = 0.7;
    private const double OneSureTerm = 0.7;
    private const double SeveralSureTerms = 0.9;
    private const double Most = 0.98;
    private const double LeastKept = 0.03;

    // An ad can have a subject beside any topic, so the topic never puts it below this.
    private const double LeastImplied = 0.02;

    // In log-odds: how much a text that is surely about something else counts against a subject, beyond what is usual.
    private const double OtherTopicWeight = 3;
    private const double UsualOtherTopic = 0.3;
    private const double LookAlikeWeight = 1.5;

    // In log-odds, for the topics of a subject that a sure term names.
    private const float TopicLift = 1;

    private readonly ILookup<string, SubjectTerm> _terms =
        found.OrderByDescending(term => term.IsSure).DistinctBy(term => (term.Subject, term.Text)).ToLookup(term => term.Subject);

    /// <summary>The subjects of its look-alikes. What surrounds "root beer" still reads a little like beer, which is no evidence.</summary>
    public IReadOnlyList<string> Mimicked { get; init; } = [];

    /// <summary>A brand or a slang word that names a subject also speaks for the subject's topics.</summary>
    public void Lift(float[] scores)
    {
        var subjects = Subjects.All.Where(subject => _terms[subject.Id].Any(term => term.IsSure));
        var topics = subjects.Select(subject => subject.Topics.Select(TopicIndex.Of).MaxBy(topic => scores[topic]));
        foreach (var topic in topics.SelectMany(topic => new[] { topic, TopicIndex.TopOf(topic) }).Distinct().ToList())
        {
            scores[topic] += TopicLift;
        }
    }

    public Chances ToChances(TopicSpread topics) => new(
        Subjects.All.Select((subject, index) => KeyValuePair.Create(subject.Id, ChanceOf(subject, index, topics)))
            .Where(entry => entry.Value >= LeastKept));

    private double ChanceOf(Subject subject, int index, TopicSpread topics)
    {
        var sure = _terms[subject.Id].Count(term => term.IsSure);
        var implied = Math.Clamp(topics.Implying(subject), LeastImplied, Most);
        var logOdds = Math.Log(implied / (1 - implied));
        if (read is { Language: not null, Embedding: { } embedding })
        {
            var byMeaning = model.LogOdds(index, embedding, _terms[subject.Id].Count() - sure);
            var ownTops = subject.Topics.Select(id => TopicIndex.TopOf(TopicIndex.Of(id)));
            var otherTopic = TopicSpread.Tops.Except(ownTops).Max(top => topics[top]);
            logOdds = double.Lerp(byMeaning, logOdds, ShareOfTopic(subject)) - (OtherTopicWeight * (otherTopic - UsualOtherTopic));
            logOdds -= Mimicked.Contains(subject.Id) && !_terms.Contains(subject.Id) ? LookAlikeWeight : 0;
        }

        var least = sure switch
        {
            0 => Mimicked.Contains(subject.Id) ? 0 : KeptOfImplied * topics.Implying(subject),
            1 => OneSureTerm,
            _ => SeveralSureTerms,
        };
        return Math.Clamp(1 / (1 + Math.Exp(-logOdds)), least, Most);
    }

    /// <summary>
    /// The topic tells most about a subject that is a whole top-level topic, such as health. And the model's meaning is shaky
    /// outside English, so there it needs a term to lean on.
    /// </summary>
    private double ShareOfTopic(Subject subject)
    {
        var isWholeTopic = subject.Topics is [var only] && Taxonomy.TopOf(only) == only;
        return (read.Language == Language.English ? isWholeTopic : !_terms.Contains(subject.Id)) ? 0.8 : 0.4;
    }
}
