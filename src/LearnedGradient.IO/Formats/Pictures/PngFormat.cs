using System.Text;
using SixLabors.ImageSharp.Formats.Png;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

internal sealed class PngFormat : IArrayFormat, IVolumeFormat, IOutputFormat
{
    private const int SignatureBytes = 8, ChecksumBytes = 4, ColourFlag = 2, Metres = 1;

    /// <summary>Enough of a chunk for a header, a pixel size, a window or the keyword of any other text.</summary>
    private const int KeptBytes = 80;

    public string Name => "PNG";

    public IReadOnlyList<string> Endings => [".png"];

    public bool Holds16Bits => false;

    public bool HasSliceFiles => true;

    public bool IsForViewing => true;

    public bool Recognizes(FileStart file) => file.Bytes is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    /// <summary>The grey levels; or, of a picture that we wrote, the values that they show.</summary>
    public NumericArray OpenArray(string path)
    {
        using FileStream stream = InputFile.Open(path);
        Dictionary<string, byte[]> chunks = Chunks(stream);
        if (chunks.GetValueOrDefault("IHDR") is not { Length: 13 } header)
            throw UnusableFileException.Damaged("it has no header");

        (int columns, int rows) = (ReadInt32BigEndian(header), ReadInt32BigEndian(header.AsSpan(4)));
        PictureArray.RequireSize(rows, columns, stream, mostPixelsPerByte: 8 * RewindingStream.BestDeflateRatio);

        // Other programs state the resolution of a screen.
        DisplayWindow? window = Png.WindowIn(chunks.GetValueOrDefault(Png.WindowKeyword));
        double? pixel = window is not null && chunks.GetValueOrDefault("pHYs") is [_, _, _, _, _, _, _, _, Metres] density
            ? 1000.0 / ReadUInt32BigEndian(density)
            : null;
        var levels = new PictureArray(path, rows, columns, bits: header[8], Name, new PngDecoder { IgnoreMetadata = true })
        {
            MayHaveColour = (header[9] & ColourFlag) != 0,
            AsImage = new()
            {
                RowSpacing = pixel,
                ColumnSpacing = pixel,
                LengthUnit = "mm",
                Values = window is null ? ValueUnit.Unknown
                    : chunks.ContainsKey(Png.CommentKeyword) ? ValueUnit.Attenuation
                    : ValueUnit.Own,
            },
        };
        return window is var (low, high) ? ScaledArray.Of(levels, ((double)high - low) / byte.MaxValue, low) : levels;
    }

    public ISliceWriter Create(OutputRequest output) => Png.Create(output);

    /// <summary>
    /// The start of the chunks that matter, by their type or, for texts, their keyword. ImageSharp trusts each chunk's length,
    /// and fills a picture that is cut short with black, so all are walked.
    /// </summary>
    private static Dictionary<string, byte[]> Chunks(FileStream stream)
    {
        Dictionary<string, byte[]> chunks = [];
        Span<byte> lengthAndType = stackalloc byte[8];
        for (long next = SignatureBytes; !lengthAndType.EndsWith("IEND"u8);)
        {
            stream.Position = next;
            stream.ReadExactly(lengthAndType);
            (long length, string type) = (ReadUInt32BigEndian(lengthAndType), Encoding.ASCII.GetString(lengthAndType[4..]));
            next = stream.Position + length + ChecksumBytes;
            if (type is not ("IHDR" or "pHYs" or "tEXt" or "zTXt" or "iTXt"))
                continue;

            byte[] start = new byte[Math.Min(length, KeptBytes)];
            stream.ReadExactly(start);
            string key = type.EndsWith('t') ? Encoding.ASCII.GetString(start).Split('\0')[0] : type;
            if (!chunks.TryAdd(key, start) && key == "IHDR")
                throw UnusableFileException.Damaged("it has two headers");
        }

        return chunks;
    }
}
