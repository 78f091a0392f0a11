using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MyAdChoices.Platform.Trust;

/// <summary>
/// Puts one data folder's CA into the trust stores, and takes it out. Each entry's label names the folder, so that a CA can be
/// withdrawn after its file is gone, and another folder's CA is left alone.
/// </summary>
/// <param name="userOnly">Leave the system's store, which every account shares, as it is.</param>
public sealed class CertificateTrust(Machine machine, string dataFolder, bool userOnly = false)
{
    internal const string Product = "myadchoices";

    private readonly string _labelPrefix = $"{Product}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(dataFolder)))[..8]}-";

    /// <summary>The steps for the stores that browsers read.</summary>
    /// <param name="existing">Null when the CA has yet to be made, or is about to be replaced.</param>
    /// <param name="obtain">Gives the CA when a step is applied.</param>
    public IEnumerable<SetupStep> PlanBrowserTrust(X509Certificate2? existing, Func<X509Certificate2> obtain)
    {
        foreach (var store in BrowserStores())
        {
            yield return PlanTrust(store, existing, obtain);
        }

        if (!machine.IsWindows && NssLocations.FirefoxLacksProfile(machine))
        {
            yield return new("Trust the CA in Firefox", StepState.Manual, "It has no profile yet. Start it once, then run `myadchoices ca trust`.");
        }
    }

    /// <summary>The step for Linux's own store, which programs such as curl read.</summary>
    public IEnumerable<SetupStep> PlanSystemTrust(X509Certificate2? existing, Func<X509Certificate2> obtain)
    {
        if (!machine.IsWindows && !userOnly)
        {
            var store = new LinuxSystemStore(machine);
            yield return store.Obstacle is { } obstacle
                ? new($"Trust the CA in {store.Name}", StepState.Manual, obstacle)
                : PlanTrust(store, existing, obtain);
        }
    }

    public IEnumerable<SetupStep> PlanUntrust(X509Certificate2? existing) =>
        AllStores().Select(store => SetupStep.Guarded($"Remove the CA from {store.Name}", () =>
        {
            var (title, ours) = ($"Remove the CA from {store.Name}", Ours(store, existing));
            return ours.Count == 0 ? SetupStep.Unchanged(title) : SetupStep.Pending(title, () => Withdraw(store, ours));
        }));

    /// <summary>Moves each store that holds <paramref name="old"/> over to its successor, and touches no other.</summary>
    public IEnumerable<SetupStep> PlanReplacement(X509Certificate2? old, Func<X509Certificate2> successor) =>
        AllStores().Select(store => SetupStep.Guarded($"Replace the CA in {store.Name}", () =>
        {
            var (title, ours) = ($"Replace the CA in {store.Name}", Ours(store, old));
            return ours.Count == 0 ? SetupStep.Unchanged(title) : SetupStep.Pending(title, () => Replace(store, ours, successor()));
        })).Where(step => step.State != StepState.Unchanged);

    public IEnumerable<Finding> Examine(X509Certificate2? existing) => AllStores().Select(store =>
    {
        var check = $"Trust in {store.Name}";
        return Finding.Guarded(check, () =>
        {
            var ours = Ours(store, existing);
            return Trusts(ours, existing) ? new(check, Health.Ok, "trusted")
                : ours.Any(entry => entry.Thumbprint != existing?.Thumbprint)
                    ? new(check, Health.Problem, "holds an earlier CA", "Run `myadchoices ca trust`, then restart the browser.")
                : store is LinuxSystemStore ? new(check, Health.Ok, "not trusted, which browsers do not need")
                : new(check, Health.Warning, "not trusted", "Run `myadchoices ca trust`. `browse` and `demo` work without it.");
        });
    });

    private static bool Trusts(List<TrustEntry> ours, X509Certificate2? authority) =>
        authority is not null && ours.Any(entry => entry.Trusted && entry.Thumbprint == authority.Thumbprint);

    private static void Withdraw(ITrustStore store, List<TrustEntry> entries)
    {
        entries.ForEach(store.Remove);
        if (entries.Count > 0 && store.Entries().Intersect(entries).Any())
        {
            throw new SetupException("The store still holds the CA. Delete the MyAdChoices authority there by hand.");
        }
    }

    private SetupStep PlanTrust(ITrustStore store, X509Certificate2? existing, Func<X509Certificate2> obtain)
    {
        var title = $"Trust the CA in {store.Name}";
        return SetupStep.Guarded(title, () =>
        {
            var ours = Ours(store, existing);
            return ours.Count == 1 && Trusts(ours, existing)
                ? SetupStep.Unchanged(title)
                : SetupStep.Pending(title, () => Replace(store, ours, obtain()));
        });
    }

    private void Replace(ITrustStore store, List<TrustEntry> ours, X509Certificate2 authority)
    {
        store.Add(_labelPrefix + authority.Thumbprint[..8].ToLowerInvariant(), authority);

        // A store can take a certificate without an error and not keep it, as Windows does under some policies.
        if (!Trusts(Ours(store, authority), authority))
        {
            throw new SetupException("The store did not keep the CA. Check that no policy or security program forbids adding one.");
        }

        Withdraw(store, ours.FindAll(entry => entry.Thumbprint != authority.Thumbprint));
    }

    private List<TrustEntry> Ours(ITrustStore store, X509Certificate2? existing) =>
    [
        .. store.Entries().Where(entry =>
            entry.Label.StartsWith(_labelPrefix, StringComparison.Ordinal) || (existing is not null && entry.Thumbprint == existing.Thumbprint)),
    ];

    private IEnumerable<ITrustStore> BrowserStores() => machine.IsWindows ? [new WindowsRootStore()] : NssLocations.Find(machine);

    private IEnumerable<ITrustStore> AllStores() =>
        machine.IsWindows || userOnly ? BrowserStores() : BrowserStores().Append(new LinuxSystemStore(machine));
}
