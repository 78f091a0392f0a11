using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>A <see cref="PageAddition"/> as the bytes to insert and the change to a policy that admits them.</summary>
internal sealed partial class InsertedScript
{
    private readonly InsertedScript? _forFrames;

    public InsertedScript(PageAddition addition, string? loadsPath = null)
    {
        _forFrames = addition.ForFrames is { } small ? new InsertedScript(new PageAddition(small.Script, addition.ReservedHost), small.LoadsPath) : null;

        // Browsers hash the script after turning every line ending into a line feed.
        var script = addition.Script.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (!Ascii.IsValid(script) || EndsElement().IsMatch(script))
        {
            throw new ArgumentException("The script must be ASCII, without NUL, ESC, \"</script\" or \"<!--\".", nameof(addition));
        }

        Element = Encoding.ASCII.GetBytes($"<script>{script}</script>");
        Policy = new PolicyEditor($"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.ASCII.GetBytes(script)))}'", addition.ReservedHost, loadsPath);
    }

    public byte[] Element { get; }

    public PolicyEditor Policy { get; }

    /// <summary>A frame's policy may forbid loading a script in ways that no source can change, so such a frame gets it whole.</summary>
    public InsertedScript For(HttpContext context) =>
        _forFrames is not null && context.Request.Headers["Sec-Fetch-Dest"] == "iframe" && context.Response.Headers.ContentSecurityPolicy.Count == 0
        && context.Response.Headers.ContentSecurityPolicyReportOnly.Count == 0
            ? _forFrames
            : this;

    [GeneratedRegex(@"</script|<!--|[\x00\x1B]", RegexOptions.IgnoreCase)]
    private static partial Regex EndsElement();
}
