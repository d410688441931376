namespace LearnedGradient.IO;

internal sealed class NpyFormat : IArrayFormat, IImageFormat, IOutputFormat
{
    public string Name => "NumPy .npy";

    public IReadOnlyList<string> Endings => [".npy"];

    public bool Holds16Bits => false;

    public bool Recognizes(FileStart file) => file.Bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', ..];

    public NumericArray OpenArray(string path) => Npy.OpenArray(path);

    public List<CatalogEntry>? ListImages(string path, string name) =>
        path.EndsIn(Endings) ? CatalogEntry.InFileOrder(Slices(path, name)) : null;

    public ISliceWriter Create(OutputRequest output) => Npy.Create(output);

    private static IEnumerable<CtSlice> Slices(string path, string subject)
    {
        using ISliceReader header = Npy.Open(path);
        StackShape shape = header.Shape;
        CtSlice.RequireSize(shape.Slices, shape.Rows, shape.Columns);

        return Enumerable.Range(0, shape.Slices).Select(index => new CtSlice(() => Read(index))
        {
            HasOwnUnit = true,
            Path = path,
            Subject = subject,
            Rows = shape.Rows,
            Columns = shape.Columns,
        });

        float[] Read(int index)
        {
            using ISliceReader reader = Npy.Open(path);
            if (reader.Shape != shape)
                throw new UnusableFileException("The file changed while it was in use.", "Run the command again.");

            var values = new float[shape.SliceLength];
            reader.Read(index, values);
            return values;
        }
    }
}
