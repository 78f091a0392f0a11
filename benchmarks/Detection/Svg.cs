using System.Xml.Linq;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>The shapes that the plots are drawn with.</summary>
internal static class Svg
{
    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static XElement Canvas(double width, double height, string title)
    {
        var plot = Element("svg", ("viewBox", $"0 0 {width} {height}"), ("width", width), ("font-family", "sans-serif"), ("font-size", 12));
        plot.Add(new XElement(Namespace + "title", title), Element("rect", ("width", width), ("height", height), ("fill", "white")));
        return plot;
    }

    public static XElement Dot(double x, double y, string colour, double radius = 4) => Element("circle", ("cx", x), ("cy", y), ("r", radius), ("fill", colour));

    public static XElement Line(double x1, double y1, double x2, double y2, string colour) =>
        Element("line", ("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("stroke", colour));

    public static XElement Text(double x, double y, string text, string anchor)
    {
        var element = Element("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", "#222"));
        element.Add(text);
        return element;
    }

    public static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Namespace + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
