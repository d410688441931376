namespace LearnedGradient.IO;

/// <summary>A part of a data set: every combination of some indices along each axis.</summary>
/// <param name="Axes">For each axis, its ascending runs of indices.</param>
internal sealed record Hdf5Selection(Extent[][] Axes)
{
    public long Count(int axis) => Axes[axis].Sum(run => (long)run.Count);

    public long End(int axis) => Axes[axis] is [.., var last] ? last.End : 0;

    public Hdf5Selection With(int axis, IEnumerable<Extent> runs) =>
        new([.. Axes.Select((own, other) => other == axis ? [.. runs] : own)]);
}

/// <summary>A selection as a virtual data set writes it down: perhaps just "all", or without end along one axis.</summary>
internal sealed class Hdf5Pattern
{
    private const int Nothing = 0, Hyperslab = 2, All = 3, MostRuns = 1 << 20, MostAxes = 32;

    private readonly Extent[][]? axes;
    private readonly long start, stride, block;

    public Hdf5Pattern(Hdf5Cursor fields)
    {
        (long kind, long version) = (fields.UInt32(), fields.UInt32());
        if (kind is Nothing or All)
        {
            IsEmpty = kind == Nothing;
            fields.Skip(8);
            return;
        }

        if (kind != Hyperslab || version is < 1 or > 3)
            throw Unsupported();

        bool isRegular = version > 1 && (fields.Byte() & 1) != 0;
        int width = version == 1 ? 4 : version == 2 ? 8 : fields.Byte();
        long rank = fields.Skip(version == 1 ? 8 : version == 2 ? 4 : 0).UInt32();
        axes = rank is > 0 and <= MostAxes && width > 0 ? new Extent[rank][] : throw Unsupported();
        if (!isRegular)
        {
            ReadBlocks(fields, width, axes);
            return;
        }

        for (int axis = 0; axis < rank; axis++)
        {
            long[] slab = fields.Many(4, width);
            bool isEndless = slab[2] == Hdf5Cursor.None || slab[3] == Hdf5Cursor.None;
            if (isEndless)
                (EndlessAxis, start, stride, block) = (axis, slab[0], slab[1], slab[3]);
            axes[axis] = isEndless ? [] : Regular(slab[0], slab[1], slab[2], slab[3]);
        }
    }

    public bool IsEmpty { get; }

    public int? EndlessAxis { get; }

    private bool IsSolid => block == Hdf5Cursor.None || stride == block;

    public static UnusableFileException Unsupported() => new(
        "A virtual data set reshapes its source, or takes an irregular part of it.",
        "Give the source file, or copy the values into an ordinary data set.");

    /// <summary>The selection in a data set of this shape, at whose end an endless axis stops.</summary>
    public Hdf5Selection In(long[] shape)
    {
        var selection = new Hdf5Selection(axes ?? Array.ConvertAll(shape, length => new[] { Run(0, length) }));
        if (selection.Axes.Length != shape.Length)
            throw Unsupported();
        if (EndlessAxis is not { } axis)
            return selection;

        long room = Math.Max(0, shape[axis] - start), period = Math.Max(1, stride);
        return selection.With(axis, First(IsSolid ? room : room / period * block + Math.Min(room % period, block)));
    }

    /// <summary>So many indices of the endless axis.</summary>
    public Extent[] First(long count) => IsSolid || block == 0
        ? [Run(start, count)]
        : [.. Regular(start, stride, count / block, block), .. Regular(start + count / block * stride, 0, 1, count % block)];

    /// <summary>One of the blocks of the endless axis.</summary>
    public Extent Block(int number) => Run(start + number * stride, block);

    private static Extent Run(long start, long length) => start >= 0 && length >= 0 && length <= int.MaxValue - start
        ? Extent.Of((int)start, (int)length)
        : throw UnusableFileException.Damaged("a virtual data set has an impossible size");

    private static Extent[] Regular(long start, long stride, long count, long block) =>
        count == 0 || block == 0 ? []
        : count == 1 || stride == block ? [Run(start, long.CreateSaturating((Int128)count * block))]
        : count is < 0 or > MostRuns || stride < block ? throw Unsupported()
        : [.. Enumerable.Range(0, (int)count).Select(number => Run(start + number * stride, block))];

    /// <summary>A list of boxes, which is also how the oldest version writes evenly spaced ones.</summary>
    private static void ReadBlocks(Hdf5Cursor fields, int width, Extent[][] axes)
    {
        HashSet<Extent>[] runs = Array.ConvertAll(axes, _ => new HashSet<Extent>());
        long blocks = fields.Unsigned(width);
        for (long i = 0; i < blocks; i++)
        {
            (long[] first, long[] last) = (fields.Many(axes.Length, width), fields.Many(axes.Length, width));
            for (int axis = 0; axis < axes.Length; axis++)
                runs[axis].Add(Run(first[axis], last[axis] - first[axis] + 1));
        }

        for (int axis = 0; axis < axes.Length; axis++)
            axes[axis] = [.. Extent.Join(runs[axis].OrderBy(run => run.First))];
        if (StoredArray.Count(Array.ConvertAll(runs, each => (long)each.Count)) != blocks)
            throw Unsupported();
    }
}
