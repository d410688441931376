namespace LearnedGradient.IO;

/// <summary>The layout of one array of a pyramid.</summary>
/// <param name="Index">0 for the full size. It is also the name of the array's folder.</param>
/// <param name="Shape">The size of the array.</param>
/// <param name="Coarseness">How many full-size voxels one of its own spans, along z, y and x.</param>
internal sealed record ZarrLevel(int Index, StackShape Shape, (int Z, int Y, int X) Coarseness)
{
    /// <summary>At most 4 MB a chunk: deep enough for cuts across the slices, and few files to touch for each slice.</summary>
    private const int MostChunkSlices = 16, MostChunkSide = 256;

    /// <summary>The pyramid ends with a level that a viewer can load whole.</summary>
    private const int CoarsestSide = 256;

    public StackShape Chunk { get; } = new(
        EvenPart(Shape.Slices, MostChunkSlices),
        EvenPart(Shape.Rows, MostChunkSide),
        EvenPart(Shape.Columns, MostChunkSide),
        Shape.IsStack);

    public static IEnumerable<ZarrLevel> PyramidOf(StackShape shape)
    {
        var level = new ZarrLevel(0, shape, (1, 1, 1));
        yield return level;
        while (level.Shape is not { Slices: <= CoarsestSide, Rows: <= CoarsestSide, Columns: <= CoarsestSide })
            yield return level = level.Halved();
    }

    /// <summary>The chunks that a slice passes through, each with its file and its first row and column.</summary>
    public IEnumerable<(string Name, int Top, int Left)> ChunksOf(int slice)
    {
        string layer = Shape.IsStack ? $"{Index}/{slice / Chunk.Slices}" : $"{Index}";
        for (int top = 0; top < Shape.Rows; top += Chunk.Rows)
        {
            for (int left = 0; left < Shape.Columns; left += Chunk.Columns)
                yield return ($"{layer}/{top / Chunk.Rows}/{left / Chunk.Columns}", top, left);
        }
    }

    /// <summary>Zarr stores the chunks at an edge in full, so equal parts waste the least room.</summary>
    private static int EvenPart(int length, int most) => Parts(length, Parts(length, most));

    private static int Parts(int length, int part) => (length + part - 1) / part;

    private ZarrLevel Halved()
    {
        static int Doubled(int coarseness, int length) => length > 1 ? 2 * coarseness : coarseness;

        return new ZarrLevel(
            Index + 1,
            new StackShape(Parts(Shape.Slices, 2), Parts(Shape.Rows, 2), Parts(Shape.Columns, 2), Shape.IsStack),
            (Doubled(Coarseness.Z, Shape.Slices), Doubled(Coarseness.Y, Shape.Rows), Doubled(Coarseness.X, Shape.Columns)));
    }
}
