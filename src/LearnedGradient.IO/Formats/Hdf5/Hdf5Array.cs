using System.Numerics;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace LearnedGradient.IO;

/// <summary>A data set of real numbers in an HDF5 file.</summary>
internal sealed class Hdf5Array(string path, NativeDataset dataset, long[] storedShape, ElementType element)
    : NumericArray(path, storedShape, element.ToString())
{
    private const int ValuesPerRead = 1 << 20;
    private const int CacheBytes = 512 << 20, CacheSlots = 1 << 16;

    private bool areSourcesChecked;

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
        return new Hdf5Array(path, dataset, shape, new ElementType(kind.Value, dataset.Type.Size, IsBigEndian: false))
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
        if (IsChunked && StoredArray.Count([ChunkLength(0), ChunkLength(1), ChunkLength(2), element.Size]) > CacheBytes)
            throw new UnusableFileException($"{Name} has chunks of over {CacheBytes >> 20} MB.", "Shrink them with h5repack.");

        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage && Rank == 3 && !areSourcesChecked)
            CheckSources();

        // A layer of chunks at a time, so that each is unpacked once and few are held. PureHDF's own cache holds only 1 MB.
        foreach (Extent pages in box.Pages.CutEvery(IsChunked ? ChunkLength(0) : Math.Max(1, ValuesPerRead / box.PageLength)))
        {
            Box part = box with { Pages = pages };
            Memory<T> target = values.Slice((pages.Start - box.Pages.Start) * box.PageLength, part.Length);
            Read(part, target, IsChunked ? new SimpleReadingChunkCache(CacheSlots, CacheBytes) : null);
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

    /// <summary>HDF5 fills in a constant where the source of a virtual data set is missing, and reports nothing.</summary>
    private void CheckSources()
    {
        Box middle = Whole with { Pages = new Extent(Whole.Pages.Length / 2, 1) };
        Decoding.RequireImageSize(middle.Rows.Length, middle.Columns.Length);
        float[] page = new float[middle.Length];
        Read<float>(middle with { Rows = new Extent(0, 1) }, page.AsMemory(0, middle.Columns.Length), new Hdf5VirtualProbe(Name));
        Read<float>(middle, page, cache: null);
        if (!page.AsSpan().ContainsAnyExcept(page[0]))
            throw new UnusableFileException($"The virtual data set {Name} is blank.", "Put the files it refers to in place.");

        areSourcesChecked = true;
    }

    private void Read<T>(Box box, Memory<T> values, IReadingChunkCache? cache)
        where T : unmanaged, INumberBase<T>
    {
        Func<Box, Memory<T>, H5DatasetAccess, Memory<T>> read = (element.Kind, element.Size) switch
        {
            ('i', 1) => ReadAs<sbyte, T>,
            ('i', 2) => ReadAs<short, T>,
            ('i', 4) => ReadAs<int, T>,
            ('i', 8) => ReadAs<long, T>,
            ('u', 1) => ReadAs<byte, T>,
            ('u', 2) => ReadAs<ushort, T>,
            ('u', 4) => ReadAs<uint, T>,
            ('u', 8) => ReadAs<ulong, T>,
            ('f', 2) => ReadAs<Half, T>,
            ('f', 4) => ReadAs<float, T>,
            _ => ReadAs<double, T>,
        };
        Decoding.ByLibrary("HDF5", () => read(box, values, new H5DatasetAccess(ChunkCache: cache)));
    }

    private Memory<T> ReadAs<TStored, T>(Box box, Memory<T> values, H5DatasetAccess access)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, INumberBase<T>
    {
        Extent[] extents = new[] { box.Pages, box.Rows, box.Columns }[^Rank..];
        HyperslabSelection? selection = Rank == 0
            ? null
            : new(Rank, [.. extents.Select(extent => (ulong)extent.Start)], [.. extents.Select(extent => (ulong)extent.Length)]);

        try
        {
            ElementType.Convert<TStored, T>(dataset.Read<TStored[]>(access, selection), values.Span);
        }
        catch (Exception error) when (error.Message.StartsWith("Byte order", StringComparison.Ordinal))
        {
            // This refusal is the only way in which PureHDF tells that a data set is big-endian.
            (element with { IsBigEndian = true }).Decode(dataset.Read<byte[]>(access, selection), values.Span);
        }

        return values;
    }
}
