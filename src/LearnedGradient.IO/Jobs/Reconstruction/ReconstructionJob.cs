using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>Reconstructs every slice of a scan, to a file or to memory.</summary>
public sealed record ReconstructionJob
{
    /// <summary>How to reconstruct; by default with the bundled model that fits.</summary>
    public Method Method { get; init; } = new LearnedMethod();

    /// <summary>How to project; by default in the way that is fastest for the geometry.</summary>
    public ProjectorKind? Projector { get; init; }

    /// <summary>The values that a picture shows as black and white, or that 16-bit levels span; fitted by default.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>32, the default, for float32; or 16 for whole numbers with a recorded scale.</summary>
    public int? Bits { get; init; }

    /// <summary>The most bytes to use. By default 4 GB or half of the machine's memory, or whatever one slice needs.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>Whether to continue an output that a run with the same scan and options left unfinished.</summary>
    public bool Resume { get; init; }

    /// <summary>Where to write the shifts of the scan's views as well.</summary>
    public string? SaveShiftsPath { get; init; }

    /// <summary>Where to write a self-contained HTML page that shows whether to trust the result.</summary>
    public string? ReportPath { get; init; }

    /// <summary>The command that the output records as its origin; by default the options.</summary>
    public string? Command { get; init; }

    /// <summary>Opens a scan and writes its images, in the format that the output's name ends in.</summary>
    /// <exception cref="InvalidInputException">The scan is unusable, or the output cannot be written.</exception>
    public void Run(string scanPath, ScanOptions? options, string outputPath, JobContext? context = null)
    {
        OutputGuard.RequireApart(outputPath, Scan.Inputs(scanPath, options));
        long? reading = Resume ? null : new MemoryBudget(MaxMemory).Reading;
        using Scan scan = (context ?? new()).Open(scanPath, Method.Complete(options ?? new()), reading);
        Write(scan, outputPath, context);
    }

    /// <summary>Writes the images of an open scan. They stream, so memory does not grow with the stack.</summary>
    /// <exception cref="InvalidInputException">The scan is damaged, or the output cannot be written.</exception>
    public void Write(Scan scan, string outputPath, JobContext? context = null)
    {
        context ??= new JobContext();
        string?[] inputs = [.. Scan.Inputs(scan.Path, scan.Options), .. Method.Inputs];
        OutputGuard.RequireApart(outputPath, inputs);
        OutputGuard.RequireDistinct(outputPath, SaveShiftsPath);
        OutputRequest output = Describe(scan, outputPath, inputs);
        using ReportDraft? report = ReportDraft.Reserve(this, scan, context, outputPath, SaveShiftsPath);
        context = report?.Context ?? context;
        using ISliceWriter? writer = context.Cluster.Rank == 0 ? OutputFile.Create(output) : null;
        using CancellationTokenRegistration onCancel = context.Cancellation.Register(() => writer?.Abandon());
        if (SaveShiftsPath is not null && writer is not null)
            scan.SaveShifts(SaveShiftsPath);

        Span<float> written = [writer?.Written ?? 0];
        context.Cluster.Sum(written);
        if (written[0] > 0)
            context.Tell("Resumed", $"after {Wording.Count((int)written[0], "slice")}");

        var clock = Stopwatch.StartNew();
        var sink = new SliceSink((_, image) => writer!.Write(image), () => writer?.Checkpoint());
        Reconstruct(scan, (int)written[0], report?.Watch(sink) ?? sink, context);
        writer?.Commit();
        string ranks = context.Cluster.Size > 1 ? $" on {context.Cluster.Size} ranks" : "";
        context.Tell(
            [new("Wrote", $"{outputPath}, {output.Shape}, in {Wording.Duration(clock.Elapsed)}{ranks}")], writer?.Warnings ?? []);
        report?.Commit();
    }

    /// <summary>
    /// The images of an open scan as <c>[slice, row, column]</c> on the CPU. In a cluster, rank 0 alone gets their values.
    /// </summary>
    /// <exception cref="InvalidInputException">The scan is damaged.</exception>
    public Tensor ToTensor(Scan scan, JobContext? context = null) => Tensors.Scoped(() =>
    {
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        Tensor volume = zeros([scan.ImageShape.Slices, grid.Rows, grid.Columns], ScalarType.Float32);
        Tensor[] slices = volume.unbind();
        var sink = new SliceSink((slice, image) => image.CopyTo(slices[slice].AsSpan()), Checkpoint: null);
        context ??= new JobContext();
        using ReportDraft? report = ReportDraft.Reserve(this, scan, context);
        Reconstruct(scan, 0, report?.Watch(sink) ?? sink, report?.Context ?? context);
        report?.Commit();
        return volume;
    });

    private OutputRequest Describe(Scan scan, string path, string?[] inputs)
    {
        bool isPicture = path.EndsIn(".png");
        if (!isPicture && Bits != 16)
            GivenOptions.Refuse(this, "applies to a .png or to 16 bits, and other formats keep the values", nameof(Window));

        ImageGrid grid = scan.Acquisition.Geometry.Image;
        string options = $"{scan.Path}: {GivenOptions.Describe(scan.Options)}; {Method.Name}: {GivenOptions.Describe(Method)}";
        string geometry = GeometryWriter.ToJson(scan.AsRead with { StatesKind = true }).ToJsonString();
        return new OutputRequest(path, scan.ImageShape)
        {
            Bits = Bits is null or 16 or 32
                ? Bits ?? 32
                : throw new ArgumentException($"ReconstructionJob.Bits is {Bits}. Give 16 or 32."),
            Window = Window ?? (isPicture ? Viewing.For(scan.Acquisition)?.Window : null),
            PixelSize = grid.PixelSize,
            SliceDistance = scan.SliceDistance,
            LengthUnit = scan.LengthUnit,
            Provenance = new Dictionary<string, string> { ["command"] = Command ?? options, ["geometry"] = geometry },
            ResumeKey = scan.ImageShape.Slices > 1
                ? Fingerprint.Of(inputs, $"{options[scan.Path.Length..]} {Projector}", geometry)
                : null,
            Resume = Resume,
        };
    }

    /// <summary>Hands the scan's slices to the sink, from the one with the index <paramref name="first"/> among them.</summary>
    private void Reconstruct(Scan scan, int first, SliceSink sink, JobContext context)
    {
        using DisposeScope scope = NewDisposeScope();
        (var budget, Extent left) = (new MemoryBudget(MaxMemory), scan.Slices with { First = scan.Slices.First + first });
        SystemModel system = scan.System(Projector);
        scan.Expect(system.FirstRowFor(left.First), budget.Reading);

        system = system.Sampled(rows => scan.Read(rows).to(context.Hardware));
        if (system.Sample is not null)
            GivenOptions.Refuse(this, "applies to slices, and a volume has one projector", nameof(Projector));

        // The middle of a stack is the slice most likely to hold the object.
        using PreparedMethod method = Method.Prepare(system, () => scan.Read(scan.SliceCount / 2)[0], context);
        context.Tell("Method", $"{Method.Name}, {method.Settings}");

        var review = new SliceReview(scan, Method.FitsData);
        if (left.Count > 0)
        {
            BlockPlan plan = budget.Plan(scan, left, method.Reconstructor, Method, context.Cluster.Size);
            new BlockStream(scan, method.Reconstructor, plan, review, sink, context).Run();
        }

        context.Tell(scan.RepairsOf(context.Cluster));
        review.Tell(context);
    }
}
