using BitMiracle.LibTiff.Classic;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class VolumeWriterTests : IDisposable
{
    private static readonly StackShape Shape = new(2, 2, 3, IsStack: true);
    private static readonly float[][] Slices = [[0, 1, 2, 30, 31, 32], [1000, 1001, 1002, 1030, 1031, 1032]];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(uint.MaxValue, '*')]
    [InlineData(1000, '+')]
    public void LibTiff_reads_the_pages_and_their_pixel_size(long classicLimit, char version)
    {
        var output = new OutputRequest(folder["stack.tif"], Shape)
        {
            PixelSize = 0.65,
            LengthUnit = "µm",
            Provenance = Volumes.Provenance,
        };
        Write(AtomicSliceWriter.ToFile(output, (stream, result) => new TiffWriter(stream, result, classicLimit)));
        byte[] bytes = File.ReadAllBytes(folder["stack.tif"]);
        Assert.Equal(version, (char)bytes[2]);

        // ImageJ takes the pixels of a stack to follow one another.
        Assert.Equal(NpyBytes.Floats([.. Slices[0], .. Slices[1]]), bytes[^48..]);
        using StoredScan scan = ScanFile.Open(folder["stack.tif"]);
        IsRamp(scan.Sinograms, 2, 2, 3);

        using Tiff tiff = Tiff.Open(folder["stack.tif"], "r");
        Assert.Equal(1 / 0.65, tiff.GetField(TiffTag.XRESOLUTION)[0].ToDouble(), tolerance: 1e-6);
        Assert.Contains("images=2\nslices=2\nunit=micron\nspacing=0.65\n", tiff.GetField(TiffTag.IMAGEDESCRIPTION)[0].ToString());
    }

    [Theory]
    [InlineData("stack.nii")]
    [InlineData("stack.NII.gz")]
    public void NIfTI_comes_back_the_same_way_up_and_in_millimetres(string name)
    {
        Write(OutputFile.Create(new(folder[name], Shape) { PixelSize = 0.025, LengthUnit = "cm" }));
        CtSlice[] read = [.. CtCatalog.Scan(folder[name], Assert.Fail)];
        Assert.Equal(Slices, read.Select(slice => slice.Read()));
        Assert.True(read[0] is { Rows: 2, Columns: 3, RowSpacing: 0.25, ColumnSpacing: 0.25 });
        Assert.Equal(name.EndsWith('z'), File.ReadAllBytes(folder[name]) is [0x1F, 0x8B, ..]);
    }

    [Theory]
    [InlineData("mm", new byte[] { 0, 0, 0x0F, 0xA0, 0, 0, 0x0F, 0xA0, 1 })]
    [InlineData(null, new byte[] { 0, 0, 0, 1, 0, 0, 0, 1, 0 })]
    public void A_png_has_pixels_per_metre_only_if_the_unit_is_known(string? unit, byte[] chunk)
    {
        var output = new OutputRequest(folder["slice.png"], Shape with { Slices = 1 }) { PixelSize = 0.25, LengthUnit = unit };
        Write(OutputFile.Create(output), slices: 1);
        byte[] png = File.ReadAllBytes(folder["slice.png"]);
        Assert.Equal(chunk, png.Skip(png.AsSpan().IndexOf("pHYs"u8) + 4).Take(chunk.Length));
    }

    [Theory]
    [InlineData("stack.tif")]
    [InlineData("stack.nii.gz")]
    public void An_interrupted_stack_leaves_no_file(string name)
    {
        using (ISliceWriter writer = OutputFile.Create(folder[name], Shape))
            writer.Write(Slices[0]);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void NIfTI_refuses_more_slices_than_it_can_count() => Assert.Contains(
        "at most 32767",
        Assert.Throws<InvalidInputException>(() => OutputFile.Create(folder["a.nii"], Shape with { Slices = 32768 })).Message);

    private static void Write(ISliceWriter writer, int slices = 2)
    {
        using (writer)
        {
            foreach (float[] slice in Slices[..slices])
                writer.Write(slice);
            writer.Commit();
        }
    }
}
