using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>Reconstructs every slice of a scan, to a file or to memory.</summary>
public sealed record ReconstructionJob
{
    /// <summary>How to reconstruct; by default with the bundled model that fits.</summary>
    public Method Method { get; init; } = new LearnedMethod();

    /// <summary>The values that a picture shows as black and white; by default they are fitted.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>Opens a scan and writes its images, in the format that the output's name ends in.</summary>
    /// <exception cref="InvalidInputException">The scan is unusable, or the output cannot be written.</exception>
    public void Run(string scanPath, ScanOptions? options, string outputPath, JobContext? context = null)
    {
        OutputGuard.RequireApart(outputPath, Scan.Inputs(scanPath, options));
        using Scan scan = (context ?? new()).Open(scanPath, Method.Complete(options ?? new()));
        Write(scan, outputPath, context);
    }

    /// <summary>Writes the images of an open scan. They stream, so memory does not grow with the stack.</summary>
    /// <exception cref="InvalidInputException">The scan is damaged, or the output cannot be written.</exception>
    public void Write(Scan scan, string outputPath, JobContext? context = null)
    {
        context ??= new JobContext();
        OutputGuard.RequireApart(outputPath, [.. Scan.Inputs(scan.Path, scan.Options), .. Method.Inputs]);
        if (!outputPath.EndsIn(".png"))
            GivenOptions.Refuse(this, "applies to a .png, and other formats keep the values", nameof(Window));

        ImageGrid grid = scan.Acquisition.Geometry.Image;
        var output = new OutputRequest(outputPath, scan.Shape with { Rows = grid.Rows, Columns = grid.Columns })
        {
            Window = Window ?? Viewing.For(scan.Acquisition)?.Window,
            PixelSize = grid.PixelSize,
            LengthUnit = scan.LengthUnit,
        };
        using ISliceWriter? writer = context.Cluster.Rank == 0 ? OutputFile.Create(output) : null;
        using CancellationTokenRegistration onCancel = context.Cancellation.Register(() => writer?.Dispose());

        var clock = Stopwatch.StartNew();
        Reconstruct(scan, (_, image) => writer!.Write(image), context);
        writer?.Commit();
        string ranks = context.Cluster.Size > 1 ? $" on {context.Cluster.Size} ranks" : "";
        context.Tell("Wrote", $"{outputPath}, {output.Shape}, in {Wording.Duration(clock.Elapsed)}{ranks}");
    }

    /// <summary>The images of an open scan as <c>[slice, row, column]</c> on the CPU. In a cluster, rank 0 alone gets their values.</summary>
    /// <exception cref="InvalidInputException">The scan is damaged.</exception>
    public Tensor ToTensor(Scan scan, JobContext? context = null) => Tensors.Scoped(() =>
    {
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        Tensor volume = zeros([scan.SliceCount, grid.Rows, grid.Columns], ScalarType.Float32);
        Reconstruct(scan, (slice, image) => image.CopyTo(volume[slice].AsSpan()), context ?? new());
        return volume;
    });

    private void Reconstruct(Scan scan, SliceSink sink, JobContext context)
    {
        using DisposeScope scope = NewDisposeScope();

        // The middle of a stack is the slice most likely to hold the object.
        using PreparedMethod method = Method.Prepare(scan.Acquisition, () => scan.Read(scan.SliceCount / 2)[0], context);
        context.Tell("Method", $"{Method.Name}, {method.Settings}");
        SliceStream.Run(scan, method.Reconstructor, sink, context);
        context.Tell(scan.Repairs);
    }
}
