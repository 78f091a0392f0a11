namespace MyAdChoices.Detection;

/// <summary>Why an ad reached the person, as far as can be told.</summary>
public enum AdClass
{
    Undecided,
    NotInterestBased,
    InterestBased,
    Retargeted,
}

/// <summary>The names of the classes in files, commands and the API.</summary>
public static class AdClassNames
{
    public static string ToName(this AdClass adClass) => adClass switch
    {
        AdClass.NotInterestBased => "not-interest-based",
        AdClass.InterestBased => "interest-based",
        AdClass.Retargeted => "retargeted",
        _ => "undecided",
    };

    public static AdClass? Parse(string name) =>
        Enum.GetValues<AdClass>().Cast<AdClass?>()
            .FirstOrDefault(adClass => string.Equals(adClass!.Value.ToName(), name.Trim(), StringComparison.OrdinalIgnoreCase));
}
