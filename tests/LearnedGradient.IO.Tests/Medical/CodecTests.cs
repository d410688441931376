using static LearnedGradient.IO.Tests.Medical.DicomWriter;
using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

/// <summary>JPEG-LS and JPEG 2000, as CharLS and OpenJPEG wrote them in Fixtures/Codecs/make.py.</summary>
public sealed class CodecTests : IDisposable
{
    public const int Rows = 24, Columns = 45;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Codecs", name));

    [Theory]
    [InlineData("2.jls", 2, false)]
    [InlineData("6.jls", 6, false)]
    [InlineData("8.jls", 8, false)]
    [InlineData("12.jls", 12, true)]
    [InlineData("16.jls", 16, false)]
    [InlineData("16.jls", 16, true)]
    [InlineData("presets.jls", 12, false)]
    [InlineData("restarts.jls", 12, false)]
    [InlineData("8.j2k", 8, false)]
    [InlineData("16.j2k", 16, false)]
    [InlineData("16.j2k", 16, true)] // Signed pixels, coded as if they were not.
    [InlineData("signed12.j2k", 12, true)]
    [InlineData("signed16.j2k", 16, true)]
    [InlineData("tiles.jp2", 16, true)]
    public void A_lossless_frame_is_exact(string name, int bits, bool isSigned) =>
        Assert.Equal(Pattern(bits, isSigned), Read(name, bits, isSigned));

    [Theory]
    [InlineData("near.jls", false, 3)]
    [InlineData("lossy.j2k", true, 2)]
    public void A_lossy_frame_is_within_its_tolerance(string name, bool isSigned, int tolerance)
    {
        IEnumerable<float> errors = Read(name, 12, isSigned).Zip(Pattern(12, isSigned), (read, truth) => Math.Abs(read - truth));
        Assert.InRange(errors.Max(), 1, tolerance);
    }

    [Fact]
    public void A_blank_frame_may_be_tiny() => Assert.Equal(
        new float[512 * 512], Scan(Ct(512, 512).Fragments(Fixture("blank.jls")), JpegLs)[0].Read());

    [Theory]
    [InlineData(JpegLs, "16.jls", "12.jls", 12)]
    [InlineData(Jpeg2000, "16.j2k", "8.j2k", 8)]
    public void Frames_may_come_in_fragments(string syntax, string first, string second, int secondBits)
    {
        byte[][] fragments = [.. Even(Fixture(first)).Chunk(100), .. Even(Fixture(second)).Chunk(100)];
        IReadOnlyList<CtSlice> slices = Scan(Ct(Rows, Columns).Text(0x00280008, "IS", "2").Fragments(fragments), syntax);
        Assert.Equal([Pattern(16, false), Pattern(secondBits, false)], slices.Select(slice => slice.Read()));
    }

    [Theory]
    [InlineData("16.jls")]
    [InlineData("restarts.jls")]
    [InlineData("signed16.j2k")]
    [InlineData("tiles.jp2")]
    public void A_frame_that_is_cut_short_or_of_another_size_is_refused(string name)
    {
        Func<byte[], int, int, uint[]> decode = name.EndsIn(".jls")
            ? (bytes, rows, columns) => JpegLsDecoder.Decode(bytes, rows, columns)
            : Jpeg2000Frame.Decode;
        byte[] whole = Fixture(name);
        for (int length = 0; length < whole.Length; length++)
            Assert.Throws<UnusableFileException>(() => decode(whole[..length], Rows, Columns));
        Assert.Throws<UnusableFileException>(() => decode(whole, Columns, Rows));
    }

    [Fact]
    public void A_coding_option_that_cannot_be_read_comes_with_a_command() => Assert.Matches(
        "JPEG 2000.*gdcmconv --raw", Assert.Throws<InvalidInputException>(() => Read("bypass.j2k", 16, false)).Message);

    private static byte[] Even(byte[] bytes) => bytes.Length % 2 == 0 ? bytes : [.. bytes, 0];

    private static float[] Pattern(int bits, bool isSigned) =>
    [
        .. from int r in Enumerable.Range(0, Rows)
           from int c in Enumerable.Range(0, Columns)
           let root = r * 7919L + c * 104729 + r * c * 31
           let noise = root * root / 7
           let word = (r < 3 ? 5 : c < r ? (noise % 23 == 0 ? 6 : 5) : r < 18 ? 3 * r + c + noise % 2 : noise) % (1 << bits)
           select (float)(isSigned && word >= 1 << (bits - 1) ? word - (1 << bits) : word),
    ];

    private float[] Read(string name, int bits, bool isSigned)
    {
        DicomWriter image = Ct(Rows, Columns).Word(0x00280101, bits).Word(0x00280103, isSigned ? 1 : 0);
        return Scan(image.Fragments(Even(Fixture(name))), name.EndsIn(".jls") ? JpegLs : Jpeg2000)[0].Read();
    }

    private IReadOnlyList<CtSlice> Scan(DicomWriter image, string syntax) => ScanQuietly(folder.Put("a", image.ToBytes(syntax)));
}
