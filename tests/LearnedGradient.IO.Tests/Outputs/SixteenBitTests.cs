using PureHDF;
using static LearnedGradient.IO.Tests.Volumes;

namespace LearnedGradient.IO.Tests;

public sealed class SixteenBitTests : IDisposable
{
    private static readonly StackShape Shape = new(6, 7, 11, IsStack: true);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Without_a_window_the_levels_span_the_volume_and_come_back_within_half_a_step()
    {
        Assert.Empty(Write(new(folder["v.h5"], Shape) { Bits = 16 }, Speckle));
        (ushort[] levels, double offset, double step) = ReadHdf5();
        float[] values = [.. Enumerable.Range(0, Shape.Slices).SelectMany(slice => Speckle(Shape, slice))];
        Assert.Equal((0, 65535, values.Min()), (levels.Min(), levels.Max(), (float)offset));
        Assert.All(values.Zip(levels), pair => Assert.Equal(pair.First, offset + step * pair.Second, tolerance: 0.51 * step));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public void A_window_clips_and_counts(int repeats)
    {
        float[] values = [-1, 0, 1.4f, 1.6f, 65535, 65536, float.PositiveInfinity, float.NaN];
        var output = new OutputRequest(folder["v.h5"], new(2, repeats, 8, IsStack: true)) { Bits = 16, Window = new(0, 65535) };
        IReadOnlyList<string> warnings = Write(output, (_, _) => [.. Enumerable.Repeat(values, repeats).SelectMany(row => row)]);

        Assert.All(ReadHdf5().Levels.Chunk(8), row => Assert.Equal([0, 0, 1, 2, 65535, 65535, 65535, 0], row));
        Assert.Equal(2, warnings.Count);
        Assert.StartsWith($"{6 * repeats} of {16 * repeats} values were clipped", warnings[0]);
        Assert.Matches($" {2 * repeats} below 0 and {4 * repeats} above 65535.*ReconstructionJob.Window", warnings[0]);
        Assert.Contains($"(NaN), so {2 * repeats} got", warnings[1]);
    }

    [Theory]
    [InlineData(new[] { 2.5f, 2.5f, 2.5f }, new ushort[] { 0, 0, 0 }, 2.5, 0)]
    [InlineData(new[] { float.NaN, float.NaN, float.NaN }, new ushort[] { 0, 0, 0 }, 0, 1)]
    [InlineData(new[] { 3, float.NegativeInfinity, 4 }, new ushort[] { 0, 0, 65535 }, 3, 1)]
    public void The_own_range_is_that_of_the_finite_values(float[] values, ushort[] levels, double offset, int warnings)
    {
        Assert.Equal(warnings, Write(new(folder["v.h5"], new(1, 1, 3, IsStack: false)) { Bits = 16 }, (_, _) => values).Count);
        Assert.Equal(levels, ReadHdf5().Levels);
        Assert.Equal(offset, ReadHdf5().Offset);
        Assert.True(ReadHdf5().Step > 0);
    }

    [Theory]
    [InlineData("v.tif")]
    [InlineData("v.hdf5")]
    [InlineData("v/")]
    public void Our_readers_apply_the_scale(string name)
    {
        foreach (int bits in new[] { 32, 16 })
        {
            Write(new(folder[name], Shape) { Bits = bits, Window = new(-10, 65525), Provenance = Provenance }, Ramp);
            using StoredScan scan = ScanFile.Open(folder[name]);
            ScanAssert.IsRamp(scan.Sinograms, 6, 7, 11);
        }
    }

    [Theory]
    [InlineData("v.nii")]
    [InlineData("v.nii.gz")]
    public void Our_NIfTI_reader_applies_the_scale(string name)
    {
        Write(new(folder[name], Shape) { Bits = 16, Window = new(-8, -8 + 65535 / 4f), Provenance = Provenance }, Ramp);
        Assert.Equal(Ramp(Shape, 5), CtCatalog.Scan(folder[name], Assert.Fail)[^1].Read());
    }

    [Theory]
    [InlineData("v.npy", 16, 1, "A .npy file has no place for the scale")]
    [InlineData("v.png", 16, 1, "leave out ReconstructionJob.Bits")]
    [InlineData("v.tif", 8, 1, "ReconstructionJob.Bits to 16 or 32")]
    [InlineData("v.tif", 16, 0, "cannot span 0 to 0")]
    [InlineData("v.tif", 16, float.PositiveInfinity, "ReconstructionJob.Window")]
    public void What_cannot_be_stored_is_refused_before_any_work(string name, int bits, float high, string message)
    {
        Assert.Contains(message, Refusal(new(folder[name], Shape with { Slices = 1 }) { Bits = bits, Window = new(0, high) }));
        Assert.Empty(Names(folder.Root));
    }

    private (ushort[] Levels, double Offset, double Step) ReadHdf5()
    {
        using var file = H5File.OpenRead(folder["v.h5"]);
        IH5Dataset volume = file.Dataset("volume");
        double Number(string name) => volume.Attribute(name).Read<double>();
        return (volume.Read<ushort[]>(), Number("add_offset"), Number("scale_factor"));
    }
}
