using System.Text.Json;

namespace MyAdChoices.Platform.Desktop;

/// <summary>A desktop's settings before the product changed them, and after. On the disk before the change is made.</summary>
internal sealed record ProxyBackup(ProxyChoice Previous, ProxyChoice Applied)
{
    private const int MaxBytes = 64 * 1024;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Null when there is none, or it is damaged: then the desktop's defaults are all that can be restored.</summary>
    public static ProxyBackup? Read(string file)
    {
        try
        {
            return File.Exists(file) ? JsonSerializer.Deserialize<ProxyBackup>(SavedText.Read(file, MaxBytes), Json) : null;
        }
        catch (Exception failure) when (failure is JsonException or InvalidDataException)
        {
            return null;
        }
    }

    public void Write(string file) => DurableFile.WriteAllText(file, JsonSerializer.Serialize(this, Json));
}
