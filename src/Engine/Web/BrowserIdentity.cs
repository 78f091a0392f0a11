namespace MyAdChoices.Engine.Web;

/// <summary>How the person's browser introduces itself, so that a fetch of ours is served the same page.</summary>
internal readonly record struct BrowserIdentity(string? UserAgent, string? AcceptLanguage);
