namespace MyAdChoices;

/// <summary>
/// Where the parts of minilm.model lie. ModelBuilder writes the file and Categorization reads it. In order, it holds the word table,
/// the large tensors (as ONNX "external data"), the ONNX graph, the vocabulary, and this record, so a file cut short is noticed.
/// </summary>
/// <remarks>A row of the word table is a float scale and a signed byte for each dimension.</remarks>
internal readonly record struct ModelLayout(int GraphStart, int VocabularyStart, int End)
{
    public const string FileName = "minilm.model";

    /// <summary>The graph takes the word table as an input, so that only a text's own rows are ever in memory.</summary>
    public const string WordTable = "embeddings.word_embeddings.weight";

    public const int Dimensions = 384;
    public const int RowSize = sizeof(float) + Dimensions;

    private const int Size = 3 * sizeof(int);

    public static ModelLayout Read(BinaryReader file)
    {
        var end = file.BaseStream.Position = Math.Max(0, file.BaseStream.Length - Size);
        var layout = new ModelLayout(file.ReadInt32(), file.ReadInt32(), file.ReadInt32());
        return layout.End == end && layout.GraphStart > 0 && layout.GraphStart < layout.VocabularyStart && layout.VocabularyStart < end
            ? layout
            : throw new InvalidDataException($"{FileName} is damaged.");
    }

    public void Write(BinaryWriter file) => Array.ForEach([GraphStart, VocabularyStart, End], file.Write);
}
