using System.Security.Cryptography;

namespace MyAdChoices.Storage;

/// <summary>A random secret, kept as hexadecimal text, on which every process that asks for it agrees.</summary>
internal static class SecretFile
{
    private const int Length = 32;
    private const int MaxFileBytes = 4096;
    private const int MaxAttempts = 1000;

    public static byte[] ReadOrCreate(string path)
    {
        try
        {
            for (var attempt = 0; attempt < MaxAttempts; attempt++)
            {
                if (Read(path) is { } secret)
                {
                    return secret;
                }

                using var turn = OwnerOnly.TryOpenExclusive(Path.Combine(Path.GetDirectoryName(path)!, "secrets.lock"));
                if (turn is not null)
                {
                    return Read(path) ?? Create(path);
                }

                Thread.Sleep(10);
            }

            throw new IOException("another process is still making it");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot read or make {path}: {failure.Message.TrimEnd('.')}. Check that the folder is yours and the disk has room.", failure);
        }
    }

    /// <summary>A file that merely cannot be read just now has not gone.</summary>
    public static bool HasGone(string path, byte[] secret)
    {
        try
        {
            // Unlike File.Exists, this tells a missing file from one that is closed to us.
            File.GetAttributes(path);
            return Read(path) is { } found && !found.SequenceEqual(secret);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return failure is FileNotFoundException or DirectoryNotFoundException;
        }
    }

    /// <summary>Null when the file is missing or damaged: an empty token must never open the API.</summary>
    private static byte[]? Read(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length > MaxFileBytes)
        {
            return null;
        }

        var text = SavedText.Read(path, MaxFileBytes).Trim();
        return text.Length == 2 * Length && text.All(char.IsAsciiHexDigit) ? Convert.FromHexString(text) : null;
    }

    private static byte[] Create(string path)
    {
        var secret = RandomNumberGenerator.GetBytes(Length);
        DurableFile.WriteAllText(path, Convert.ToHexStringLower(secret));
        return secret;
    }
}
