using MyAdChoices.Categorization;
using MyAdChoices.Engine.Work;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>Follows the policy file, and has the model read each policy's phrases once. Thread-safe.</summary>
internal sealed class TermsInForce(PolicyFile file, Func<Strictness> strictness, WorkQueue model, AdCategorizer categorizer)
{
    private readonly Lock _gate = new();
    private Policy? _policy;
    private Task<IReadOnlyList<Phrase>> _phrases = Task.FromResult<IReadOnlyList<Phrase>>([]);

    /// <summary>Never waits for the model.</summary>
    public Terms Now()
    {
        var (policy, phrases) = Follow();
        return new Terms(policy, strictness(), phrases.IsCompletedSuccessfully ? phrases.Result : phrases.IsCompleted ? [] : null);
    }

    /// <summary>Always with its phrases.</summary>
    public async Task<Terms> ReadyAsync()
    {
        var (policy, phrases) = Follow();
        return new Terms(policy, strictness(), await phrases);
    }

    private (Policy Policy, Task<IReadOnlyList<Phrase>> Phrases) Follow()
    {
        file.Refresh();
        lock (_gate)
        {
            var policy = file.Current;
            if (!policy.Phrases.SequenceEqual(_policy?.Phrases ?? []) || _phrases.IsFaulted)
            {
                _phrases = model.RunAsync(() => categorizer.PhrasesOf(policy.Phrases));
            }

            return (_policy = policy, _phrases);
        }
    }
}
