namespace MyAdChoices.Engine.Work;

/// <summary>A token bucket for each of the latest 1,000 keys.</summary>
internal sealed class RateLimit(int burst, double perSecond, TimeProvider time)
{
    private readonly BoundedCache<string, Bucket> _buckets = new(1000);

    public bool Allows(string key)
    {
        var now = time.GetTimestamp();
        var bucket = _buckets.GetOrAdd(key, _ => new Bucket { Tokens = burst, FilledAt = now });
        lock (bucket)
        {
            var tokens = Math.Min(burst, bucket.Tokens + (time.GetElapsedTime(bucket.FilledAt, now).TotalSeconds * perSecond));
            (bucket.Tokens, bucket.FilledAt) = (tokens >= 1 ? tokens - 1 : tokens, now);
            return tokens >= 1;
        }
    }

    private sealed class Bucket
    {
        public double Tokens { get; set; }

        public long FilledAt { get; set; }
    }
}
