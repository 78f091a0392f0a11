namespace MyAdChoices.Proxy;

/// <summary>What the proxy adds to documents and frames.</summary>
/// <param name="Script">ASCII JavaScript, inserted inline and admitted by its hash.</param>
/// <param name="ReservedHost">A name that the hook answers. Pages may load images and frames from it and connect to it, over HTTPS and WSS.</param>
public sealed record PageAddition(string Script, string ReservedHost);
