using System.Diagnostics;

namespace LearnedGradient.Cli;

internal sealed class ReconstructCommand : Subcommand
{
    // Small slices go in batches, to fill the projector's vector lanes. Large ones go alone, to bound the memory.
    private const int MostSlicesInBatch = 8;
    private const int MostValuesInBatch = 1 << 20;

    private readonly Argument<string> input =
        new("SINOGRAM") { Description = "A sinogram or stack: .npy, .npz, TIFF, HDF5, MATLAB, PNG, CSV, or a folder" };
    private readonly Option<string?> output =
        Flag.Output("IMAGE", "The result: .npy, .tif, .nii, .nii.gz or .png [default: NAME.image.npy]");
    private readonly Option<string?> method =
        Flag.Choice("--method", "How to reconstruct [default: learned]", "learned", "fbp", "tv");
    private readonly Option<string?> model = ModelChoice.Option();
    private readonly Option<string?> window = Viewing.Option("a .png");
    private readonly BaselineOptions baselines = new(whenLeftOut: "from the noise");
    private readonly ScanOptions scanOptions = new();
    private readonly ComputeOptions compute = new();

    public ReconstructCommand()
        : base(
            "reconstruct",
            "Make an image from a sinogram, or a volume from a stack.",
            "reconstruct tooth.h5 -o tooth.tif",
            "reconstruct sinogram.npy --method tv -o tv.png",
            "reconstruct scan.tif --arc 360 --center auto --slices 100:200 -o volume.nii.gz")
    {
        Arguments.Add(input);
        AddOptions(
        [
            output, method, model, window, .. baselines.OfFbp, .. baselines.OfTv,
            scanOptions.Geometry, .. scanOptions.Reading, .. compute.All,
        ]);
    }

    protected override void Run(ParseResult args) => Launcher.Run(cluster =>
    {
        string source = args.GetRequiredValue(input), methodName = args.GetValue(method) ?? "learned";
        string target =
            args.GetValue(output) ?? $"{Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(source))}.image.npy";
        args.Refuse($"does not go with --method {methodName}", [
            .. methodName == "learned" ? [] : new[] { model },
            .. methodName == "fbp" ? [] : baselines.OfFbp,
            .. methodName == "tv" ? [] : baselines.OfTv]);
        if (!target.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            args.Refuse("applies to a .png, and other formats keep the values", window);
        Outputs.RequireApart(target, [source, .. scanOptions.Files(args)]);

        StoredModel? named = ModelChoice.Named(args.GetValue(model));
        using Scan scan = scanOptions.Open(args, source, named);
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        StackShape shape = scan.Shape with { Rows = grid.Rows, Columns = grid.Columns };
        Viewing? viewing = Viewing.Read(args, window) ?? Viewing.For(scan.Acquisition);
        using ISliceWriter? writer =
            cluster.Rank == 0 ? OutputFile.Create(new(target, shape) { Window = viewing?.Window, PixelSize = grid.PixelSize, LengthUnit = scan.LengthUnit }) : null;
        using var interruption = Interruption.Discarding(writer);
        ScanReport.Print(scan);

        Device device = compute.Start(args);
        var clock = Stopwatch.StartNew();
        (IReconstructor reconstructor, string description) = Prepare(args, methodName, named, scan, device);
        Messages.Facts([("Method", description)]);
        ProgressDisplay.Run(report => Stream(scan, source, reconstructor, device, cluster, writer, report));
        writer?.Commit();

        ScanReport.PrintRepairs(scan);
        string ranks = cluster.Size > 1 ? $" on {cluster.Size} ranks" : "";
        Messages.Facts([("Wrote", $"{target}, {shape}, in {Messages.Duration(clock.Elapsed)}{ranks}")]);
    });

    /// <summary>In each round every rank reconstructs one batch, and rank 0 writes them in order.</summary>
    private static void Stream(
        Scan scan,
        string source,
        IReconstructor reconstructor,
        Device device,
        ICluster cluster,
        ISliceWriter? writer,
        ReportProgress report)
    {
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        int pixels = grid.Rows * grid.Columns, slices = scan.Shape.Slices;
        int batch = Math.Clamp(MostValuesInBatch / Math.Max(pixels, scan.Shape.SliceLength), 1, MostSlicesInBatch);
        batch = Math.Min(batch, Compute.DivideUp(slices, cluster.Size));
        float[] mine = new float[batch * pixels], round = new float[writer is null ? 0 : cluster.Size * mine.Length];
        for (int done = 0; done < slices; done += batch * cluster.Size)
        {
            report((double)done / slices, $"slice {done + 1} of {slices}");
            using DisposeScope scope = NewDisposeScope();
            int first = done + cluster.Rank * batch;
            if (first < slices)
            {
                Tensor images = reconstructor.Reconstruct(scan.ReadBatch(first, Math.Min(batch, slices - first)).to(device));
                if (!images.isfinite().all().item<bool>())
                {
                    throw new InvalidInputException(
                        source, "Its values overflow in the reconstruction.", "Scale them down, or check the model.");
                }
                images.cpu().contiguous().AsSpan().CopyTo(mine);
            }

            cluster.Gather(mine, round);
            for (int slice = 0; slice < Math.Min(batch * cluster.Size, slices - done); slice++)
                writer?.Write(round.AsSpan(slice * pixels, pixels));
        }
    }

    private (IReconstructor, string Description) Prepare(
        ParseResult args, string name, StoredModel? named, Scan scan, Device device)
    {
        if (name == "fbp")
        {
            (FbpFilter filter, double cutoff) = (baselines.ReadFilter(args), args.GetValue(baselines.Cutoff) ?? 1);
            return (new FbpReconstructor(scan.Acquisition, filter, cutoff), $"fbp, {BaselineOptions.Describe(filter, cutoff)}");
        }

        // The middle of a stack is the slice most likely to hold the object.
        using Tensor sample = scan.ReadBatch(scan.Shape.Slices / 2, 1);
        if (name == "tv")
        {
            TvOptions tv = baselines.ReadTv(args, new TvOptions());
            TvOptions shown = tv with { Weight = tv.Weight ?? TvReconstructor.SuggestWeight(scan.Acquisition, sample[0]) };
            string note = tv.Weight is null && scan.Shape.Slices > 1 ? "; each slice's weight follows its own noise" : "";
            return (new TvReconstructor(scan.Acquisition, tv), $"tv, {BaselineOptions.Describe(shown)}{note}");
        }

        StoredModel chosen = ModelChoice.For(named, scan.Acquisition, sample[0]);
        return (new LearnedReconstructor(chosen.Load(device), scan.Acquisition), $"learned, model {chosen.Source}");
    }
}
