namespace MyAdChoices.Population;

/// <summary>An expected failure of the server or of talking to one. The message gives the cause and the remedy.</summary>
public sealed class PopulationException(string message, Exception? cause = null) : Exception(message, cause);
