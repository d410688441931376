namespace LearnedGradient.IO;

/// <summary>Reads the detector rows of a cone scan as line integrals <c>[row, view, cell]</c>.</summary>
internal static class ConeRows
{
    // Enough for each thread to have rows to correct, and little beside a slab.
    private const int RowsForThread = 2;

    /// <summary>The scan's <see cref="ConeSample"/>.</summary>
    public static Tensor ReadSample(this Scan scan, JobContext context) => Tensors.Scoped(() =>
    {
        Tensor rows = scan.Read(ConeSample.Rows(scan.SliceCount)).to(context.Hardware);
        return ConeSample.InObject(scan.Acquisition.LineIntegrals(rows));
    });

    /// <summary>Some rows, with the cells that a safeguard adds, if there is one.</summary>
    public static Tensor ReadRows(
        this Scan scan, Extent rows, ConeSafeguard? guard, JobContext context,
        Action<double>? report = null) => Tensors.Scoped(() =>
    {
        int cells = guard?.Geometry.Detector.Count ?? scan.Shape.Columns, step = RowsForThread * Compute.Threads;
        Tensor data = empty([rows.Count, scan.Shape.Rows, cells], ScalarType.Float32, context.Hardware);
        for (int done = 0; done < rows.Count; done += step)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            report?.Invoke((double)done / rows.Count);
            using DisposeScope scope = NewDisposeScope();
            int count = Math.Min(step, rows.Count - done);
            Tensor part = scan.Acquisition.LineIntegrals(scan.Read(rows.First + done, count).to(context.Hardware));
            data.narrow(0, done, count).copy_(guard?.Complete(part) ?? part);
        }

        return data;
    });
}
