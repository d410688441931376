using System.Runtime.InteropServices;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>An MRC2014 volume of float32. Its header gets the range of the values, by which viewers set contrast.</summary>
internal sealed class MrcWriter(Stream stream, OutputRequest output) : ISliceEncoder
{
    /// <summary>The first label: of a reconstruction, and of any other array.</summary>
    public const string ResultLabel = "LearnedGradient reconstruction", ArrayLabel = "LearnedGradient array";

    public const string NoUnitLabel = "Lengths are in an unknown unit, not in angstroms";

    private const int Float32 = 2, Image = 0, Volume = 1, Version = 20140;
    private const double AngstromsPerMillimetre = 1e7;

    // Of the finite values so far. Sums are taken about the first, so that a large mean does not swallow the variance.
    private float least = float.PositiveInfinity, most = float.NegativeInfinity;
    private double origin, sum, squares;
    private long count;

    public static bool Wrote(MrcHeader header) => header.Labels is [ResultLabel or ArrayLabel, ..];

    public void Begin() => stream.Write(Header());

    public void Resume(int written)
    {
        byte[] samples = new byte[output.SliceBytes];
        stream.Position = MrcHeader.Bytes;
        for (int slice = 0; slice < written; slice++)
        {
            stream.ReadExactly(samples);
            Tally(samples);
        }
    }

    public void Append(int slice, ReadOnlySpan<byte> samples)
    {
        stream.Write(samples);
        Tally(samples);
    }

    public void Finish()
    {
        stream.Position = 0;
        stream.Write(Header());
        stream.Position = stream.Length;
    }

    private void Tally(ReadOnlySpan<byte> samples)
    {
        foreach (float value in MemoryMarshal.Cast<byte, float>(samples))
        {
            if (!float.IsFinite(value))
                continue;

            origin = count++ == 0 ? value : origin;
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }
    }

    private byte[] Header()
    {
        byte[] header = new byte[MrcHeader.Bytes];
        void Put<T>(int offset, params ReadOnlySpan<T> fields)
            where T : unmanaged => MemoryMarshal.AsBytes(fields).CopyTo(header.AsSpan(offset));

        (int slices, int rows, int columns, bool isStack) = output.Shape;
        double? angstroms =
            output.PixelSize is null ? null : LengthUnits.InMillimetres(output.LengthUnit) * AngstromsPerMillimetre;
        float Side(int voxels, double? spacing) => (float)(voxels * (spacing ?? 1) * (angstroms ?? 1));
        double mean = sum / count;

        Put(0, columns, rows, slices, Float32);
        Put(28, columns, rows, slices); // the sampling of the cell
        Put(40, Side(columns, output.PixelSize), Side(rows, output.PixelSize), Side(slices, output.SliceDistance), 90, 90, 90);
        Put(64, 1, 2, 3); // columns run along x, rows along y and sections along z

        // A maximum below the minimum, a mean below both and a negative deviation say that they are not known.
        Put<float>(76, count > 0 ? [least, most, (float)(origin + mean)] : [0, -1, -2]);
        Put(216, count > 0 ? (float)Math.Sqrt(Math.Max(0, squares / count - mean * mean)) : -1);
        Put(88, isStack ? Volume : Image);
        Put(108, Version);
        Put(208, "MAP DD"u8); // the signature, and the stamp of little-endian numbers

        string[] labels = [.. Labels(hasUnit: angstroms is not null).Take(MrcHeader.MostLabels)];
        Put(220, labels.Length);
        Put<byte>(
            MrcHeader.LabelsOffset,
            Encoding.ASCII.GetBytes(string.Concat(labels.Select(label => label.PadRight(MrcHeader.LabelBytes)))));
        return header;
    }

    /// <summary>There is room for the start of the command, and none for the geometry.</summary>
    private IEnumerable<string> Labels(bool hasUnit) =>
    [
        OutputRequest.IsProvenance(output.ProvenanceJson) ? ResultLabel : ArrayLabel,
        .. hasUnit ? [] : (string[])[NoUnitLabel],
        .. output.Provenance.GetValueOrDefault("command", "")
            .Select(letter => letter is >= ' ' and <= '~' ? letter : '?')
            .Chunk(MrcHeader.LabelBytes)
            .Select(letters => new string(letters))
            .Where(label => !string.IsNullOrWhiteSpace(label)),
    ];
}
