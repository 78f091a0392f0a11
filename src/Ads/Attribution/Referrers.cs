namespace MyAdChoices.Ads;

/// <summary>The pages that claim each recent URL and each origin, oldest claim first.</summary>
internal sealed class Referrers(int capacity)
{
    private const int MaxClaims = 16;
    private const int MaxKeyLength = 512;

    private readonly BoundedCache<string, List<Claim>> _claims = new(capacity);

    /// <summary>The claims on this very URL, or else on its origin.</summary>
    public List<Claim>? ClaimsOn(string? url) =>
        OriginOf(url) is { } origin
            && ((url!.Length > origin.Length && _claims.TryGet(KeyOf(url), out var claims)) || _claims.TryGet(origin, out claims))
            ? claims
            : null;

    public void Add(string url, Claim claim)
    {
        if (OriginOf(url) is { } origin)
        {
            Add(_claims.GetOrAdd(origin, _ => []), claim);
            Add(_claims.GetOrAdd(KeyOf(url), _ => []), claim);
        }
    }

    public void Clear() => _claims.Clear();

    public void Forget(Predicate<Claimant> isPageGone, Func<string, bool> isHostGone) => _claims.RemoveWhere((url, claims) =>
    {
        claims.RemoveAll(claim => isPageGone(claim.Page));
        return claims.Count == 0 || isHostGone(url[Hosts.RangeIn(url)]);
    });

    private static void Add(List<Claim> claims, Claim claim)
    {
        // A frame from a page's own origin does not make that page the origin's newest visit.
        if (claims.Contains(claim with { IsFrame = false }))
        {
            return;
        }

        claims.RemoveAll(other => other.Page == claim.Page || other.Page.Visit is null);
        claims.Add(claim);
        if (claims.Count > MaxClaims)
        {
            claims.RemoveAt(Math.Max(claims.FindIndex(0, MaxClaims, other => other.Page.IsOpen != true), 0));
        }
    }

    /// <summary>With a closing slash, as a referrer cut down to its origin has.</summary>
    private static string? OriginOf(string? url)
    {
        var host = Hosts.RangeIn(url);
        if (host.End.Value == host.Start.Value || host.End.Value > MaxKeyLength)
        {
            return null;
        }

        var end = url.AsSpan(host.End).IndexOfAny('/', '?', '#') is >= 0 and var length ? host.End.Value + length : url!.Length;
        return url.AsSpan(end) is "/" ? url : string.Concat(url.AsSpan(0, Math.Min(end, MaxKeyLength)), "/");
    }

    private static string KeyOf(string url) => url[..Math.Min(url.IndexOf('#') is >= 0 and var fragment ? fragment : url.Length, MaxKeyLength)];
}
