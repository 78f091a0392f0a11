using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>A person's own words in a rule, made ready by <see cref="AdCategorizer.PhrasesOf"/>. Trying it on an ad runs no model.</summary>
public sealed class Phrase
{
    private readonly string _folded;

    internal Phrase(string text) => (Text, _folded) = (text, Spelling.Fold(text));

    public string Text { get; }

    /// <summary>The chance that the ad is about this, and the source that says so most.</summary>
    /// <param name="storedWords">What is kept of the ad's words, for sources that were stored and so lost theirs.</param>
    public (double Chance, EvidenceSource Source) Match(IReadOnlyList<SourceReading> sources, string? storedWords) =>
        sources.Select(source => (Text: source.Gist?.Text ?? "", source.Source)).Append((Text: Spelling.Fold(storedWords ?? ""), Source: EvidenceSource.Words))
            .Select(said => (Chance: said.Text.Contains(_folded, StringComparison.Ordinal) ? 1.0 : 0, said.Source)).MaxBy(match => match.Chance);
}
