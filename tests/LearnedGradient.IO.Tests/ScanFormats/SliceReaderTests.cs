using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class SliceReaderTests
{
    private static readonly StackShape Projections = new(Slices: 3, Rows: 5, Columns: 4, IsStack: true);

    [Fact]
    public void Projections_are_decoded_once_for_each_block_of_slices()
    {
        int decoded = 0;
        var pages = new PagedArray("pages", Projections, "float32", view =>
        {
            decoded++;
            return Projection(view);
        });
        using var reader = new SliceReader(pages, AxisOrder.Projections, blockBytes: 2 * 3 * 4 * sizeof(float));
        IsRamp(reader, 5, 3, 4);
        Assert.Equal(3 * Projections.Slices, decoded);
    }

    [Fact]
    public void Any_reader_can_be_taken_as_projections()
    {
        var stored = new ProjectionReader();
        using (ISliceReader swapped = ScanFile.AsProjections(stored))
            IsRamp(swapped, 5, 3, 4);
        Assert.True(stored.IsDisposed);
    }

    [Theory]
    [InlineData("tiles.tif", null, -500)]
    [InlineData("strips.tif", null, 0)]
    [InlineData("two.npz", "first", 0)]
    [InlineData("cone.mat", null, 0)]
    [InlineData("exchange.h5", null, 0)]
    public void A_file_can_be_taken_as_projections(string name, string? array, int offset)
    {
        using StoredScan scan = ScanFile.Open(Fixture(name), array);
        (int views, int rows, int columns, _) = scan.Sinograms.Shape;
        using ISliceReader swapped = ScanFile.AsProjections(scan.Sinograms);
        Assert.Equal(new StackShape(rows, views, columns, IsStack: true), swapped.Shape);
        Assert.Equal(
            Enumerable.Range(0, views * columns).Select(i => 1000f * (i / columns) + 30 * (rows - 1) + i % columns + offset),
            Slice(swapped, rows - 1));
    }

    [Fact]
    public void A_box_may_start_and_end_inside_tiles()
    {
        using NumericArray tiles = TiffArray.Open(Fixture("tiles.tif"));
        float[] values = new float[4];
        tiles.Read<float>(new Box(new(1, 2), new(15, 17), new(15, 17)), values);
        Assert.Equal([965f, 966, 995, 996], values);
    }

    private static float[] Projection(int view) => [.. Enumerable.Range(0, 20).Select(i => 1000f * (i / 4) + 30 * view + i % 4)];

    private sealed class ProjectionReader : ISliceReader
    {
        public bool IsDisposed { get; private set; }

        public StackShape Shape => Projections;

        public void Read(int slice, Span<float> values) => Projection(slice).CopyTo(values);

        public void Dispose() => IsDisposed = true;
    }
}
