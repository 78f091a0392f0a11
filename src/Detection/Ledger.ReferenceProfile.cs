namespace MyAdChoices.Detection;

public sealed partial class Ledger
{
    /// <summary>
    /// A stand-in for the population when no server was joined: a model-written guess at what people read, not a measurement.
    /// One share for each top-level topic, in the taxonomy's order.
    /// </summary>
    public static IReadOnlyList<double> ReferenceProfile { get; } =
    [
        0.030, // adult
        0.003, // agriculture
        0.005, // animals
        0.003, // architecture
        0.150, // arts-entertainment
        0.025, // automotive
        0.045, // business
        0.020, // careers
        0.010, // economics
        0.040, // education
        0.012, // family-parenting
        0.035, // fashion
        0.002, // folklore
        0.040, // food-drink
        0.040, // health-fitness
        0.008, // history
        0.065, // hobbies-interests
        0.025, // home
        0.007, // law
        0.003, // military
        0.095, // news
        0.035, // personal-finance
        0.008, // pets
        0.002, // philosophy
        0.030, // politics
        0.015, // real-estate
        0.007, // religion
        0.015, // science
        0.040, // society
        0.055, // sports
        0.095, // technology-computing
        0.035, // travel
    ];
}
