using PureHDF;
using PureHDF.Selections;

namespace LearnedGradient.IO;

/// <summary>HDF5 with one contiguous data set. PureHDF writes the structure, and the slices go into the gap it leaves.</summary>
/// <remarks>PureHDF could stream the slices too, but cannot reopen a file to carry on with it.</remarks>
internal sealed class Hdf5Writer(Stream stream, OutputRequest output) : ISliceEncoder
{
    public const string VolumeName = "volume";

    public void Begin() => stream.Position = output.Bits == 16 ? WriteStructure<ushort>() : WriteStructure<float>();

    public void Append(int slice, ReadOnlySpan<byte> samples) => stream.Write(samples);

    /// <summary>Gives the position of the first sample.</summary>
    private long WriteStructure<T>()
        where T : unmanaged
    {
        ulong[] shape = AlongAxes((ulong)output.Shape.Slices, (ulong)output.Shape.Rows, (ulong)output.Shape.Columns);
        var volume = new H5Dataset<T[]>(shape) { Attributes = VolumeAttributes() };
        var file = new H5File { [VolumeName] = volume };
        foreach ((string name, string text) in output.Provenance.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            file.Attributes[name] = text;

        // PureHDF does not say where the gap is, but shows it by writing the first sample.
        using H5NativeWriter writer = file.BeginWrite(new BorrowedStream(stream));
        var first = new HyperslabSelection(shape.Length, starts: new ulong[shape.Length], blocks: AlongAxes(1UL, 1UL, 1UL));
        writer.Write(volume, new T[1], fileSelection: first);
        return stream.Position - output.Bits / 8;
    }

    private Dictionary<string, object> VolumeAttributes()
    {
        Dictionary<string, object> attributes = new() { ["axes"] = string.Join(':', AlongAxes("z", "y", "x")) };
        if (output.PixelSize is { } pixel)
        {
            double[] voxel = AlongAxes(output.SliceDistance ?? pixel, pixel, pixel);
            attributes["voxel_size"] = voxel;
            if (LengthUnits.InMillimetres(output.LengthUnit) is { } millimetres)
            {
                attributes["voxel_size_unit"] = output.LengthUnit!.Trim();
                attributes["element_size_um"] = Array.ConvertAll(voxel, length => length * (millimetres * 1000));
            }
        }

        // The names that netCDF's conventions use.
        if (output.Scale is { } scale)
            (attributes["scale_factor"], attributes["add_offset"]) = ((double)scale.Step, (double)scale.Offset);
        return attributes;
    }

    private T[] AlongAxes<T>(T z, T y, T x) => output.Shape.IsStack ? [z, y, x] : [y, x];
}
