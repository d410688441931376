namespace LearnedGradient.IO;

internal enum PixelCodec
{
    None,
    Rle,
    JpegLossless,
    JpegLs,
    Jpeg2000,
}

/// <summary>What a transfer syntax UID says about compression (DICOM PS3.5, section 10).</summary>
internal static class TransferSyntax
{
    private const string Root = "1.2.840.10008.1.2";
    private const string Jpeg = Root + ".4.";
    private const string Deflated = Root + ".1.99";
    private const string Gdcm = "`gdcmconv --raw IN OUT`";

    public static Packing PackingOf(string uid) => uid == Deflated ? Packing.Deflate : Packing.None;

    public static PixelCodec CodecOf(string uid) => uid switch
    {
        "" or Root or Root + ".1" or Root + ".2" or Deflated => PixelCodec.None,
        Root + ".5" => PixelCodec.Rle,
        Jpeg + "57" or Jpeg + "70" => PixelCodec.JpegLossless,
        Jpeg + "50" or Jpeg + "51" or Jpeg + "53" or Jpeg + "55" =>
            throw Unsupported("lossy JPEG", $"`dcmdjpeg IN OUT` or {Gdcm}"),
        Jpeg + "80" or Jpeg + "81" => PixelCodec.JpegLs,
        Jpeg + "90" or Jpeg + "91" => PixelCodec.Jpeg2000,
        Jpeg + "92" or Jpeg + "93" => throw Unsupported("multi-component JPEG 2000"),
        Jpeg + "201" or Jpeg + "202" or Jpeg + "203" => throw Unsupported("High-Throughput JPEG 2000"),
        Jpeg + "110" or Jpeg + "111" or Jpeg + "112" => throw Unsupported("JPEG XL", "the program that wrote it"),
        _ => throw Unsupported($"transfer syntax {uid}"),
    };

    public static UnusableFileException Unsupported(string name, string tool = Gdcm) =>
        new($"The pixels are stored as {name}, which is not supported.", $"Decompress each file with {tool}.");
}
