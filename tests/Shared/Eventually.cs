namespace MyAdChoices.Testing;

/// <summary>Waits for background work. The limit only stops a hang: it is no measure of speed.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(60);

    public static Task HoldsAsync(Func<bool> condition, string expectation) =>
        HoldsAsync(() => Task.FromResult(condition()), expectation);

    public static Task HoldsAsync(Func<Task<bool>> condition, string expectation) =>
        ReadAsync(condition, holds => holds, expectation);

    public static async Task<T> ReadAsync<T>(Func<Task<T>> read, Func<T, bool> accept, string expectation)
    {
        var deadline = DateTime.UtcNow + Limit;
        var pause = 25;
        while (true)
        {
            var value = await read();
            if (accept(value))
            {
                return value;
            }

            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException($"Expected {expectation}. Last seen: {System.Text.Json.JsonSerializer.Serialize(value)}");
            }

            await Task.Delay(pause = Math.Min(pause * 2, 1000));
        }
    }
}
