namespace LearnedGradient.Cli;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string?> input = new("IMAGE")
    {
        Description = "A .npy, DICOM or NIfTI image or stack, or a folder [default: the data set's phantom]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> dataset =
        BuiltInDataset.Option("The scanner and phantom [default: ellipses, or heads for CT files]");
    private readonly Option<string?> geometry = Flag.Of<string?>("--geometry", "FILE", "Another scanner, as a geometry file");
    private readonly Option<int?> count = Flag.Of<int?>("--count", "N", "The number of sinograms, each with its own noise");
    private readonly Option<double?> noise = BuiltInDataset.NoiseOption();
    private readonly Option<long> seed = Flag.Of<long>("--seed", "N", "Selects the noise and the random phantoms [default: 0]");
    private readonly Option<string?> output =
        Flag.Output("SINOGRAM", "The file to write; its geometry goes beside it as .json", required: true);
    private readonly Option<string?> truth = Flag.Of<string?>("--truth", "IMAGE", "Also write the images that were scanned");
    private readonly ComputeOptions compute = new();

    public SimulateCommand()
        : base(
            "simulate",
            "Make a noisy sinogram of a phantom or of your image.",
            "simulate -o sinogram.npy",
            "simulate slice.dcm --dataset heads -o counts.npy",
            "simulate image.npy --geometry scanner.json --noise 0.02 --count 10 -o stack.npy")
    {
        Arguments.Add(input);
        AddOptions([dataset, geometry, count, noise, seed, output, truth, .. compute.All]);
    }

    protected override void Run(ParseResult args)
    {
        (string? source, string target, string? truthTarget) =
            (args.GetValue(input), args.GetRequiredValue(output)!, args.GetValue(truth));
        string sidecar = Path.ChangeExtension(target, ".json");
        Outputs.RequireApart(target, source);
        Outputs.RequireApart(truthTarget, source);
        Outputs.RequireDistinct(target, truthTarget);
        if (Path.GetExtension(target).ToLowerInvariant() is ".png" or ".nii" or ".gz")
            Messages.Warning($"{target} will serve only for viewing. To reconstruct the sinogram, write it as .npy or .tif.");

        BuiltInDataset set = ChooseScanner(args, source);
        if (File.Exists(sidecar) && !File.Exists(target) && !Describes(sidecar, set.Acquisition))
        {
            throw new InvalidInputException(
                sidecar, "The sinogram's geometry would overwrite this file.", "Give the output another name.");
        }

        var images = new TestImages(set, source, args.GetValue(count), phantomCount: 1, args.GetValue(seed));
        ScanGeometry scanner = set.Acquisition.Geometry;
        var shape = new StackShape(images.Count, scanner.Angles.Count, scanner.Detector.Count, IsStack: images.Count > 1);
        using ISliceWriter sinograms = OutputFile.Create(target, shape);
        using ISliceWriter? truths = truthTarget is null ? null : OutputFile.Create(new(
            truthTarget,
            shape with { Rows = scanner.Image.Rows, Columns = scanner.Image.Columns }) { Window = Viewing.For(set.Acquisition)?.Window });
        using Interruption onSinograms = Interruption.Discarding(sinograms), onTruths = Interruption.Discarding(truths);

        Device device = compute.Start(args);
        ProgressDisplay.Run(report =>
        {
            for (int index = 0; index < images.Count; index++)
            {
                report((double)index / images.Count, $"sinogram {index + 1} of {images.Count}");
                using DisposeScope scope = NewDisposeScope();
                (Tensor image, Tensor data) = images.Scan(index, device);
                if (!data.isfinite().all().item<bool>())
                {
                    throw new InvalidInputException(
                        source ?? target, "The sinogram overflows.", "Scale the image or the noise down.");
                }
                sinograms.Write(data.ToFloats());
                truths?.Write(image.ToFloats());
            }
        });

        if (!Outputs.AreOneFile(sidecar, args.GetValue(geometry)))
            GeometryFile.Write(sidecar, set.Acquisition);
        sinograms.Commit();
        truths?.Commit();
        string noiseText =
            set.Noise == 0 ? "none" : set.Acquisition.Counts is null ? $"Gaussian, {set.Noise:G3} of the mean" : "Poisson";
        Messages.Facts(
        [
            ("Scanned", images.Description),
            .. ScanReport.Describe(set.Acquisition),
            ("Noise", noiseText),
            ("Wrote", $"{target}, {shape}, and {sidecar}"),
        ]);
    }

    private static bool Describes(string path, Acquisition acquisition)
    {
        try
        {
            return GeometryFile.Read(path) == acquisition;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    /// <summary>
    /// With no scanner named, CT files get the heads scanner, and a plain array gets 30 views that cover it as it is.
    /// </summary>
    private BuiltInDataset ChooseScanner(ParseResult args, string? source)
    {
        BuiltInDataset set = BuiltInDataset.Named(args.GetValue(dataset));
        if (source is not null && !args.Has(dataset) && !args.Has(geometry))
        {
            CtSlice first = CtCatalog.Scan(source, _ => { })[0];
            var grid = new ImageGrid(first.Rows, first.Columns);
            ScanGeometry paper = set.Acquisition.Geometry;
            set = first is { IsHounsfield: true, RowSpacing: not null } ? BuiltInDataset.Heads
                : grid == paper.Image ? set
                : set with
                {
                    Acquisition = new(paper.With(detector: new Detector((int)Math.Ceiling(2 * grid.Radius)), image: grid)),
                };
        }

        return set.With(args.GetValue(geometry), args.GetValue(noise));
    }
}
