using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>The sub-topics and subjects that everyday words lead to, best first: "railway" finds Trains, and "casino" Gambling.</summary>
public sealed record TopicSearch(IReadOnlyList<Topic> Topics, IReadOnlyList<Subject> Subjects)
{
    public const int MaxLength = 200;

    private const int MostByMeaning = 6;
    private const double LeastChance = 0.07;
    private const int ShortestStart = 3;

    /// <summary>Topics with the words in their name come first. No words give every topic, and a top-level topic gives its own.</summary>
    public static TopicSearch For(string words, Categorizer categorizer)
    {
        var (taxonomy, wanted) = (Taxonomy.Bundled, Spelling.Fold(words[..Math.Min(words.Length, MaxLength)]));
        var named = taxonomy.SubTopics.Where(topic => Has(topic.Id) || Has(topic.Name) || Has(taxonomy.NameOf(Taxonomy.TopOf(topic.Id)))).ToList();
        var subjects = Categorization.Subjects.All.Where(subject => Has(subject.Id) || Has(subject.Name)).ToList();
        if (wanted.Length < ShortestStart || wanted.Contains('/') || taxonomy.TopLevel.Contains(taxonomy.Find(wanted)))
        {
            return new(named, subjects);
        }

        var (near, termed) = categorizer.WithModel(model => Read(model, wanted));
        subjects = [.. subjects.Union(termed)];
        var ofSubjects = subjects.SelectMany(subject => subject.Topics).Where(id => id.Contains('/'));
        return new([.. named.Union(near.Concat(ofSubjects).Select(id => taxonomy.Find(id)!))], subjects);

        bool Has(string text) => text.Contains(wanted, StringComparison.OrdinalIgnoreCase);
    }

    private static (List<string> Topics, List<Subject> Subjects) Read(Classifier model, string folded)
    {
        var text = model.Ads.Terms.WithoutLookAlikes(folded);
        var scores = model.ScoreAd(text, "");
        var spread = TopicSpread.OfScores(scores.CopyScores(), temperature: 1, trust: 1);
        var near = TopicSpread.Tops.SelectMany(TopicIndex.SubTopicsOf).Where(sub => scores.HasSupport && spread[sub] >= LeastChance)
            .OrderByDescending(sub => spread[sub]).Take(MostByMeaning).Select(TopicIndex.IdOf).ToList();
        var subjects = new SubjectEvidence(model.Ads.Terms.In(text, scores.Language), scores, model.Ads.SubjectModel).ToChances(spread)
            .Where(subject => subject.Value >= 0.5).Select(subject => subject.Key)
            .Union(near.Take(1).SelectMany(Categorization.Subjects.OfTopic));
        return (near, [.. subjects.Select(id => Categorization.Subjects.Find(id)!)]);
    }
}
