using System.Security.Cryptography;
using System.Text;

namespace MyAdChoices.Engine.History;

/// <summary>
/// What was read of landings and pictures, kept with the history so that it outlasts a restart and goes with any erasure.
/// Each is filed under a keyed hash, so the file holds no address.
/// </summary>
/// <param name="find">Never waits: it gives null while the history loads.</param>
internal sealed class ReadingCache(Func<string, TimeSpan, string?> find, Recorder recorder, Erasure erasure, byte[] secret)
{
    private const int KeyBytes = 16;

    /// <summary>Take it before reading: what was begun before an erasure is not kept.</summary>
    public int Mark => erasure.Mark;

    public string? Find(string name, TimeSpan maxAge) => find(KeyOf(name), maxAge);

    public void Keep(int mark, string name, string content) => recorder.SaveReading(mark, KeyOf(name), content);

    private string KeyOf(string name) => Convert.ToBase64String(HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes(name)), 0, KeyBytes);
}
