using static LearnedGradient.IO.Tests.Medical.DicomWriter;
using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

public sealed class DicomTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Implicit, true, true)]
    [InlineData(Explicit, true, true)]
    [InlineData(BigEndian, true, true)]
    [InlineData(Deflated, true, true)]
    [InlineData(Implicit, false, true)]
    [InlineData(Implicit, false, false)]
    [InlineData(Explicit, false, false)]
    [InlineData(BigEndian, false, false)]
    public void Every_encoding_gives_the_same_slice(string syntax, bool preamble, bool meta)
    {
        // Nested attributes must not be taken for the image's own.
        DicomWriter decoy = Ct(1, 1, 99).Sequence(0x00400260, Ct(1, 1, 98));
        DicomWriter image = Ct(2, 3, 0, 1, 2, 300, 400, 65535).Sequence(0x00880200, decoy, decoy)
            .Set(0x00291010, "UN", new[] { decoy }).Text(0x00280030, "DS", @"0.5\ 0.75")
            .Text(0x00281052, "DS", "-1.024e3").Text(0x00281053, "DS", "+2");
        foreach (bool definedLengths in new[] { false, true })
        {
            CtSlice slice = Assert.Single(Scan(image.ToBytes(syntax, preamble, meta, definedLengths)));
            Assert.Equal(("P1", 2, 3, true), (slice.Subject, slice.Rows, slice.Columns, slice.Values == ValueUnit.Hounsfield));
            Assert.Equal((0.5, 0.75), (slice.RowSpacing, slice.ColumnSpacing));
            Assert.Equal([-1024, -1022, -1020, -424, -224, 130046], slice.Read());
        }
    }

    [Theory]
    [InlineData(12, 11, 0, 0xF801, 2049)]
    [InlineData(12, 11, 1, 0x0801, -2047)]
    [InlineData(12, 11, 1, 0xF001, 1)]
    [InlineData(12, 15, 1, 0xFFE5, -2)]
    [InlineData(16, 15, 1, 0x8000, -32768)]
    public void Only_the_stored_bits_count(int bitsStored, int highBit, int representation, int word, float expected)
    {
        DicomWriter image = Ct(1, 1, word)
            .Word(0x00280101, bitsStored).Word(0x00280102, highBit).Word(0x00280103, representation);
        Assert.Equal([expected], Scan(image.ToBytes())[0].Read());
    }

    [Theory]
    [InlineData(8, new float[] { -2, 1, 0, 0 })]
    [InlineData(32, new float[] { 510 })]
    public void Words_may_have_other_sizes(int bits, float[] expected)
    {
        DicomWriter image = Ct(1, expected.Length, 0x01FE, 0).Word(0x00280100, bits).Word(0x00280103, 1);
        Assert.Equal(expected, Scan(image.ToBytes())[0].Read());
    }

    [Fact]
    public void Padding_is_matched_before_rescaling_and_becomes_air()
    {
        DicomWriter image = Ct(1, 4, -2001, -2000, -1995, -1994).Word(0x00280103, 1).Text(0x00281052, "DS", "5");
        Assert.Equal([-1996, -1995, -1000, -1989], Scan(image.Word(0x00280120, -1995).ToBytes(Implicit))[0].Read());
        Assert.Equal([-1996, -1000, -1000, -1989], Scan(image.Word(0x00280121, -2000).ToBytes())[0].Read());
    }

    [Theory]
    [InlineData(Implicit, true)]
    [InlineData(BigEndian, false)]
    [InlineData(Deflated, false)]
    public void Enhanced_frames_take_their_own_group_before_the_shared_one(string syntax, bool definedLengths)
    {
        IReadOnlyList<CtSlice> slices = Scan(Enhanced().ToBytes(syntax, definedLengths: definedLengths));
        Assert.Equal([[105, 106], [-999, -998]], slices.Select(slice => slice.Read()));
        Assert.All(slices, slice => Assert.Equal(0.4, slice.RowSpacing));
    }

    [Theory]
    [InlineData(16, 0, 0)]
    [InlineData(16, 0, 1)]
    [InlineData(12, 2, 5)]
    public void Lossless_jpeg_decodes_with_every_predictor(int precision, int shift, int restartRows)
    {
        int[] pixels = [.. Pixels(12 * 7).Select(pixel => pixel % (1 << precision) >> shift << shift)];
        for (int predictor = 1; predictor <= 7; predictor++)
        {
            byte[] jpeg = Encoders.Jpeg(pixels, 7, predictor, precision, shift, restartRows);
            Assert.Equal(Floats(pixels), Scan(Ct(12, 7).Fragments(jpeg).ToBytes(Jpeg))[0].Read());
        }
    }

    [Theory]
    [InlineData(Rle)]
    [InlineData(Jpeg)]
    public void Compressed_frames_are_found_without_an_offset_table(string syntax)
    {
        int[][] frames = [Pixels(20, 1), Pixels(20, 2), Pixels(20, 3)];
        var fragments =
            syntax == Rle ? frames.Select(Encoders.Rle) : frames.SelectMany(frame => Encoders.Jpeg(frame, 5).Chunk(30));
        DicomWriter image = Ct(4, 5).Text(0x00280008, "IS", "3").Fragments([.. fragments]);
        Assert.Equal(frames.Select(Floats), Scan(image.ToBytes(syntax)).Select(slice => slice.Read()));
    }

    [Fact]
    public void A_compressed_frame_that_ends_early_is_not_filled_in()
    {
        Assert.Throws<UnusableFileException>(() => RleDecoder.Decode(Encoders.Rle(Pixels(20)).AsSpan(..^4), 20, 2));
        Assert.Throws<UnusableFileException>(() => JpegLosslessDecoder.Decode(Encoders.Jpeg(Pixels(20), 5).AsSpan(..^4), 4, 5));
    }

    [Theory]
    [InlineData(".4.51", "lossy JPEG", "dcmdjpeg")]
    [InlineData(".4.201", "High-Throughput JPEG 2000", "gdcmconv --raw")]
    [InlineData(".4.999", "1.2.840.10008.1.2.4.999", "gdcmconv --raw")]
    public void Other_compression_is_named_with_a_command(string syntax, string name, string command) =>
        Assert.Matches($"{name}.*{command}", Refusal(folder.Put("a", Ct(1, 1).Fragments([1, 2]).ToBytes(Implicit + syntax))));

    [Theory]
    [InlineData(0x00080060, "CS", "MR", "modality MR")]
    [InlineData(0x00080008, "CS", @"ORIGINAL\PRIMARY\LOCALIZER", "localizer")]
    [InlineData(0x00280008, "IS", "2", "fewer pixels")]
    [InlineData(0x00280008, "IS", "999999999999", "limit")]
    [InlineData(0x00281053, "DS", "1,5", "RescaleSlope is not a number")]
    [InlineData(0x00281054, "LO", "MGML", "not Hounsfield")]
    public void A_refusal_gives_the_real_cause(uint tag, string vr, string value, string cause) =>
        Assert.Contains(cause, Refusal(folder.Put("a", Ct(1, 1, 5).Text(tag, vr, value).ToBytes())));

    [Fact]
    public void Deep_nesting_is_refused()
    {
        DicomWriter image = Enumerable.Range(0, 40).Aggregate(Ct(1, 1, 5), (inner, _) => Ct(1, 1, 5).Sequence(0x00400260, inner));
        Assert.Contains("nested", Refusal(folder.Put("a", image.ToBytes())));
    }

    /// <summary>Three frames: one at z = 9 on the shared scale, a localizer, and one at z = -3 with a scale of its own.</summary>
    internal static DicomWriter Enhanced()
    {
        static DicomWriter Attribute(uint tag, string value) => new DicomWriter().Text(tag, "DS", value);
        static DicomWriter At(int z) => new DicomWriter().Sequence(0x00209113, Attribute(0x00200032, $@"0\0\{z}"));

        DicomWriter shared = new DicomWriter()
            .Sequence(0x00289110, Attribute(0x00280030, @"0.4\0.4")).Sequence(0x00289145, Attribute(0x00281052, "-1000"));
        DicomWriter localizer =
            At(0).Sequence(0x00189329, new DicomWriter().Text(0x00089007, "CS", @"ORIGINAL\PRIMARY\LOCALIZER"));
        return Ct(1, 2, 1, 2, 3, 4, 5, 6).Text(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.2.1").Text(0x00280008, "IS", "3")
            .Sequence(0x52009229, shared)
            .Sequence(0x52009230, At(9), localizer, At(-3).Sequence(0x00289145, Attribute(0x00281052, "100")));
    }

    private IReadOnlyList<CtSlice> Scan(byte[] bytes) => ScanQuietly(folder.Put("image", bytes));
}
