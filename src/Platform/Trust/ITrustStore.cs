using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Platform.Trust;

/// <summary>A certificate in a store, under the label that it was given there.</summary>
internal sealed record TrustEntry(string Label, string? Thumbprint, bool Trusted = true);

/// <summary>One place where programs look for the authorities that they trust.</summary>
internal interface ITrustStore
{
    string Name { get; }

    /// <summary>The entries that mention this product. Never changes the store.</summary>
    IReadOnlyList<TrustEntry> Entries();

    void Add(string label, X509Certificate2 authority);

    void Remove(TrustEntry entry);
}
