using System.Text;
using MyAdChoices.Policies;
using MyAdChoices.Policies.Json;
using Serilog;

namespace MyAdChoices.Storage;

/// <summary>The policy in a JSON file that the service, the command line and a text editor may all change.</summary>
public sealed class PolicyFile
{
    /// <summary>Some file systems keep times this coarsely, so a file this young may change again and keep its time.</summary>
    private static readonly TimeSpan TimeResolution = TimeSpan.FromSeconds(2);

    private readonly RuleValues _values;
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private readonly Lock _gate = new();
    private volatile Reading _reading = new(Policy.Empty, Text: null, Failure: null);
    private (DateTime Written, long Length)? _settledStamp;

    /// <param name="resolveTopic">From a topic's id or name to its id; null when there is no such topic.</param>
    public PolicyFile(string path, Func<string, string?> resolveTopic, ILogger log, TimeProvider? time = null)
    {
        Path = System.IO.Path.GetFullPath(path);
        _values = new RuleValues(resolveTopic);
        (_log, _time) = (log, time ?? TimeProvider.System);
        Refresh();
    }

    public string Path { get; }

    /// <summary>The policy in force: the last good one that was read. Touches no file.</summary>
    public Policy Current => _reading.Policy;

    /// <summary>Why the file is not in force, with the line at fault; null when it is.</summary>
    public string? Problem => _reading.Failure is { } failure ? $"{Path}: {failure.Message}" : null;

    private string LastGoodPath => Path + ".last-good";

    /// <summary>Reads a policy from elsewhere, saved in any usual encoding. It changes nothing by itself.</summary>
    /// <param name="name">What to call <paramref name="content"/> in a problem.</param>
    public static Policy Import(Stream content, string name, RuleValues values)
    {
        var bytes = new byte[PolicyJson.MaxBytes + 1];
        var length = content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        try
        {
            return length <= PolicyJson.MaxBytes
                ? PolicyJson.Parse(SavedText.Decode(bytes.AsSpan(0, length)), values.ForNewRules())
                : throw new PolicyException($"It is larger than the limit of {PolicyJson.MaxBytes / 1024:N0} KB. Check that it is the right file.");
        }
        catch (PolicyException failure)
        {
            throw new PolicyException($"{name}: {failure.Message} Nothing was imported.");
        }
    }

    /// <summary>Takes up a change to the file. Costs one look at its size and time when there is none. Never throws.</summary>
    public void Refresh()
    {
        lock (_gate)
        {
            try
            {
                var file = Target();
                (DateTime Written, long Length) stamp = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
                if (stamp != _settledStamp)
                {
                    var isSettled = (_time.GetUtcNow().UtcDateTime - stamp.Written).Duration() > TimeResolution;
                    Accept(file.Exists ? SavedText.Read(Path, PolicyJson.MaxBytes) : null);
                    _settledStamp = isSettled ? stamp : null;
                }
            }
            catch (Exception failure) when (IsFileFailure(failure))
            {
                _settledStamp = null;
                Reject(text: null, new PolicyException($"The file cannot be read. {failure.Message}"));
            }
        }
    }

    /// <summary>Applies <paramref name="change"/> to what the file holds now. The result is on disk when this returns.</summary>
    /// <exception cref="PolicyException">The file is broken or from a newer version, and was left as it is.</exception>
    public Policy Update(Func<Policy, Policy> change) => Change(discardsRules: false, () =>
        Problem is { } problem ? throw new PolicyException($"{problem} Nothing was changed.") : change(Current));

    /// <summary>Puts <paramref name="policy"/> in the place of whatever the file holds. The old file is kept beside it, as ".bak".</summary>
    public Policy Replace(Policy policy) => Change(discardsRules: true, () =>
        _reading.Failure is { IsNewerFormat: true } ? throw new PolicyException($"{Problem} Nothing was changed.") : policy);

    private Policy Change(bool discardsRules, Func<Policy> next)
    {
        using var processLock = PolicyLock.Take(Path);
        lock (_gate)
        {
            _settledStamp = null;
            Refresh();
            var policy = next();
            if (ReferenceEquals(policy, Current) && _reading is { Text: not null, Failure: null })
            {
                return policy;
            }

            var text = PolicyJson.Write(policy);
            if (Encoding.UTF8.GetByteCount(text) > PolicyJson.MaxBytes)
            {
                throw new PolicyException($"The policy would pass the limit of {PolicyJson.MaxBytes / 1024:N0} KB. Remove some rules first.");
            }

            // Comments, and the rules of a broken file, do not survive any rewrite.
            if (File.Exists(Path) && (discardsRules || _reading.Text != PolicyJson.Write(Current)))
            {
                File.Copy(Path, Path + ".bak", overwrite: true);
            }

            DurableFile.WriteAllText(Target().FullName, text);
            _settledStamp = null;
            Adopt(policy, text);
            return policy;
        }
    }

    private void Accept(string? text)
    {
        if (text is null)
        {
            _reading = new Reading(Policy.Empty, Text: null, Failure: null);
        }
        else if (text != _reading.Text)
        {
            try
            {
                Adopt(PolicyJson.Parse(text, _values), text);
            }
            catch (PolicyException failure)
            {
                Reject(text, failure);
            }
        }
    }

    private void Adopt(Policy policy, string text)
    {
        _reading = new Reading(policy, text, Failure: null);
        try
        {
            if (!File.Exists(LastGoodPath) || File.ReadAllText(LastGoodPath) != text)
            {
                DurableFile.WriteAllText(LastGoodPath, text);
            }
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            _log.Warning("The spare copy of the policy could not be saved ({Failure})", failure.GetType().Name);
        }
    }

    private void Reject(string? text, PolicyException failure)
    {
        if (failure.Message != _reading.Failure?.Message)
        {
            // The message may quote a site.
            _log.Warning("The policy file cannot be used, so the last good policy stays in force. `myadchoices policy list` names the line");
            _log.Debug("Policy file: {Problem}", failure.Message);
        }

        // No file was seen before at a start, and when an editor moves the old one away to save.
        _reading = new Reading(_reading is { Text: null, Failure: null } ? ReadLastGood() : Current, text, failure);
    }

    private Policy ReadLastGood()
    {
        try
        {
            return PolicyJson.Parse(SavedText.Read(LastGoodPath, PolicyJson.MaxBytes), _values);
        }
        catch (Exception failure) when (failure is PolicyException || IsFileFailure(failure))
        {
            _log.Warning("There is no earlier policy to fall back on, so every ad is allowed");
            return Policy.Empty;
        }
    }

    // A policy kept with one's dotfiles is a link: watch and write the file behind it.
    private FileInfo Target()
    {
        var file = new FileInfo(Path);
        return file.LinkTarget is null ? file : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static bool IsFileFailure(Exception failure) => failure is IOException or UnauthorizedAccessException or InvalidDataException;

    private sealed record Reading(Policy Policy, string? Text, PolicyException? Failure);
}
