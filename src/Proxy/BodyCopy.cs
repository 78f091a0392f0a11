namespace MyAdChoices.Proxy;

/// <summary>The start of a response body as the origin sent it, which may still be compressed.</summary>
public sealed class BodyCopy
{
}
