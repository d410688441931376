using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The values of a virtual data set, which are parts of other data sets, often in other files.</summary>
/// <remarks>Where HDF5 itself would put the fill value for a source that is missing, this refuses to read.</remarks>
internal sealed class Hdf5VirtualStorage : IHdf5Storage
{
    private readonly Hdf5Dataset dataset;
    private readonly List<Hdf5Patch> patches;

    public Hdf5VirtualStorage(Hdf5Dataset dataset, Hdf5View view, Box whole)
    {
        (this.dataset, patches) = (dataset, Hdf5Patch.AllOf(dataset, view));
        IEnumerable<Extent> mapped = patches.SelectMany(patch => patch.Runs[0]).Select(run => run.Target);
        Gaps = [.. patches.SelectMany(patch => GapsOf(patch, whole.Pages)), .. Gap.Unwritten(whole.Pages.Except(mapped))];
    }

    public IReadOnlyList<Gap> Gaps { get; }

    public Extent PackedWith(int axis, int index)
    {
        var packed = Extent.Of(index, 1);
        foreach (Hdf5Patch patch in patches)
        {
            if (patch.Source is null)
                continue;

            // Every other row of a chunk makes many runs, which are all packed together.
            foreach (Hdf5Run run in patch.Runs[axis])
            {
                if (!run.Target.Contains(index))
                    continue;

                Extent source = patch.Source.PackedWith(axis, index + run.Shift);
                foreach (Hdf5Run other in patch.Runs[axis])
                {
                    if (other.Source.Intersect(source) is { Count: > 0 } shared && (axis > 0 || other == run))
                        packed = packed.Span(shared.Shifted(-other.Shift));
                }
            }
        }

        return packed;
    }

    public void Read<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>
    {
        values.Span.Fill(dataset.FillValue<T>());
        foreach (Hdf5Patch patch in patches)
        {
            if (!patch.Runs[0].Exists(run => run.Target.Intersect(box.Pages).Count > 0))
                continue;

            (List<Hdf5Run> rows, List<Hdf5Run> columns) = (patch.Within(1, box.Rows), patch.Within(2, box.Columns));
            if (rows.Count == 0 || columns.Count == 0)
                continue;

            Hdf5Array source = patch.Source ?? throw new UnusableFileException(patch.Fault!, Gap.Remedy);
            foreach (Hdf5Run pages in patch.Within(0, box.Pages))
                Copy(source, pages, rows, columns, box, values);
        }
    }

    private static IEnumerable<Gap> GapsOf(Hdf5Patch patch, Extent pages) =>
        from run in patch.Within(0, pages)
        from gap in patch.Source?.Gaps ?? [new Gap(run.Source, patch.Fault)]
        let shared = gap.Pages.Intersect(run.Source)
        where shared.Count > 0
        select gap with { Pages = shared.Shifted(-run.Shift) };

    private void Copy<T>(Hdf5Array source, Hdf5Run pages, List<Hdf5Run> rows, List<Hdf5Run> columns, Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>
    {
        var around = new Box(pages.Source, rows[0].Source.Span(rows[^1].Source), columns[0].Source.Span(columns[^1].Source));
        if (rows[0].Target == box.Rows && columns[0].Target == box.Columns)
        {
            ReadConverted(source, around, values[box.IndexOf(pages.Target.First, box.Rows.First, box.Columns.First)..]);
            return;
        }

        using var read = new Pooled<T>(around.Count <= Array.MaxLength ? around.Length : throw Hdf5Pattern.Unsupported());
        ReadConverted(source, around, read.Memory);
        for (int page = pages.Target.First; page < pages.Target.End; page++)
        {
            foreach (Hdf5Run band in rows)
            {
                for (int row = band.Target.First; row < band.Target.End; row++)
                {
                    foreach (Hdf5Run run in columns)
                    {
                        read.Span.Slice(around.IndexOf(page + pages.Shift, row + band.Shift, run.Source.First), run.Target.Count)
                            .CopyTo(values.Span[box.IndexOf(page, row, run.Target.First)..]);
                    }
                }
            }
        }
    }

    /// <summary>As in HDF5, a source of another type takes on that of the virtual data set.</summary>
    private void ReadConverted<T>(Hdf5Array source, Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>
    {
        ElementType own = dataset.Element;
        if (own.Kind == 'f' || (source.Element.Kind, source.Element.Size) == (own.Kind, own.Size))
        {
            source.Read(box, values);
            return;
        }

        using var exact = new Pooled<double>(box.Length);
        source.Read(box, exact.Memory);
        double range = Math.ScaleB(1, 8 * own.Size), least = own.Kind == 'i' ? -range / 2 : 0;
        Span<double> from = exact.Span;
        Span<T> to = values.Span;
        for (int i = 0; i < from.Length; i++)
            to[i] = T.CreateSaturating(Math.Clamp(Math.Truncate(from[i]), least, least + range - 1));
    }
}
