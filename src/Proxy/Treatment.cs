namespace MyAdChoices.Proxy;

/// <summary>What to do with one exchange. The default forwards it byte for byte.</summary>
public readonly record struct Treatment
{
    /// <summary>Add the script, if the response turns out to be an HTML document or frame that can safely take it.</summary>
    public bool InsertScript { get; init; }

    /// <summary>Receives a copy of the response. Codings that the proxy cannot decode are then not offered.</summary>
    public IResponseReader? Reader { get; init; }

    /// <summary>Do not forward: answer with an uncacheable redirect to this URL.</summary>
    public string? RedirectTo { get; init; }
}
