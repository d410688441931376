using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>Reconstructs every slice of a scan, to a file or to memory.</summary>
public sealed record ReconstructionJob
{
    /// <summary>The reconstruction method; by default the learned one, with the bundled model that suits the scan.</summary>
    public Method Method { get; init; } = new LearnedMethod();

    /// <summary>The projector; by default the fastest for the geometry.</summary>
    public ProjectorKind? Projector { get; init; }

    /// <summary>The values that a picture shows as black and white, or that 16-bit levels span; fitted by default.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>The bit depth of the output: 32, the default, for float32; or 16 for integers with a recorded scale.</summary>
    public int? Bits { get; init; }

    /// <summary>
    /// The memory limit in bytes. By default it is 4 GB or half of the machine's memory, or whatever one slice needs.
    /// </summary>
    public long? MaxMemory { get; init; }

    /// <summary>Whether to continue an output that a run with the same scan and options left unfinished.</summary>
    public bool Resume { get; init; }

    /// <summary>Where to write the shifts of the scan's views as well.</summary>
    public string? SaveShiftsPath { get; init; }

    /// <summary>Where to write a self-contained HTML page that shows whether to trust the result.</summary>
    public string? ReportPath { get; init; }

    /// <summary>
    /// Where to write the likely error of each pixel, in the images' shape and unit. It takes eight more reconstructions.
    /// </summary>
    public string? UncertaintyPath { get; init; }

    /// <summary>The command that the output records as its origin; by default the options.</summary>
    public string? Command { get; init; }

    /// <summary>Opens a scan and writes its images, in the format that the output's name ends in.</summary>
    /// <exception cref="InvalidInputException">The scan is unusable, or the output cannot be written.</exception>
    public void Run(string scanPath, ScanOptions? options, string outputPath, JobContext? context = null)
    {
        OutputGuard.RequireApart(outputPath, Scan.Inputs(scanPath, options));
        long? reading = Resume ? null : new MemoryBudget(MaxMemory).Reading;
        using Scan scan = (context ?? new()).Open(scanPath, Method.Complete(options ?? new()), reading, check: true);
        Write(scan, outputPath, context);
    }

    /// <summary>Writes the images of an open scan. They stream, so memory does not grow with the stack.</summary>
    /// <exception cref="InvalidInputException">The scan is damaged, or the output cannot be written.</exception>
    public void Write(Scan scan, string outputPath, JobContext? context = null)
    {
        context ??= new JobContext();
        string?[] inputs = Inputs(scan);
        OutputGuard.RequireApart(outputPath, inputs);
        OutputGuard.RequireDistinct(outputPath, SaveShiftsPath);
        OutputGuard.RequireDistinct(outputPath, UncertaintyPath);
        OutputRequest output = Describe(scan, outputPath, inputs);
        OutputRequest? errors = DescribeErrors(scan, inputs);
        using ReportDraft? report = ReportDraft.Reserve(this, scan, context, outputPath, SaveShiftsPath, UncertaintyPath);
        context = report?.Context ?? context;
        using var files = new ResultFiles(scan, output, errors, context);
        if (SaveShiftsPath is not null && context.Cluster.Rank == 0)
            scan.SaveShifts(SaveShiftsPath);

        Span<float> written = [files.Written];
        context.Cluster.Sum(written);
        if (written[0] > 0)
            context.Tell("Resumed", $"after {Wording.Count((int)written[0], "slice")}");

        var clock = Stopwatch.StartNew();
        var sink = new SliceSink(files.Write, files.Checkpoint);
        Reconstruct(scan, (int)written[0], report?.Watch(sink) ?? sink, context);
        files.Commit();
        string ranks = context.Cluster.Size > 1 ? $" on {context.Cluster.Size} ranks" : "";
        context.Tell(
            [new("Wrote", $"{outputPath}, {output.Shape}, in {Wording.Duration(clock.Elapsed)}{ranks}")], files.Warnings);
        if (errors is not null)
            context.Tell("Uncertainty", errors.Path);
        report?.Commit();
    }

    /// <summary>
    /// Reconstructs an open scan to <c>[slice, row, column]</c> on the CPU. In a cluster, only rank 0 gets the values.
    /// </summary>
    /// <exception cref="InvalidInputException">The scan is damaged.</exception>
    public Tensor ToTensor(Scan scan, JobContext? context = null) => Tensors.Scoped(() =>
    {
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        Tensor volume = zeros([scan.ImageShape.Slices, grid.Rows, grid.Columns], ScalarType.Float32);
        Tensor[] slices = volume.unbind();
        context ??= new JobContext();
        OutputRequest? errors = DescribeErrors(scan, Inputs(scan));
        using ReportDraft? report = ReportDraft.Reserve(this, scan, context, UncertaintyPath);
        using var files = new ResultFiles(scan, null, errors is null ? null : errors with { Resume = false }, context);
        var sink = new SliceSink(
            (slice, values) =>
            {
                values[..scan.ImageShape.SliceLength].CopyTo(slices[slice].AsSpan());
                files.Write(slice, values);
            },
            Checkpoint: null);
        Reconstruct(scan, 0, report?.Watch(sink) ?? sink, report?.Context ?? context);
        files.Commit();
        report?.Commit();
        return volume;
    });

    private string?[] Inputs(Scan scan) => [.. Scan.Inputs(scan.Path, scan.Options), .. Method.Inputs];

    private OutputRequest? DescribeErrors(Scan scan, string?[] inputs)
    {
        if (UncertaintyPath is null)
            return null;
        if (Method is FbpMethod)
            GivenOptions.Refuse(this, "needs a method that fits the data, as the learned one and TV do", nameof(UncertaintyPath));

        OutputGuard.RequireApart(UncertaintyPath, inputs);
        OutputGuard.RequireDistinct(UncertaintyPath, SaveShiftsPath);
        return (this with { Window = null }).Describe(scan, UncertaintyPath, inputs) with { Window = null };
    }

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
        ConsistencyCheck check = scan.Check(context.Cancellation);
        context.Tell(check.Findings, check.Warnings);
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
            GuardedReconstructor reconstructor = UncertaintyPath is null
                ? method.Reconstructor
                : method.Reconstructor.WithErrors();
            BlockPlan plan = budget.Plan(scan, left, reconstructor, Method, context.Cluster.Size);
            if (reconstructor.Couples && !plan.AreSlabs)
                context.Warn(
                    "The memory holds too few slices to use their neighbours. Give more with ReconstructionJob.MaxMemory.");
            new BlockStream(scan, reconstructor, plan, review, sink, context).Run();
        }

        context.Tell(scan.RepairsOf(context.Cluster));
        review.Tell(context);
        context.Give(scan);
    }
}
