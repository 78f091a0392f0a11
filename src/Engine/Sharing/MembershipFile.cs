using System.Text.Json;
using MyAdChoices.Population;

namespace MyAdChoices.Engine.Sharing;

/// <param name="FiguresDate">When the server last answered.</param>
/// <param name="Problem">Why the last exchange failed.</param>
internal sealed record Membership(
    Uri Server, string Id, PopulationFigures Figures, DateTimeOffset FiguresDate, DateTimeOffset? LastSent = null, string? Problem = null);

/// <summary>A contribution that is still on a server which could not be reached when the person left.</summary>
internal sealed record PendingDeletion(Uri Server, string Id, DateTimeOffset Since);

internal sealed record SharingState(Membership? Joined, IReadOnlyList<PendingDeletion> PendingDeletions);

/// <summary>Keeps the membership in its own file: the id in it is the only way to delete a contribution.</summary>
internal sealed class MembershipFile(string folder)
{
    private const int MaxBytes = 256 * 1024;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string _path = Path.Combine(folder, "population.json");

    /// <summary>Why the file could not be read, until it is written again.</summary>
    public string? Problem { get; private set; }

    public SharingState Read()
    {
        try
        {
            if (File.Exists(_path))
            {
                var state = JsonSerializer.Deserialize<SharingState>(SavedText.Read(_path, MaxBytes), Json);
                return state is not null && IsUsable(state) ? state : throw new JsonException();
            }
        }
        catch (Exception failure) when (
            failure is JsonException or IOException or InvalidDataException or UnauthorizedAccessException or PopulationException)
        {
            Problem = $"{_path} is damaged or unreadable, so nothing is shared. Run 'myadchoices population join URL' again.";
        }

        return new SharingState(null, []);
    }

    public void Write(SharingState state)
    {
        try
        {
            if (Problem is not null && File.Exists(_path))
            {
                File.Move(_path, $"{_path}.damaged", overwrite: true);
            }

            DurableFile.WriteAllText(_path, JsonSerializer.Serialize(state, Json));
            Problem = null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new PopulationException($"{_path} could not be written. Check the disk's free space and the folder's permissions.", failure);
        }
    }

    private static bool IsUsable(SharingState state) =>
        state.PendingDeletions.All(pending => pending is not null && IsAddress(pending.Server))
        && (state.Joined is not { } joined || (IsAddress(joined.Server) && joined.Figures.FindProblem() is null));

    private static bool IsAddress(Uri server) => PopulationClient.CheckAddress(server) == server;
}
