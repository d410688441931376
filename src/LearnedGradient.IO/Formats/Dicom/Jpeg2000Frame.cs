using System.Buffers.Binary;
using Sdcb.SimdCodecs.Jpeg2000;

namespace LearnedGradient.IO;

/// <summary>A frame of grey JPEG 2000 (ITU-T T.800), signed or not.</summary>
internal static class Jpeg2000Frame
{
    // Where the size segment, with which a codestream opens, holds its fields.
    private const int RightEdge = 8, BottomEdge = 12, LeftEdge = 16, TopEdge = 20, Components = 40, Depth = 42;
    private const byte SignFlag = 0x80;

    private static ReadOnlySpan<byte> StartOfCodestream => [0xFF, 0x4F, 0xFF, 0x51];

    private static ReadOnlySpan<byte> EndOfCodestream => [0xFF, 0xD9];

    /// <summary>Whether these are the first four bytes of a codestream, or of a JP2 file.</summary>
    public static bool Opens(ReadOnlySpan<byte> bytes) => bytes.SequenceEqual(StartOfCodestream) || bytes is [0, 0, 0, 12];

    /// <summary>Gives each pixel as a word, negative ones in two's complement. It overwrites <paramref name="frame"/>.</summary>
    public static uint[] Decode(byte[] frame, int rows, int columns)
    {
        // DICOM asks for a bare codestream, but some writers wrap it in a JP2 file. Padding may follow it.
        int start = frame.AsSpan().IndexOf(StartOfCodestream);
        int end = frame.AsSpan().LastIndexOf(EndOfCodestream) + EndOfCodestream.Length;
        if (start < 0 || end - start <= Depth || !IsGrey(frame.AsSpan(start), rows, columns))
            throw Malformed();

        // The library reads unsigned samples only. Those are coded as signed ones, to which half the range is added last.
        byte depth = frame[start + Depth];
        int half = (depth & SignFlag) == 0 ? 0 : 1 << (depth - SignFlag);
        frame[start + Depth] &= SignFlag - 1;

        Jpeg2000Image image = Decoding.ByLibrary("JPEG 2000", () => DecodeUnsigned(frame.AsSpan(start..end)));
        return Array.ConvertAll(image.Samples, sample => (uint)(sample - half));
    }

    private static Jpeg2000Image DecodeUnsigned(ReadOnlySpan<byte> codestream)
    {
        try
        {
            return Jpeg2000Decoder.Decode(codestream);
        }
        catch (InvalidDataException)
        {
            throw Malformed();
        }
        catch (NotSupportedException)
        {
            throw TransferSyntax.Unsupported("JPEG 2000 with a rare coding option or more than 16 bits");
        }
    }

    private static bool IsGrey(ReadOnlySpan<byte> header, int rows, int columns) =>
        Word(header[RightEdge..]) - Word(header[LeftEdge..]) == columns
        && Word(header[BottomEdge..]) - Word(header[TopEdge..]) == rows
        && header[Components..] is [0, 1, ..];

    private static long Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32BigEndian(bytes);

    private static UnusableFileException Malformed() => UnusableFileException.Damaged("its JPEG 2000 pixels are malformed");
}
