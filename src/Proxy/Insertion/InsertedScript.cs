using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Proxy;

/// <summary>A <see cref="PageAddition"/> as the bytes to insert and the change to a policy that admits them.</summary>
internal sealed partial class InsertedScript
{
    public InsertedScript(PageAddition addition)
    {
        // Browsers hash the script after turning every line ending into a line feed.
        var script = addition.Script.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (!Ascii.IsValid(script) || EndsElement().IsMatch(script))
        {
            throw new ArgumentException("The script must be ASCII, without NUL, ESC, \"</script\" or \"<!--\".", nameof(addition));
        }

        Element = Encoding.ASCII.GetBytes($"<script>{script}</script>");
        Policy = new PolicyEditor($"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.ASCII.GetBytes(script)))}'", addition.ReservedHost);
    }

    public byte[] Element { get; }

    public PolicyEditor Policy { get; }

    [GeneratedRegex(@"</script|<!--|[\x00\x1B]", RegexOptions.IgnoreCase)]
    private static partial Regex EndsElement();
}
