using static LearnedGradient.IO.Tests.Medical.DicomWriter;
using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

public sealed class CtFuzzTests
{
    private const int Rounds = 400;

    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["implicit.dcm"] = DicomTests.Enhanced().ToBytes(Implicit, preamble: false, definedLengths: true),
        ["explicit.dcm"] = DicomTests.Enhanced().ToBytes(Explicit, preamble: false),
        ["big.dcm"] = DicomTests.Enhanced().ToBytes(BigEndian, preamble: false, meta: false),
        ["deflated.dcm"] = DicomTests.Enhanced().ToBytes(Deflated, preamble: false),
        ["rle.dcm"] = Ct(6, 5).Fragments(Encoders.Rle(Pixels(30))).ToBytes(Rle, preamble: false),
        ["jpeg.dcm"] = Ct(6, 5).Fragments([.. Encoders.Jpeg(Pixels(30), 5).Chunk(60)]).ToBytes(Jpeg, preamble: false),
        ["one.nii"] = new NiftiWriter([3, 4, 2], Pixels(24)).ToBytes(),
        ["two.nii"] =
            new NiftiWriter([3, 4, 2], Pixels(24)) { Version = 2, Sform = null, Quaternion = [0.5, 0.5, 0.5] }.ToBytes(),
        ["packed.nii.gz"] = Gzip(new NiftiWriter([9, 9, 4], Pixels(324)).ToBytes()),
        ["stack.npy"] = CtCatalogTests.ByteArray("(2, 1, 3)", 1, 2, 3, 4, 5, 6),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mangled_file_is_read_or_refused(string name)
    {
        using var folder = new TempFolder();
        using var file = new FileStream(folder[name], FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        Fuzz<InvalidInputException>(Files[name], Rounds, bytes =>
        {
            file.Position = 0;
            file.Write(bytes);
            file.SetLength(bytes.Length);
            foreach (CtSlice slice in ScanQuietly(folder[name]))
                Assert.Equal(slice.Rows * slice.Columns, slice.Read().Length);
        });
    }

    [Fact]
    public void Mangled_run_lengths_are_decoded_or_refused() =>
        Fuzz<UnusableFileException>(Encoders.Rle(Pixels(30)), 5 * Rounds, bytes => RleDecoder.Decode(bytes, 30, 2));

    [Fact]
    public void Mangled_jpeg_is_decoded_or_refused() => Fuzz<UnusableFileException>(
        Encoders.Jpeg(Pixels(30), 5, predictor: 6, restartRows: 2), 5 * Rounds, bytes => JpegLosslessDecoder.Decode(bytes, 6, 5));

    [Theory]
    [InlineData("2.jls")]
    [InlineData("16.jls")]
    [InlineData("near.jls")]
    [InlineData("presets.jls")]
    [InlineData("restarts.jls")]
    public void Mangled_jpeg_ls_is_decoded_or_refused(string name) => Fuzz<UnusableFileException>(
        CodecTests.Fixture(name), 5 * Rounds, bytes => JpegLsDecoder.Decode(bytes, CodecTests.Rows, CodecTests.Columns));

    [Theory]
    [InlineData("signed16.j2k")]
    [InlineData("tiles.jp2")]
    public void Mangled_jpeg_2000_is_decoded_or_refused(string name) => Fuzz<UnusableFileException>(
        CodecTests.Fixture(name), 2 * Rounds, bytes => Jpeg2000Frame.Decode([.. bytes], CodecTests.Rows, CodecTests.Columns));

    private static void Fuzz<TRefusal>(byte[] sound, int rounds, Action<byte[]> read)
    {
        read(sound);
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < rounds; round++)
        {
            byte[] bytes = Mangle(sound, random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => read(bytes));
            if (error is not (null or TRefusal))
                Assert.Fail($"Round {round}: {error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, rounds / 20, rounds);
    }

    private static byte[] Mangle(byte[] sound, Random random)
    {
        byte[] bytes = random.Next(8) == 0 ? sound[..random.Next(1, sound.Length)] : [.. sound];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(bytes.Length);
            byte[] values = [0, 0x7F, 0x80, 0xFF, (byte)random.Next(256), (byte)(bytes[at] + 1)];
            bytes.AsSpan(at, Math.Min(1 << random.Next(3), bytes.Length - at)).Fill(values[random.Next(values.Length)]);
        }
        return bytes;
    }
}
