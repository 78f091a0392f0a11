using System.Globalization;
using System.Text;
using System.Text.Json;
using static MyAdChoices.Ads.JsonFields;

namespace MyAdChoices.Ads;

/// <summary>What a bid says was used to choose its ad. The numbers are those of IAB's DSA Transparency extension.</summary>
public enum TargetingParameter
{
    /// <summary>The person's activity, interests or demographics, gathered across sites.</summary>
    Profiling = 1,

    /// <summary>The page, the device and a rough location.</summary>
    BasicAdvertising = 2,

    PreciseLocation = 3,
}

/// <summary>A bid's statement under the EU's Digital Services Act ("ext.dsa"). Nothing checks that it is true.</summary>
/// <param name="Behalf">On whose behalf the ad is shown.</param>
/// <param name="Paid">Who paid for it.</param>
/// <param name="Parameters">What any of the companies that handled it used. Empty when it does not say.</param>
public sealed record Disclosure(string? Behalf, string? Paid, IReadOnlyList<TargetingParameter> Parameters)
{
    public const int MaxNameLength = 100;

    /// <summary>The <see cref="Parameters"/> as a list for people. Null when there are none.</summary>
    public string? ParametersInWords() => Parameters.Count == 0 ? null : string.Join("; ", Parameters.Select(parameter => parameter switch
    {
        TargetingParameter.Profiling => "a profile of you",
        TargetingParameter.BasicAdvertising => "the page, your device or your rough location",
        _ => "your precise location",
    }));

    /// <summary>Null when it states nothing. Early senders wrote "params", and put single objects in arrays or the reverse.</summary>
    internal static Disclosure? From(JsonElement field)
    {
        var dsa = OneOrMany(field).FirstOrDefault();
        List<TargetingParameter> parameters =
        [
            .. OneOrMany(Field(dsa, "transparency"))
                .SelectMany(company => OneOrMany(Field(company, "dsaparams")).Concat(OneOrMany(Field(company, "params"))))
                .Select(number => (TargetingParameter)(NumberOf(number) ?? 0)).Where(Enum.IsDefined).Distinct().Order(),
        ];
        var (behalf, paid) = (NameOf(Field(dsa, "behalf")), NameOf(Field(dsa, "paid")));
        return behalf is null && paid is null && parameters.Count == 0 ? null : new Disclosure(behalf, paid, parameters);
    }

    /// <summary>One line of visible text, since it will be shown in terminals and among the product's own words.</summary>
    private static string? NameOf(JsonElement value)
    {
        var visible = (TextOf(value) ?? "").EnumerateRunes().Take(MaxNameLength)
            .Where(rune => Rune.GetUnicodeCategory(rune) != UnicodeCategory.Format)
            .Select(rune => Rune.IsControl(rune) || Rune.IsWhiteSpace(rune) ? " " : rune.ToString());
        return string.Join(' ', string.Concat(visible).Split(' ', StringSplitOptions.RemoveEmptyEntries)) is { Length: > 0 } name ? name : null;
    }
}
