namespace LearnedGradient.IO;

/// <summary>The files that a run writes slice by slice: its images, their likely errors, or both.</summary>
internal sealed class ResultFiles : IDisposable
{
    private readonly int pixels;
    private readonly ISliceWriter? images, errors;
    private readonly CancellationTokenRegistration onCancel;

    /// <summary>Only the first rank writes.</summary>
    public ResultFiles(Scan scan, OutputRequest? ofImages, OutputRequest? ofErrors, JobContext context)
    {
        pixels = scan.ImageShape.SliceLength;
        images = Create(ofImages);
        try
        {
            errors = Create(ofErrors);
        }
        catch
        {
            images?.Dispose();
            throw;
        }

        onCancel = context.Cancellation.Register(() => Array.ForEach(All, writer => writer.Abandon()));

        ISliceWriter? Create(OutputRequest? request) =>
            request is null || context.Cluster.Rank > 0 ? null : OutputFile.Create(request);
    }

    /// <summary>The slices that all of them hold. A run may have been stopped between their checkpoints.</summary>
    public int Written => All.Select(writer => writer.Written).DefaultIfEmpty().Min();

    public IReadOnlyList<string> Warnings => [.. All.SelectMany(writer => writer.Warnings)];

    private ISliceWriter[] All => [.. new[] { images, errors }.OfType<ISliceWriter>()];

    /// <summary>An image, followed by its errors if those are wanted.</summary>
    public void Write(int slice, ReadOnlySpan<float> values)
    {
        if (images?.Written == slice)
            images.Write(values[..pixels]);
        if (errors?.Written == slice)
            errors.Write(values[pixels..]);
    }

    public void Checkpoint() => Array.ForEach(All, writer => writer.Checkpoint());

    public void Commit() => Array.ForEach(All, writer => writer.Commit());

    public void Dispose()
    {
        onCancel.Dispose();
        Array.ForEach(All, writer => writer.Dispose());
    }
}
