using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Dashboard.Security;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>
/// A double click sends a form twice, and the browser shows only the second answer. So the second waits for the first, and if it
/// then finds nothing left to do, it gives the first one's notice, with its Undo.
/// </summary>
internal sealed class RecentForms(TimeProvider time)
{
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(1);

    private readonly BoundedCache<string, Task<Outcome?>> _outcomes = new(32);
    private readonly Lock _gate = new();

    public async Task<Notice> RunAsync(HttpRequest request, Func<Task<Notice>> act)
    {
        var (key, own) = (KeyOf(request), new TaskCompletionSource<Outcome?>(TaskCreationOptions.RunContinuationsAsynchronously));
        Task<Outcome?>? twin;
        lock (_gate)
        {
            _outcomes.TryGet(key, out twin);
            _outcomes.Set(key, own.Task);
        }

        try
        {
            var earlier = twin is null ? null : await twin;
            var notice = await act();
            var outcome = notice.ChangedNothing && earlier is not null && time.GetElapsedTime(earlier.Timestamp) < Memory
                ? earlier
                : new Outcome(notice, time.GetTimestamp());
            own.SetResult(outcome.Notice.Tone == "danger" ? null : outcome);
            return outcome.Notice;
        }
        finally
        {
            own.TrySetResult(null);
        }
    }

    /// <summary>Drops the notices that may name a site.</summary>
    public void Forget() => _outcomes.RemoveWhere((_, outcome) => outcome is { IsCompleted: true, Result.Notice.IsAnonymous: false });

    private static string KeyOf(HttpRequest request)
    {
        var fields = request.Form.Where(field => field.Key is not (Sessions.FormField or Forms.BackField or Forms.HereField));
        var content = string.Join('\n', [request.Path.Value, .. fields.Select(field => $"{field.Key}={field.Value}"), .. request.Form.Files.Select(HashOf)]);
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(content)));
    }

    private static string HashOf(IFormFile file)
    {
        using var content = file.OpenReadStream();
        return Convert.ToHexString(SHA256.HashData(content));
    }

    private sealed record Outcome(Notice Notice, long Timestamp);
}
