using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Platform.Service;

/// <summary>How Windows spells a service's account, rights and command line.</summary>
internal static partial class WindowsNames
{
    /// <summary>The SID of <c>NT SERVICE\name</c>. Windows can put a name to it only while the service exists.</summary>
    [SuppressMessage("Security", "CA5350", Justification = "Windows defines the SID by SHA-1.")]
    public static string ServiceSid(string service) => "S-1-5-80-" + string.Join('-',
        SHA1.HashData(Encoding.Unicode.GetBytes(service.ToUpperInvariant())).Chunk(4).Select(part => BinaryPrimitives.ReadUInt32LittleEndian(part)));

    /// <summary>Windows' default rights on a service, and for its owner the right to start and stop it, but not to reconfigure it.</summary>
    public static string ServiceRights(string ownerSid) => Sid().IsMatch(ownerSid)
        ? "D:(A;;CCLCSWRPWPDTLOCRRC;;;SY)(A;;CCDCLCSWRPWPDTLOCRSDRCWDWO;;;BA)(A;;CCLCSWLOCRRC;;;IU)(A;;CCLCSWLOCRRC;;;SU)"
            + $"(A;;CCLCSWRPWPLOCRRC;;;{ownerSid})"
        : throw new SetupException($"\"{ownerSid}\" is not an account's SID. Run `myadchoices service install`.");

    /// <summary>Every word is quoted: Windows would look for an unquoted <c>C:\Program Files\x</c> at <c>C:\Program.exe</c> first.</summary>
    public static string CommandLine(IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => '"' + NeedsEscape().Replace(word, Escape) + '"'));

    private static string Escape(Match found) => found.Groups[1].Value + found.Value.Replace("\"", "\\\"", StringComparison.Ordinal);

    [GeneratedRegex(@"^S-1(-[0-9]+)+\z")]
    private static partial Regex Sid();

    // Backslashes are doubled only before a quote, the closing one included.
    [GeneratedRegex(@"(\\*)(""|\z)")]
    private static partial Regex NeedsEscape();
}
