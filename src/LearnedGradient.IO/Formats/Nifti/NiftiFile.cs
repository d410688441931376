using System.Buffers.Binary;

namespace LearnedGradient.IO;

/// <summary>The axial slices of a .nii or .nii.gz volume.</summary>
internal sealed class NiftiFile
{
    private readonly NiftiAxes axes;
    private readonly ElementType element;
    private readonly (double Slope, double Intercept) scale;
    private readonly StoredVolume volume;

    private NiftiFile(string path, Packing packing, NiftiHeader header)
    {
        long[] size = header.Size;
        axes = NiftiAxes.Of(size, header.Steps);
        CtSlice.RequireSize(axes.Slice.Length, axes.Row.Length, axes.Column.Length);
        element = header.Element;
        scale = header.Scale;

        // Axes that vary faster than the slice axis make up a run, and slower ones count the runs.
        int runLength = Product(size[..axes.Slice.Index]);
        int runs = Product(size[(axes.Slice.Index + 1)..]);
        volume = new StoredVolume(
            () => new ForwardReader(path, packing),
            header.DataOffset,
            (int)axes.Slice.Length,
            runs,
            runLength * element.Size,
            isPacked: packing != Packing.None);

        static int Product(long[] lengths) => (int)lengths.Aggregate(1L, (product, length) => product * length);
    }

    private int Rows => (int)axes.Row.Length;

    private int Columns => (int)axes.Column.Length;

    /// <summary>Lists the slices from the feet to the head.</summary>
    public static IEnumerable<CtSlice> Slices(string path, string subject)
    {
        uint? gzipLength = LengthInGzipTrailer(path);
        Packing packing = gzipLength is null ? Packing.None : Packing.Gzip;
        NiftiHeader header;
        using (var start = new ForwardReader(path, packing))
            header = new NiftiHeader(start);
        var file = new NiftiFile(path, packing, header);

        // A broken download should show now, not hours into training. Only a surprising trailer costs a pass over the file.
        using var reader = new ForwardReader(path, packing);
        reader.RequireLength(file.volume.End);
        if (gzipLength != unchecked((uint)file.volume.End))
            reader.SkipTo(file.volume.End);

        double millimetres = header.MillimetresPerUnit;
        return Enumerable.Range(0, (int)file.axes.Slice.Length).Select(index => new CtSlice(() => file.Read(index))
        {
            Path = path,
            Subject = subject,
            Rows = file.Rows,
            Columns = file.Columns,
            RowSpacing = CtSlice.KnownSpacing(file.axes.Row.Spacing * millimetres),
            ColumnSpacing = CtSlice.KnownSpacing(file.axes.Column.Spacing * millimetres),
        });
    }

    /// <summary>The unpacked length modulo 2^32, or null if the file is not gzip, whatever its name says.</summary>
    private static uint? LengthInGzipTrailer(string path)
    {
        using FileStream stream = InputFile.Open(path);
        Span<byte> bytes = stackalloc byte[4];
        stream.ReadExactly(bytes);
        if (bytes is not [0x1F, 0x8B, ..])
            return null;

        stream.Seek(-bytes.Length, SeekOrigin.End);
        stream.ReadExactly(bytes);
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }

    private float[] Read(int slice)
    {
        using var bytes = new MemoryStream(volume.ReadSlice(axes.Slice.Stored(slice)));
        var stored = new float[Rows * Columns];
        element.Read(bytes, stored);

        var (rowStride, columnStride) = axes.Column.Index < axes.Row.Index ? (Columns, 1) : (1, Rows);
        var values = new float[stored.Length];
        for (int row = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++)
            {
                // NaN is how resampling tools mark what lay outside the scan.
                float value = stored[axes.Row.Stored(row) * rowStride + axes.Column.Stored(column) * columnStride];
                values[row * Columns + column] =
                    float.IsNaN(value) ? CtSlice.Air : (float)(value * scale.Slope + scale.Intercept);
            }
        }
        return values;
    }
}
