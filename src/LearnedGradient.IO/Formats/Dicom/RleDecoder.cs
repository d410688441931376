using System.Buffers.Binary;

namespace LearnedGradient.IO;

/// <summary>DICOM's run-length coding (PS3.5, annex G): a PackBits segment for each byte of a word, the highest first.</summary>
internal static class RleDecoder
{
    private const int HeaderBytes = 64;

    public static uint[] Decode(ReadOnlySpan<byte> frame, int pixels, int wordBytes)
    {
        if (frame.Length < HeaderBytes || BinaryPrimitives.ReadInt32LittleEndian(frame) != wordBytes)
            throw Malformed();

        var words = new uint[pixels];
        for (int segment = 1; segment <= wordBytes; segment++)
        {
            int start = BinaryPrimitives.ReadInt32LittleEndian(frame[(4 * segment)..]);
            int end = segment < wordBytes ? BinaryPrimitives.ReadInt32LittleEndian(frame[(4 * segment + 4)..]) : frame.Length;
            if (start < HeaderBytes || start > end || end > frame.Length)
                throw Malformed();
            ShiftIn(frame[start..end], words);
        }
        return words;
    }

    /// <summary>Unpacks a segment into the low byte of each word. Writers pad segments, so any surplus is ignored.</summary>
    private static void ShiftIn(ReadOnlySpan<byte> segment, Span<uint> words)
    {
        while (!words.IsEmpty)
        {
            if (segment.IsEmpty)
                throw Malformed();

            int code = (sbyte)segment[0];
            var (consumed, produced) = code switch
            {
                >= 0 => (code + 1, code + 1),
                sbyte.MinValue => (0, 0),
                _ => (1, 1 - code),
            };
            if (segment.Length <= consumed)
                throw Malformed();

            produced = Math.Min(produced, words.Length);
            for (int i = 0; i < produced; i++)
                words[i] = words[i] << 8 | segment[code >= 0 ? 1 + i : 1];
            words = words[produced..];
            segment = segment[(1 + consumed)..];
        }
    }

    private static UnusableFileException Malformed() =>
        UnusableFileException.Damaged("its run-length coded pixels are malformed");
}
