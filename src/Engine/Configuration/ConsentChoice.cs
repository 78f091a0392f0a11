namespace MyAdChoices.Engine.Configuration;

/// <summary>How a revisit answers a consent dialog.</summary>
public enum ConsentChoice
{
    Refuse,
    Accept,
    Leave,
}
