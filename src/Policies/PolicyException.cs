namespace MyAdChoices.Policies;

/// <summary>A rule or policy that cannot be accepted. The message is one line with the cause and the remedy.</summary>
public sealed class PolicyException(string message) : Exception(message)
{
    /// <summary>The policy is in a later format: it is not broken, and must not be replaced.</summary>
    public bool IsNewerFormat { get; init; }

    /// <summary>Quotes a person's input so that the message stays one short, harmless line.</summary>
    internal static string Quote(string input)
    {
        const int Shown = 80;
        var plain = string.Concat(input.Take(Shown).Select(character => char.IsControl(character) ? '?' : character));
        return $"'{plain}{(input.Length > Shown ? "..." : "")}'";
    }
}
