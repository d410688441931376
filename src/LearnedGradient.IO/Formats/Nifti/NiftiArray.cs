using System.Buffers.Binary;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>The axial slices of a .nii or .nii.gz volume, from the feet to the head.</summary>
internal static class NiftiArray
{
    public static NumericArray Open(string path)
    {
        uint? gzipLength = LengthInGzipTrailer(path);
        Packing packing = gzipLength is null ? Packing.None : Packing.Gzip;
        NiftiHeader header;
        using (var start = new ForwardReader(path, packing))
            header = new NiftiHeader(start);

        (long[] size, ElementType element, var scale) = (header.Size, header.Element, header.Scale);
        var axes = NiftiAxes.Of(size, header.Steps);
        CtSlice.RequireSize(axes.Slice.Length, axes.Row.Length, axes.Column.Length);
        var shape = new StackShape((int)axes.Slice.Length, (int)axes.Row.Length, (int)axes.Column.Length, axes.Slice.Length > 1);

        // Axes that vary faster than the slice axis make up a run, and slower ones count the runs.
        var slices = new ForwardSlices(
            () => new ForwardReader(path, packing),
            header.DataOffset,
            shape.Slices,
            runs: (int)StoredArray.Count(size[(axes.Slice.Index + 1)..]),
            runBytes: (int)StoredArray.Count(size[..axes.Slice.Index]) * element.Size,
            isPacked: packing != Packing.None);

        // A broken download should show now, not hours into training. Only a surprising trailer costs a pass over the file.
        using var reader = new ForwardReader(path, packing);
        reader.RequireLength(slices.End);
        if (gzipLength != unchecked((uint)slices.End))
            reader.SkipTo(slices.End);

        return new PagedArray(path, shape, element.ToString(), Read, isShared: true)
        {
            AsImage = new()
            {
                SliceDistance = axes.Slice.Spacing * header.MillimetresPerUnit,
                RowSpacing = axes.Row.Spacing * header.MillimetresPerUnit,
                ColumnSpacing = axes.Column.Spacing * header.MillimetresPerUnit,
                LengthUnit = "mm",
                Values = OutputRequest.IsProvenance(Comment(path, packing, header)) ? ValueUnit.Attenuation : ValueUnit.Medical,
            },
        };

        float[] Read(int slice)
        {
            using var stored = new Pooled<float>(shape.SliceLength);
            element.Decode(slices.ReadSlice(axes.Slice.Stored(slice)), stored.Span);
            return Turned(stored.Span, axes, scale);
        }
    }

    /// <summary>The text of the first extension of a NIfTI-1 file, which is where a result records how it was made.</summary>
    private static string? Comment(string path, Packing packing, NiftiHeader header)
    {
        const int Start = 360, MostBytes = 1 << 16;
        if (header.DataOffset <= Start)
            return null;

        using var reader = new ForwardReader(path, packing);
        reader.SkipTo(Start);
        byte[] text = new byte[Math.Min(header.DataOffset - Start, MostBytes)];
        reader.Read(text);
        return Encoding.ASCII.GetString(text);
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

    private static float[] Turned(ReadOnlySpan<float> stored, NiftiAxes axes, (double Slope, double Intercept) scale)
    {
        (int rows, int columns) = ((int)axes.Row.Length, (int)axes.Column.Length);
        var (rowStride, columnStride) = axes.Column.Index < axes.Row.Index ? (columns, 1) : (1, rows);
        var values = new float[stored.Length];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                float value = stored[axes.Row.Stored(row) * rowStride + axes.Column.Stored(column) * columnStride];
                values[row * columns + column] = (float)(value * scale.Slope + scale.Intercept);
            }
        }
        return values;
    }
}
