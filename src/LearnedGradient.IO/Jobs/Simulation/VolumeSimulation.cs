namespace LearnedGradient.IO;

/// <summary>One noisy scan of a volume: of the user's stack of images, or else of a phantom of balls.</summary>
internal sealed class VolumeSimulation
{
    private const double UsualNoise = 0.03;

    private readonly SimulationJob job;
    private readonly GeometryContents file;

    private VolumeSimulation(SimulationJob job, GeometryContents file)
    {
        GivenOptions.Refuse(
            job, "does not go with this geometry, which scans one volume", nameof(job.Dataset), nameof(job.Count));
        (this.job, this.file, System) = (job, file, new(VolumeLimits.RequireOnePiece(file.Volume!), file.Slice));
        NoiseLevel = Require.NotNegative(job.Noise ?? UsualNoise, "noise level");
    }

    public VolumeSystem System { get; }

    public double NoiseLevel { get; }

    public string Description => job.DataPath is null ? "a phantom of balls" : $"the volume in {job.DataPath}";

    /// <summary>Null unless the job's geometry file is that of a volume.</summary>
    public static VolumeSimulation? Of(SimulationJob job) =>
        job.GeometryPath is { } path && GeometryFile.ReadAny(path) is { Volume: not null } file ? new(job, file) : null;

    /// <summary>The volume, and its data as <c>[detector row, view, cell]</c>.</summary>
    public (Tensor Truth, Tensor Data) Scan(JobContext context)
    {
        var random = new SeededRandom(job.Seed, RandomStream.Simulation, 0);
        Tensor truth =
            (job.DataPath is null ? BallPhantom.Draw(System.Geometry.Volume, random) : Load(job.DataPath, context))
                .to(context.Hardware);
        Tensor integrals = System.Projection().Apply(truth);
        if (file.Slice.Counts is not { } counts)
            return (truth, Noise.Gaussian(integrals.flatten(0, 1), NoiseLevel, random).view(integrals.shape));

        Tensor mean = new BeerLambert(counts).Apply(integrals);
        return (truth, NoiseLevel == 0 ? mean : Noise.Poisson(mean, random));
    }

    public void Write(string outputPath, string sidecar, string? truthPath, JobContext context)
    {
        using DisposeScope scope = NewDisposeScope();
        bool isOwnGeometry = OutputGuard.AreOneFile(sidecar, job.GeometryPath);
        if (!isOwnGeometry && File.Exists(sidecar) && !Path.Exists(outputPath))
        {
            throw new InvalidInputException(
                sidecar, "The scan's geometry would overwrite this file.", "Give the output another name.");
        }

        (Tensor truth, Tensor data) = Scan(context);
        if (!data.isfinite().all().item<bool>())
        {
            throw new InvalidInputException(
                job.DataPath ?? outputPath, "The scan overflows.", "Scale the volume or the noise down.");
        }

        context.Cancellation.ThrowIfCancellationRequested();
        ArrayFile.Write(outputPath, data);
        if (truthPath is not null)
            ArrayFile.Write(truthPath, truth);
        if (!isOwnGeometry)
            GeometryFile.Write(sidecar, file with { StatesKind = true });

        string noise =
            NoiseLevel == 0 ? "none" : file.Slice.Counts is null ? $"Gaussian, {NoiseLevel:G3} of the mean" : "Poisson";
        context.Tell(
        [
            new("Scanned", Description),
            .. file.Describe(),
            new("Noise", noise),
            new("Wrote", $"{outputPath}, {string.Join(" x ", data.shape)}, and {sidecar}"),
        ]);
    }

    /// <summary>Each slice is scaled to fit the grid, and the stack to fill the volume's height.</summary>
    private Tensor Load(string path, JobContext context) => Tensors.Scoped(() =>
    {
        CtImages images = context.OpenImages(path);
        context.Tell(images.Readings);
        VolumeGrid grid = System.Geometry.Volume;
        Tensor slices =
            stack([.. Enumerable.Range(0, images.Count).Select(index => images.Load(index, grid.Slice, keepPixelSize: false))]);
        return nn.functional.adaptive_avg_pool3d(slices.unsqueeze(0), [grid.Slices, grid.Rows, grid.Columns])[0];
    });
}
