using System.Numerics.Tensors;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.Tokenizers;

namespace MyAdChoices.Categorization.Model;

/// <summary>Turns text into a unit vector with MiniLM, on the caller's thread, one text at a time.</summary>
internal sealed class Embedder : IDisposable
{
    public const int Dimensions = ModelLayout.Dimensions;

    // Time grows with every token, and accuracy hardly does beyond these.
    public const int MaxTokens = 112;

    private readonly ModelFile _file;
    private readonly BertTokenizer _tokenizer;
    private readonly InferenceSession _session;
    private readonly float[] _wordVectors = new float[MaxTokens * Dimensions];
    private readonly Lock _gate = new();
    private bool _disposed;

    /// <param name="modelPath">See <see cref="ModelFile"/>.</param>
    public Embedder(string modelPath)
    {
        _file = new ModelFile(modelPath);
        try
        {
            var (graph, vocabulary) = _file.ReadParts();
            _tokenizer = BertTokenizer.Create(new MemoryStream(vocabulary));
            _session = Open(graph, Path.GetDirectoryName(modelPath)!);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>The mean of the first <see cref="MaxTokens"/> tokens' vectors. The text must be folded already.</summary>
    public float[] Embed(string text)
    {
        var pieces = _tokenizer.EncodeToIds(text, addSpecialTokens: false).Take(MaxTokens - 2);
        int[] ids = [_tokenizer.ClassificationTokenId, .. pieces, _tokenizer.SeparatorTokenId];
        long[] shape = [1, ids.Length];
        var mean = new float[Dimensions];
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);

            // The table that is passed holds this text's rows in order, so token i is row i.
            _file.ReadWordVectors(ids, _wordVectors);
            using var table = OrtValue.CreateTensorValueFromMemory(_wordVectors, [MaxTokens, Dimensions]);
            using var tokens = OrtValue.CreateTensorValueFromMemory(Enumerable.Sequence(0L, ids.Length - 1, 1).ToArray(), shape);
            using var mask = OrtValue.CreateTensorValueFromMemory(Array.ConvertAll(ids, _ => 1L), shape);
            using var types = OrtValue.CreateTensorValueFromMemory(new long[ids.Length], shape);
            using var run = new RunOptions();
            using var outputs = _session.Run(
                run, [ModelLayout.WordTable, "input_ids", "attention_mask", "token_type_ids"], [table, tokens, mask, types], [_session.OutputNames[0]]);
            for (var rest = outputs[0].GetTensorDataAsSpan<float>(); !rest.IsEmpty; rest = rest[Dimensions..])
            {
                TensorPrimitives.Add(mean, rest[..Dimensions], mean);
            }
        }

        TensorPrimitives.Divide(mean, TensorPrimitives.Norm(mean), mean);
        return mean;
    }

    /// <summary>A whole word's place in the model's vocabulary, which lists words from the commonest down.</summary>
    public int? RankOf(string word) =>
        _tokenizer.EncodeToIds(word, addSpecialTokens: false) is [var id] && id != _tokenizer.UnknownTokenId ? id : null;

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _session.Dispose();
            _file.Dispose();
        }
    }

    private static InferenceSession Open(byte[] graph, string tensorFolder)
    {
        RuntimeTelemetry.TurnOff();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
            EnableCpuMemArena = false,
            EnableMemoryPattern = false,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        options.AddSessionConfigEntry("session.model_external_initializers_file_folder_path", tensorFolder);
        return new InferenceSession(graph, options);
    }
}
