using System.Numerics.Tensors;
using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class QuantizerTests
{
    [Test]
    public void Rounded_weights_give_nearly_the_exact_vectors()
    {
        using var exact = new Embedder(ModelFile.DefaultPath, exact: true);
        using var rounded = new Embedder(ModelFile.DefaultPath);
        var examples = ExampleVectors.Sources().Where((_, index) => index % 100 == 0).Select(source => source.Text).ToList();
        string[] texts = ["golf", Spelling.Fold(Dentist), string.Join(' ', examples), .. examples];

        var cosines = Array.ConvertAll(texts, text => TensorPrimitives.Dot(exact.Embed(text), rounded.Embed(text)));

        Assert.That(cosines, Has.All.GreaterThan(0.95));
        Assert.That(cosines.Average(), Is.InRange(0.985, 0.9999), "1 would mean that nothing was rounded");
    }

    [Test]
    public void Every_matrix_of_the_six_layers_is_multiplied_as_integers()
    {
        using var file = new ModelFile(ModelFile.DefaultPath);

        var graph = Protobuf.Fields(new Quantizer(file).ReadGraph()).Single(field => field.Number == OnnxField.ModelGraph);

        var operators = Protobuf.Fields(graph.Content).Where(field => field.Number == OnnxField.GraphNode)
            .SelectMany(node => Protobuf.Texts(Protobuf.Fields(node.Content), OnnxField.NodeOperator));
        Assert.That(operators.Count(name => name == "DynamicQuantizeMatMul"), Is.EqualTo(6 * 6));
    }
}
