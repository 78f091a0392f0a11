namespace MyAdChoices.Proxy.Benchmarks;

internal static class Report
{
    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }

    public static void Line(string name, double value, string unit, string remark = "") =>
        Console.WriteLine($"{name,-58} {value.ToString(Math.Abs(value) < 100 ? "N2" : "N0", null),9} {unit,-3} {remark}".TrimEnd());

    public static void AtMost(string name, double value, string unit, double target) =>
        Line(name, value, unit, $"at most {target}: {(value <= target ? "met" : "MISSED")}");

    public static void AtLeast(string name, double value, string unit, double target) =>
        Line(name, value, unit, $"at least {target}: {(value >= target ? "met" : "MISSED")}");
}
