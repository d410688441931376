using System.Numerics;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace LearnedGradient.IO;

/// <summary>A data set of real numbers in an HDF5 file.</summary>
internal sealed class Hdf5Array(string path, NativeDataset dataset, long[] storedShape, NpyElement element)
    : NumericArray(path, storedShape, element.ToString())
{
    private const int ValuesPerRead = 1 << 20;
    private const int ChunkCacheBytes = 512 << 20, ChunkCacheSlots = 1 << 16;

    private bool IsChunked => dataset.Layout.Class == H5DataLayoutClass.Chunked;

    /// <summary>Null if the data set holds something else.</summary>
    public static Hdf5Array? Of(string path, string name, NativeDataset dataset, bool isMatlab)
    {
        char? kind = (dataset.Type.Class, dataset.Type.Size) switch
        {
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => dataset.Type.FixedPoint.IsSigned ? 'i' : 'u',
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => 'f',
            _ => null,
        };

        // In place of an empty array, MATLAB stores its size.
        if (kind is null || dataset.Space.Type == H5DataspaceType.Null || (isMatlab && dataset.AttributeExists("MATLAB_empty")))
            return null;

        long[] shape = Array.ConvertAll(dataset.Space.Dimensions, long.CreateSaturating);
        return new Hdf5Array(path, dataset, shape, new NpyElement(kind.Value, dataset.Type.Size, IsBigEndian: false))
        {
            Name = name,
            IsColumnMajor = isMatlab,
            Axes = isMatlab ? AxisOrder.TransposedPages : AxisOrder.AsStored,
            IsText = isMatlab && TextAttribute(dataset, "MATLAB_class") == "char",
        };
    }

    public override int ReadTogether(int axis) =>
        IsChunked ? ChunkLength(axis) : axis < 2 && dataset.Layout.Class == H5DataLayoutClass.Contiguous ? 1 : int.MaxValue;

    public override string? Attribute(string name) => Decoding.ByLibrary("HDF5", () => TextAttribute(dataset, name));

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        if (IsChunked && StoredArray.Count([ChunkLength(0), ChunkLength(1), ChunkLength(2), element.Size]) > ChunkCacheBytes)
            throw new UnusableFileException($"{Name} has chunks of over {ChunkCacheBytes >> 20} MB.", "Shrink them with h5repack.");

        // A layer of chunks at a time, so that each is unpacked once and few are held.
        foreach (Extent pages in box.Pages.CutEvery(IsChunked ? ChunkLength(0) : Math.Max(1, ValuesPerRead / box.PageLength)))
        {
            Box part = box with { Pages = pages };
            Memory<T> target = values.Slice((pages.Start - box.Pages.Start) * box.PageLength, part.Length);
            Decoding.ByLibrary("HDF5", () => (element.Kind, element.Size) switch
            {
                ('i', 1) => Read<sbyte, T>(part, target),
                ('i', 2) => Read<short, T>(part, target),
                ('i', 4) => Read<int, T>(part, target),
                ('i', 8) => Read<long, T>(part, target),
                ('u', 1) => Read<byte, T>(part, target),
                ('u', 2) => Read<ushort, T>(part, target),
                ('u', 4) => Read<uint, T>(part, target),
                ('u', 8) => Read<ulong, T>(part, target),
                ('f', 2) => Read<Half, T>(part, target),
                ('f', 4) => Read<float, T>(part, target),
                _ => Read<double, T>(part, target),
            });
        }
    }

    private static string? TextAttribute(NativeDataset dataset, string name) =>
        dataset.AttributeExists(name)
        && dataset.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } attribute
        && attribute.Space.Dimensions is [] or [1]
            ? attribute.Read<string[]>()[0]
            : null;

    private int ChunkLength(int axis) =>
        axis + Rank < 3 ? 1 : Math.Max(1, int.CreateSaturating(dataset.Layout.Chunks.ElementAtOrDefault(axis + Rank - 3)));

    private Memory<T> Read<TStored, T>(Box box, Memory<T> values)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, INumberBase<T>
    {
        Extent[] extents = new[] { box.Pages, box.Rows, box.Columns }[^Rank..];
        HyperslabSelection? selection = Rank == 0
            ? null
            : new(Rank, [.. extents.Select(extent => (ulong)extent.Start)], [.. extents.Select(extent => (ulong)extent.Length)]);

        // PureHDF's own cache holds 1 MB, and it unpacks a larger chunk again for every row.
        var access = new H5DatasetAccess(ChunkCache: IsChunked ? new SimpleReadingChunkCache(ChunkCacheSlots, ChunkCacheBytes) : null);
        try
        {
            NpyElement.Convert<TStored, T>(dataset.Read<TStored[]>(access, selection), values.Span);
        }
        catch (Exception error) when (error.Message.StartsWith("Byte order", StringComparison.Ordinal))
        {
            // This refusal is the only way in which PureHDF tells that a data set is big-endian.
            (element with { IsBigEndian = true }).Decode(dataset.Read<byte[]>(access, selection), values.Span);
        }

        return values;
    }
}
