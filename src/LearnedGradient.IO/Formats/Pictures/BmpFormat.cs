using SixLabors.ImageSharp.Formats.Bmp;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

internal sealed class BmpFormat : IArrayFormat
{
    /// <summary>Run-length coding gives 255 pixels for two bytes.</summary>
    private const int MostPixelsPerByte = 128;

    public string Name => "BMP";

    /// <summary>The size of the second header tells Windows' versions of the format from a text that starts with BM.</summary>
    public bool Recognizes(FileStart file) =>
        file.Bytes is [(byte)'B', (byte)'M', ..] and { Length: > 18 }
        && ReadInt32LittleEndian(file.Bytes.AsSpan(14)) is 40 or 52 or 56 or 108 or 124;

    public NumericArray OpenArray(string path)
    {
        const int RunLengths8 = 1, RunLengths4 = 2;
        using FileStream stream = InputFile.Open(path);
        byte[] header = new byte[54];
        stream.ReadExactly(header);
        long Field(int offset) => ReadInt32LittleEndian(header.AsSpan(offset));

        // A negative height says that the top row comes first.
        (long columns, long rows, int bits) = (Field(18), Math.Abs(Field(22)), ReadUInt16LittleEndian(header.AsSpan(28)));
        PictureArray.RequireSize(rows, columns, stream, MostPixelsPerByte);
        if (Field(10) < header.Length || Field(10) > stream.Length || Field(46) is < 0 or > 256)
            throw UnusableFileException.Damaged("its header does not say where the pixels are");

        // Rows are padded to whole words.
        if (Field(30) is not (RunLengths8 or RunLengths4) && Field(10) + rows * ((columns * bits + 31) / 32 * 4) > stream.Length)
            throw UnusableFileException.CutShort();
        return new PictureArray(path, (int)rows, (int)columns, bits: 8, Name, new BmpDecoder());
    }
}
