using System.Buffers.Binary;

namespace LearnedGradient.IO;

/// <summary>The markers and segments that lossless JPEG and JPEG-LS share (ITU-T T.81, annex B).</summary>
internal static class JpegMarkers
{
    public const byte StartOfImage = 0xD8, StartOfScan = 0xDA, RestartInterval = 0xDD;

    private const byte FirstRestart = 0xD0;

    public static UnusableFileException Malformed() => UnusableFileException.Damaged("its JPEG pixels are malformed");

    /// <summary>Consumes a marker, with the 0xFF bytes that may pad it.</summary>
    public static byte Read(ref ReadOnlySpan<byte> data)
    {
        int at = data.IndexOfAnyExcept((byte)0xFF);
        byte marker = at > 0 ? data[at] : throw Malformed();
        data = data[(at + 1)..];
        return marker;
    }

    /// <summary>Consumes the marker that ends an interval, counted from 0.</summary>
    public static void ReadRestart(ref ReadOnlySpan<byte> data, int interval)
    {
        if (Read(ref data) != FirstRestart + interval % 8)
            throw Malformed();
    }

    public static ReadOnlySpan<byte> ReadSegment(scoped ref ReadOnlySpan<byte> data)
    {
        if (!BinaryPrimitives.TryReadUInt16BigEndian(data, out ushort length) || length < 2 || length > data.Length)
            throw Malformed();

        ReadOnlySpan<byte> segment = data[2..length];
        data = data[length..];
        return segment;
    }

    /// <summary>The bits of a sample, from the header of a frame that must be grey and of the given size.</summary>
    public static int Precision(ReadOnlySpan<byte> frame, int rows, int columns) =>
        frame is [>= 2 and <= 16 and var precision, _, _, _, _, 1, ..]
        && BinaryPrimitives.ReadUInt16BigEndian(frame[1..]) == rows
        && BinaryPrimitives.ReadUInt16BigEndian(frame[3..]) == columns
            ? precision
            : throw Malformed();
}
