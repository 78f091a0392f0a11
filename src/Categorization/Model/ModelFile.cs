using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace MyAdChoices.Categorization.Model;

/// <summary>Reads all-MiniLM-L6-v2 from the file that the build makes of it. See <see cref="ModelLayout"/>.</summary>
internal sealed class ModelFile(string path) : IDisposable
{
    private readonly BinaryReader _file = new(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0));

    public static string DefaultPath => Path.Combine(AppContext.BaseDirectory, ModelLayout.FileName);

    public (byte[] Graph, byte[] Vocabulary) ReadParts()
    {
        var layout = ModelLayout.Read(_file);
        _file.BaseStream.Position = layout.GraphStart;
        return (_file.ReadBytes(layout.VocabularyStart - layout.GraphStart), _file.ReadBytes(layout.End - layout.VocabularyStart));
    }

    /// <summary>Reads these tokens' rows of the word table, one after another.</summary>
    public void ReadWordVectors(int[] tokens, float[] vectors)
    {
        Span<byte> row = stackalloc byte[ModelLayout.RowSize];
        foreach (var (index, token) in tokens.Index())
        {
            _file.BaseStream.Position = (long)token * ModelLayout.RowSize;
            _file.BaseStream.ReadExactly(row);
            var vector = vectors.AsSpan(index * Embedder.Dimensions, Embedder.Dimensions);
            TensorPrimitives.ConvertTruncating<sbyte, float>(MemoryMarshal.Cast<byte, sbyte>(row[sizeof(float)..]), vector);
            TensorPrimitives.Multiply(vector, BitConverter.ToSingle(row), vector);
        }
    }

    public void Dispose() => _file.Dispose();
}
