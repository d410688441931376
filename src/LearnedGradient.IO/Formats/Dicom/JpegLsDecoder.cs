using System.Buffers.Binary;

namespace LearnedGradient.IO;

/// <summary>JPEG-LS of one component, lossless or nearly so (ITU-T T.87): its headers, and the intervals of its scan.</summary>
internal static class JpegLsDecoder
{
    private const byte Frame = 0xF7, Presets = 0xF8;
    private const byte CodingPresets = 1;

    public static uint[] Decode(ReadOnlySpan<byte> data, int rows, int columns)
    {
        if (JpegMarkers.Read(ref data) != JpegMarkers.StartOfImage)
            throw JpegMarkers.Malformed();

        int precision = 0, restartRows = 0;
        ReadOnlySpan<byte> presets = [];
        while (true)
        {
            byte marker = JpegMarkers.Read(ref data);
            ReadOnlySpan<byte> segment = JpegMarkers.ReadSegment(ref data);
            switch (marker)
            {
                case Frame:
                    precision = JpegMarkers.Precision(segment, rows, columns);
                    break;
                case Presets when segment is [CodingPresets, ..]:
                    presets = segment[1..];
                    break;
                case JpegMarkers.RestartInterval:
                    restartRows = (int)Math.Min(ReadInterval(segment), rows);
                    break;
                case JpegMarkers.StartOfScan:
                    if (precision == 0 || segment is not [1, _, var mappingTable, var tolerance, _, var pointTransform])
                        throw JpegMarkers.Malformed();
                    if (mappingTable != 0 || pointTransform != 0)
                        throw TransferSyntax.Unsupported("JPEG-LS with a palette or a point transform");

                    var coding = JpegLsCoding.Of(precision, tolerance, presets);
                    return DecodeScan(data, coding, rows, columns, restartRows > 0 ? restartRows : rows);
            }
        }
    }

    private static uint ReadInterval(ReadOnlySpan<byte> segment) => segment.Length switch
    {
        2 => BinaryPrimitives.ReadUInt16BigEndian(segment),
        3 => (uint)segment[0] << 16 | BinaryPrimitives.ReadUInt16BigEndian(segment[1..]),
        4 => BinaryPrimitives.ReadUInt32BigEndian(segment),
        _ => throw JpegMarkers.Malformed(),
    };

    private static uint[] DecodeScan(ReadOnlySpan<byte> data, JpegLsCoding coding, int rows, int columns, int restartRows)
    {
        var samples = new uint[rows * columns];
        foreach (Extent interval in new Extent(0, rows).CutEvery(restartRows))
        {
            if (interval.First > 0)
                JpegMarkers.ReadRestart(ref data, interval.First / restartRows - 1);

            var bits = JpegLsBitReader.UpToMarker(ref data);
            new JpegLsInterval(coding, bits).Decode(samples.AsSpan(interval.First * columns, interval.Count * columns), columns);
        }

        return samples;
    }
}
