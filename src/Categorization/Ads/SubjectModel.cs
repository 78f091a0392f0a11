using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>A text that the subjects are learnt from.</summary>
/// <param name="Subjects">The ids of those that it has.</param>
/// <param name="IsAd">False for a page or a list of words.</param>
internal sealed record SubjectExample(string Text, string[] Subjects, bool IsAd);

/// <summary>
/// A logistic regression for each subject, on a text's meaning and its ambiguous terms. It finds the ad that never names its
/// subject, and tells "wine tour" from "wine red". Data/subjects/weights.bin holds a hash of the examples, then the weights as floats.
/// </summary>
internal sealed class SubjectModel
{
    /// <summary>The embedding; whether there is a first, a second and a third ambiguous term; and a constant.</summary>
    public const int FeatureCount = Embedder.Dimensions + 4;

    private const int WordsPerList = 4;

    // An embedding has length 1, so this keeps a term from being much cheaper to lean on than the meaning.
    private const float TermValue = 0.3f;

    private readonly float[] _weights = new float[Subjects.All.Count * FeatureCount];

    public SubjectModel()
    {
        using var file = BundledData.Open("subjects/weights.bin");
        file.ReadExactly(SourceHash);
        file.ReadExactly(MemoryMarshal.AsBytes(_weights.AsSpan()));
    }

    public byte[] SourceHash { get; } = new byte[SHA256.HashSizeInBytes];

    /// <summary>The subjects' own examples and terms, and the topics' examples and keywords, with the subjects that those imply.</summary>
    public static List<SubjectExample> Sources()
    {
        var pages = Language.Covered.SelectMany(language => language.Examples().Concat(InLists(language.Keywords())));
        var terms = SubjectTerms.Bundled().Where(term => term.IsSure).Select(term => (term.Subject, term.Text.Trim('*')));
        return
        [
            .. BundledData.Lists("subjects/examples", '|').Select(ad => Of(ad.Text, ad.Id == "none" ? [] : [ad.Id], isAd: true)),
            .. ExampleVectors.AdExamples().Select(ad => Of(ad.Text, Subjects.OfTopic(ad.Id), isAd: true)),
            .. InLists(terms).Select(list => Of(list.Text, [list.Id], isAd: false)),
            .. pages.Select(page => Of(page.Text, Subjects.OfTopic(page.Id), isAd: false)),
        ];

        static SubjectExample Of(string text, IEnumerable<string> subjects, bool isAd) => new(Spelling.Fold(text), [.. subjects], isAd);
    }

    public static byte[] HashOf(List<SubjectExample> sources) =>
        SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', sources.Select(source => $"{string.Join(',', source.Subjects)}:{source.Text}"))));

    public static float[] Features(float[] embedding, int ambiguousTerms) =>
        [.. embedding, .. Enumerable.Range(1, 3).Select(count => ambiguousTerms >= count ? TermValue : 0), 1];

    /// <param name="subject">Its place in <see cref="Subjects.All"/>.</param>
    public double LogOdds(int subject, float[] embedding, int ambiguousTerms) =>
        TensorPrimitives.Dot(_weights.AsSpan(subject * FeatureCount, FeatureCount), Features(embedding, ambiguousTerms));

    private static IEnumerable<(string Id, string Text)> InLists(IEnumerable<(string Id, string Text)> words) =>
        words.GroupBy(word => word.Id, word => word.Text)
            .SelectMany(own => own.Chunk(WordsPerList), (own, list) => (own.Key, string.Join(", ", list)));
}
