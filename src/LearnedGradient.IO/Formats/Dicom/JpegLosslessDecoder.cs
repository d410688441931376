using System.Buffers.Binary;

namespace LearnedGradient.IO;

/// <summary>Lossless JPEG of one component (ITU-T T.81, annex H): each sample is a prediction plus a coded difference.</summary>
internal static class JpegLosslessDecoder
{
    private const byte LosslessFrame = 0xC3;
    private const byte HuffmanTables = 0xC4;

    public static uint[] Decode(ReadOnlySpan<byte> data, int rows, int columns)
    {
        if (JpegMarkers.Read(ref data) != JpegMarkers.StartOfImage)
            throw JpegMarkers.Malformed();

        var tables = new JpegHuffmanTable?[16];
        int precision = 0;
        int restartInterval = 0;
        while (true)
        {
            byte marker = JpegMarkers.Read(ref data);
            ReadOnlySpan<byte> segment = JpegMarkers.ReadSegment(ref data);
            switch (marker)
            {
                case LosslessFrame:
                    precision = JpegMarkers.Precision(segment, rows, columns);
                    break;
                case HuffmanTables:
                    ReadTables(segment, tables);
                    break;
                case JpegMarkers.RestartInterval:
                    restartInterval =
                        segment.Length == 2 ? BinaryPrimitives.ReadUInt16BigEndian(segment) : throw JpegMarkers.Malformed();
                    break;
                case JpegMarkers.StartOfScan:
                    if (segment is not [1, _, var selector, >= 1 and <= 7 and var predictor, _, var pointTransform]
                        || pointTransform >= precision
                        || restartInterval % columns != 0
                        || tables[selector >> 4] is not { } table)
                    {
                        throw JpegMarkers.Malformed();
                    }
                    return new Scan(table, predictor, precision, pointTransform, columns).Decode(data, rows, restartInterval);
            }
        }
    }

    private static void ReadTables(ReadOnlySpan<byte> segment, JpegHuffmanTable?[] tables)
    {
        while (segment is [var classAndNumber, ..])
        {
            segment = segment[1..];
            var table = new JpegHuffmanTable(ref segment);

            // Tables of the second class are for lossy JPEG, but some writers add them anyway.
            if (classAndNumber < tables.Length)
                tables[classAndNumber] = table;
        }
    }

    private readonly record struct Scan(JpegHuffmanTable Table, int Predictor, int Precision, int PointTransform, int Columns)
    {
        public uint[] Decode(ReadOnlySpan<byte> data, int rows, int restartInterval)
        {
            var samples = new uint[rows * Columns];
            var bits = new JpegBitReader(data);
            int interval = restartInterval > 0 ? restartInterval : samples.Length;
            for (int start = 0; start < samples.Length; start += interval)
            {
                if (start > 0)
                    bits.Restart(start / interval - 1);
                DecodeInterval(ref bits, samples.AsSpan(start, Math.Min(interval, samples.Length - start)));
            }

            foreach (ref uint sample in samples.AsSpan())
                sample <<= PointTransform;
            return samples;
        }

        /// <summary>Decodes rows that owe nothing to the rows above them.</summary>
        private void DecodeInterval(ref JpegBitReader bits, Span<uint> samples)
        {
            for (int row = 0; row < samples.Length; row += Columns)
            {
                for (int i = row; i < row + Columns; i++)
                {
                    int prediction =
                        i == 0 ? 1 << (Precision - PointTransform - 1)
                        : row == 0 ? (int)samples[i - 1]
                        : i == row ? (int)samples[i - Columns]
                        : Predict((int)samples[i - 1], (int)samples[i - Columns], (int)samples[i - Columns - 1]);
                    samples[i] = (ushort)(prediction + ReadDifference(ref bits));
                }
            }
        }

        private int Predict(int left, int above, int corner) => Predictor switch
        {
            1 => left,
            2 => above,
            3 => corner,
            4 => left + above - corner,
            5 => left + ((above - corner) >> 1),
            6 => above + ((left - corner) >> 1),
            _ => (left + above) >> 1,
        };

        /// <summary>A difference is its size in bits and then those bits. A leading zero means it is negative.</summary>
        private int ReadDifference(ref JpegBitReader bits)
        {
            int size = Table.ReadSymbol(ref bits);
            if (size is 0 or >= 16)
                return size switch { 0 => 0, 16 => 32768, _ => throw JpegMarkers.Malformed() };

            int value = bits.Peek16() >> (16 - size);
            bits.Skip(size);
            return value >> (size - 1) == 1 ? value : value - (1 << size) + 1;
        }
    }
}
