using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>A data set of real numbers in an HDF5 file, or three of its axes.</summary>
/// <remarks>Where its values lie is worked out only when they are wanted, as most arrays of a file never are.</remarks>
internal sealed class Hdf5Array(Hdf5Dataset dataset, Hdf5View view)
    : NumericArray(dataset.File.Path, view.Shape, dataset.Element.ToString())
{
    private readonly Lock gate = new();
    private IHdf5Storage? storage;

    public ElementType Element => dataset.Element;

    public override bool IsConcurrent => true;

    public override IReadOnlyList<Gap> Gaps => Storage.Gaps;

    private IHdf5Storage Storage
    {
        get
        {
            lock (gate)
                return storage ??= UnusableFileException.Guard(Path, Locate);
        }
    }

    public override Extent PackedWith(int axis, int index) => Storage.PackedWith(axis, index).Intersect(Whole[axis]);

    public override string? Attribute(string name) => dataset.Header.Attribute(name);

    protected override void Decode<T>(Box box, Memory<T> values) => Storage.Read(box, values);

    private IHdf5Storage Locate() => Array.Exists(dataset.Shape, length => length > int.MaxValue)
        ? throw new UnusableFileException($"The array {this} is too long.", "Split it into several files.")
        : dataset.IsVirtual ? new Hdf5VirtualStorage(dataset, view, Whole) : new Hdf5ChunkStorage(dataset, view, Whole);
}

/// <summary>Where the values of an <see cref="Hdf5Array"/> come from. The members are those of any array.</summary>
internal interface IHdf5Storage
{
    IReadOnlyList<Gap> Gaps { get; }

    Extent PackedWith(int axis, int index);

    void Read<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>;
}

/// <summary>The pages, rows and columns of a data set of any rank.</summary>
/// <param name="Shape">The shape that is presented.</param>
/// <param name="Axes">For each of the three, the axis of the data set, or -1 where there is none.</param>
/// <param name="Origin">The index at which each other axis of the data set is held; zero for those three.</param>
internal sealed record Hdf5View(long[] Shape, int[] Axes, long[] Origin)
{
    public static Hdf5View Of(long[] shape)
    {
        int[] axes = [-1, -1, -1, .. StoredArray.KeptAxes(shape)];
        return new Hdf5View(shape, axes[^3..], new long[shape.Length]);
    }

    /// <summary>Picks the pages', rows' or columns' entry from a list with one for each axis of the data set.</summary>
    public long Pick(long[] perAxis, int axis, long absent) => Axes[axis] < 0 ? absent : perAxis[Axes[axis]];
}
