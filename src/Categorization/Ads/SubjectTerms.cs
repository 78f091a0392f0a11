using System.Text;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>A word or phrase that points to a subject.</summary>
/// <param name="Language">Null for a brand, which holds in every language.</param>
/// <param name="IsSure">False when it has other senses too.</param>
internal sealed record SubjectTerm(string Subject, string Text, Language? Language, bool IsSure);

/// <summary>The words of each subject (Data/subjects), and the phrases that only look like them (Data/ads/look-alikes.txt).</summary>
internal sealed class SubjectTerms
{
    // A shorter word of another language is often an innocent one in this: "porro" is a joint in Spanish and a leek in Italian.
    private const int ShortestSureForeignTerm = 7;

    // Inside a longer name a shorter term is there by chance, as in "essex".
    private const int ShortestTermInName = 7;

    private readonly TermIndex<(SubjectTerm? Term, string? PlainWords)> _index = new();
    private readonly List<(string Joined, SubjectTerm Term)> _inNames = [];

    public SubjectTerms()
    {
        foreach (var term in Bundled())
        {
            _index.Add(term.Text, (term, null));
            var joined = term.Text.Replace(" ", "", StringComparison.Ordinal).TrimEnd('*');
            if (term.IsSure && joined.Length >= ShortestTermInName && (term.Language ?? Language.English) == Language.English)
            {
                _inNames.Add((joined, term));
            }
        }

        foreach (var (plain, phrase) in BundledData.Lists("ads/look-alikes"))
        {
            _index.Add(phrase, (null, plain == "-" ? "" : plain));
        }
    }

    public static IEnumerable<SubjectTerm> Bundled() =>
        from language in Language.Covered.Prepend(null)
        from entry in BundledData.Lists($"subjects/{language?.Code ?? "brands"}")
        select new SubjectTerm(entry.Id.TrimEnd('?'), entry.Text, language, IsSure: !entry.Id.EndsWith('?'));

    public bool Knows(string word) => _index.Find(word).Any();

    /// <summary>"root beer" becomes "soda", so that neither the words nor the meaning of the text point to alcohol.</summary>
    public string WithoutLookAlikes(string folded)
    {
        var (plain, done) = (new StringBuilder(), 0);
        foreach (var (place, values) in _index.Find(folded))
        {
            if (values.Find(value => value.PlainWords is not null).PlainWords is { } words)
            {
                plain.Append(folded[done..place.Start]).Append(words);
                done = place.End.Value;
            }
        }

        return plain.Append(folded[done..]).ToString().Trim();
    }

    /// <summary>The subjects that the text's look-alikes look like.</summary>
    public IEnumerable<string> Mimicked(string folded) =>
        from found in _index.Find(folded)
        where found.Values.Exists(value => value.PlainWords is not null)
        from word in Spelling.Split(folded[found.Place])
        from term in _index.Find(word).SelectMany(inner => inner.Values).Select(value => value.Term).OfType<SubjectTerm>()
        select term.Subject;

    /// <param name="language">The text's. Ads in every language borrow from English.</param>
    public IEnumerable<SubjectTerm> In(string folded, Language? language) =>
        from found in _index.Find(folded)
        from term in found.Values.Select(value => value.Term).OfType<SubjectTerm>()
        let isOwn = term.Language is null || term.Language == language
        where isOwn || term.IsSure
        select isOwn || term.Language == Language.English || term.Text.Length >= ShortestSureForeignTerm ? term : term with { IsSure = false };

    /// <summary>The terms inside a name whose words run together, such as "luckyonlinecasino".</summary>
    public IEnumerable<SubjectTerm> InName(string name) =>
        _inNames.Where(entry => name.Contains(entry.Joined, StringComparison.Ordinal)).Select(entry => entry.Term);
}
