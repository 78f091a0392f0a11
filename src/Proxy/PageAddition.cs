namespace MyAdChoices.Proxy;

/// <summary>What the proxy adds to documents and frames.</summary>
/// <param name="Script">ASCII JavaScript, inserted inline and admitted by its hash.</param>
/// <param name="ReservedHost">A name that the hook answers. Pages may load images and frames from it and connect to it, over HTTPS and WSS.</param>
public sealed record PageAddition(string Script, string ReservedHost)
{
    /// <summary>What frames get in place of <see cref="Script"/>, unless a header gives them a content policy.</summary>
    public FrameScript? ForFrames { get; init; }
}

/// <summary>A smaller script, which can fetch the rest.</summary>
/// <param name="LoadsPath">The one script on the reserved host that it may load.</param>
public sealed record FrameScript(string Script, string LoadsPath);
