namespace MyAdChoices.Categorization.Tests;

/// <summary>One categoriser for the whole suite, since loading the model is the slow part.</summary>
[SetUpFixture]
internal sealed class Samples
{
    public const string Dentist = "Our dentists offer check-ups, crowns and whitening. Book an appointment for healthy teeth.";
    public const string Hotel = "Stay in a quiet hotel by the harbour. Every room has a sea view, and breakfast is included.";

    public static Categorizer Shared { get; private set; }

    public static string Page(string title, string body, string head = "") =>
        $"<!doctype html><html><head><title>{title}</title>{head}</head><body>{body}</body></html>";

    [OneTimeSetUp]
    public void Create() => Shared = new Categorizer();

    [OneTimeTearDown]
    public void Release() => Shared.Dispose();
}
