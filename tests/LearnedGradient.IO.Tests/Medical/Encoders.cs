namespace LearnedGradient.IO.Tests.Medical;

/// <summary>Plain encoders, written from the standards.</summary>
internal static class Encoders
{
    public static byte[] Rle(int[] pixels)
    {
        byte[] high = PackBits([.. pixels.Select(pixel => (byte)(pixel >> 8))]);
        byte[] low = PackBits([.. pixels.Select(pixel => (byte)pixel)]);
        int[] header = [2, 64, 64 + high.Length, .. new int[13]];
        return [.. header.SelectMany(BitConverter.GetBytes), .. high, .. low];
    }

    /// <summary>Codes the 17 sizes of difference as 0, 1 and 2 in two bits, then the rest in nine bits.</summary>
    public static byte[] Jpeg(
        int[] pixels, int columns, int predictor = 1, int precision = 16, int shift = 0, int restartRows = 0)
    {
        int rows = pixels.Length / columns;
        List<byte> file =
        [
            0xFF, 0xD8,
            .. Segment(0xE0, [1, 2, 3]),
            .. Segment(0xC3, [(byte)precision, .. Word(rows), .. Word(columns), 1, 1, 0x11, 0]),
            .. Segment(0xC4, [1, 0, 3, .. new byte[6], 14, .. new byte[7], .. Enumerable.Range(0, 17).Select(Convert.ToByte)]),
            .. Segment(0xDD, Word(restartRows * columns)),
            .. Segment(0xDA, [1, 1, 0x10, (byte)predictor, 0, (byte)shift]),
        ];
        int[][] intervals = [.. pixels.Select(pixel => pixel >> shift).Chunk(columns * (restartRows > 0 ? restartRows : rows))];
        foreach (var (index, samples) in intervals.Index())
        {
            string bits = string.Concat(samples.Select((sample, i) =>
                Code((short)(sample - Predict(samples, i, columns, predictor, precision - shift)))));
            foreach (byte coded in bits.Chunk(8).Select(chunk => Convert.ToByte(new string(chunk).PadRight(8, '1'), 2)))
                file.AddRange(coded == 0xFF ? [0xFF, 0] : [coded]);
            file.AddRange([0xFF, (byte)(index < intervals.Length - 1 ? 0xD0 + index % 8 : 0xD9)]);
        }
        return [.. file, .. new byte[file.Count % 2]];
    }

    private static int Predict(int[] samples, int i, int columns, int predictor, int bits)
    {
        if (i < columns)
            return i == 0 ? 1 << (bits - 1) : samples[i - 1];
        if (i % columns == 0)
            return samples[i - columns];

        double a = samples[i - 1], b = samples[i - columns], c = samples[i - columns - 1];
        return (int)Math.Floor(new[] { a, b, c, a + b - c, a + (b - c) / 2, b + (a - c) / 2, (a + b) / 2 }[predictor - 1]);
    }

    private static string Code(int difference)
    {
        int size = 32 - int.LeadingZeroCount(Math.Abs(difference));
        string extra = size == 16 ? "" : Binary(difference < 0 ? difference - 1 : difference, size);
        return (size < 3 ? Binary(size, 2) : Binary(0b110000000 + size - 3, 9)) + extra;

        static string Binary(int value, int digits) => Convert.ToString(value, 2).PadLeft(32, '0')[^digits..];
    }

    private static byte[] Word(int value) => Samples.Bytes(value, 2, isBigEndian: true);

    private static byte[] Segment(byte marker, byte[] content) => [0xFF, marker, .. Word(content.Length + 2), .. content];

    /// <summary>Opens with the code that does nothing, then codes three bytes at a time as a run or as they are.</summary>
    private static byte[] PackBits(byte[] plane)
    {
        List<byte> packed = [0x80];
        foreach (byte[] part in plane.Chunk(3))
            packed.AddRange(
                part.Distinct().Count() == 1 ? [(byte)(1 - part.Length), part[0]] : [(byte)(part.Length - 1), .. part]);
        return [.. packed, .. new byte[packed.Count % 2]];
    }
}
