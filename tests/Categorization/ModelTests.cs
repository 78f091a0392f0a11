using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Categorization.Model;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class ModelTests
{
    [Test]
    public void Rounded_weights_give_nearly_the_vectors_that_floats_gave()
    {
        using var embedder = new Embedder(ModelFile.DefaultPath);
        var saved = ExampleVectors.Load();

        var cosines = ExampleVectors.Sources().Where((_, index) => index % 100 == 0)
            .Select(source => saved.Score(embedder.Embed(source.Text)).Nearest).ToList();

        Assert.That(cosines, Has.All.GreaterThan(0.95));
        Assert.That(cosines.Average(), Is.GreaterThan(0.985));
    }

    [Test]
    public void The_file_is_a_quarter_of_the_90_MB_that_floats_take() =>
        Assert.That(new FileInfo(ModelFile.DefaultPath).Length, Is.LessThan(25 << 20));

    [Test]
    public void The_model_is_let_go_when_idle_and_comes_back_with_the_same_answers()
    {
        var clock = new FakeTimeProvider();
        using var categorizer = new Categorizer(null, ModelFile.DefaultPath, clock);
        var first = categorizer.OfText("", null, Dentist);

        clock.Advance(Categorizer.IdleLimit * 0.9);
        categorizer.OfText("", null, Hotel);
        clock.Advance(Categorizer.IdleLimit * 0.9);
        Assert.That(categorizer.IsModelLoaded, "each use starts the wait again");

        clock.Advance(Categorizer.IdleLimit);
        Assert.That(categorizer.IsModelLoaded, Is.False);

        categorizer.ClearCache();
        Assert.That(categorizer.OfText("", null, Dentist).Chances, Is.EqualTo(first.Chances));
    }

    [Test]
    public void What_is_in_use_outlasts_the_idle_limit_and_disposal()
    {
        var clock = new FakeTimeProvider();
        var held = new OnDemand<MemoryStream>(() => new MemoryStream(), TimeSpan.FromSeconds(1), clock);
        var first = held.Use(stream => stream);

        var wasOpen = held.Use(stream =>
        {
            clock.Advance(TimeSpan.FromSeconds(5));
            held.Dispose();
            return stream.CanRead;
        });

        Assert.That((wasOpen, first.CanRead), Is.EqualTo((true, false)));
    }
}
