namespace LearnedGradient.IO;

/// <summary>Simulates noisy scans of phantoms or of images in files, to write or for an evaluation to score.</summary>
public sealed record SimulationJob
{
    /// <summary>The names of the built-in scanners and phantoms.</summary>
    public static IReadOnlyList<string> Datasets { get; } = [.. BuiltInDataset.All.Select(set => set.Name)];

    /// <summary>One of <see cref="Datasets"/>; by default "ellipses", or when writing scans of CT files, "heads".</summary>
    public string? Dataset { get; init; }

    /// <summary>A file or folder of <see cref="CtImages"/> to scan in place of the phantom.</summary>
    public string? DataPath { get; init; }

    /// <summary>A geometry file to take the place of the data set's scanner. One with detector rows scans one volume.</summary>
    public string? GeometryPath { get; init; }

    /// <summary>
    /// Gaussian noise as a fraction of the mean line integral. 0 also turns off the Poisson noise of photon counts.
    /// </summary>
    public double? Noise { get; init; }

    /// <summary>The number of sinograms, each with its own noise.</summary>
    public int? Count { get; init; }

    /// <summary>Selects the noise and the random phantoms.</summary>
    public long Seed { get; init; }

    /// <summary>Writes the sinograms with their geometry beside them as <c>.json</c>; and, if asked, the images.</summary>
    /// <exception cref="InvalidInputException">An input is unusable, or an output cannot be written.</exception>
    public void Run(string outputPath, string? truthPath = null, JobContext? context = null)
    {
        context ??= new JobContext();
        string sidecar = GeometrySources.SidecarName(outputPath, isFolder: Path.EndsInDirectorySeparator(outputPath));
        OutputGuard.RequireApart(outputPath, DataPath);
        OutputGuard.RequireApart(truthPath, DataPath);
        OutputGuard.RequireDistinct(outputPath, truthPath);
        if (outputPath.EndsIn(".png", ".nii", ".gz"))
            context.Warn($"{outputPath} will serve only for viewing. To reconstruct the sinogram, write it as .npy or .tif.");

        if (VolumeSimulation.Of(this) is { } volume)
        {
            volume.Write(outputPath, sidecar, truthPath, context);
            return;
        }

        BuiltInDataset set = ChooseScanner().With(GeometryPath, Noise, context);
        if (File.Exists(sidecar) && !Path.Exists(outputPath) && !Describes(sidecar, set.Acquisition))
        {
            throw new InvalidInputException(
                sidecar, "The sinogram's geometry would overwrite this file.", "Give the output another name.");
        }

        var images = new TestImages(set, DataPath, Count, phantomCount: 1, Seed, context);
        ScanGeometry scanner = set.Acquisition.Geometry;
        var shape = new StackShape(images.Count, scanner.Angles.Count, scanner.Detector.Count, IsStack: images.Count > 1);
        StackShape imageShape = shape with { Rows = scanner.Image.Rows, Columns = scanner.Image.Columns };
        using ISliceWriter sinograms = OutputFile.Create(outputPath, shape);
        using ISliceWriter? truths = truthPath is null
            ? null
            : OutputFile.Create(new(truthPath, imageShape) { Window = Viewing.For(set.Acquisition)?.Window });
        using CancellationTokenRegistration onCancel = context.Cancellation.Register(() =>
        {
            sinograms.Abandon();
            truths?.Abandon();
        });

        for (int index = 0; index < images.Count; index++)
        {
            context.Report((double)index / images.Count, $"sinogram {index + 1} of {images.Count}");
            using DisposeScope scope = NewDisposeScope();
            (Tensor image, Tensor data) = images.Scan(index, context.Hardware);
            if (!data.isfinite().all().item<bool>())
            {
                throw new InvalidInputException(
                    DataPath ?? outputPath, "The sinogram overflows.", "Scale the image or the noise down.");
            }

            sinograms.Write(data.ToFloats());
            truths?.Write(image.ToFloats());
        }

        context.Cancellation.ThrowIfCancellationRequested();
        if (!OutputGuard.AreOneFile(sidecar, GeometryPath))
            GeometryFile.Write(sidecar, set.Acquisition);
        sinograms.Commit();
        truths?.Commit();

        string noise = set.Noise == 0
            ? "none"
            : set.Acquisition.Counts is null ? $"Gaussian, {set.Noise:G3} of the mean" : "Poisson";
        context.Tell(
        [
            new("Scanned", images.Description),
            .. set.Acquisition.Describe(),
            new("Noise", noise),
            new("Wrote", $"{outputPath}, {shape}, and {sidecar}"),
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
    private BuiltInDataset ChooseScanner()
    {
        BuiltInDataset set = BuiltInDataset.Named(Dataset);
        if (DataPath is null || (Dataset ?? GeometryPath) is not null)
            return set;

        var images = CtImages.Open(DataPath);
        var grid = new ImageGrid(images[0].Rows, images[0].Columns);
        ScanGeometry paper = set.Acquisition.Geometry;
        return images.IsClinical ? BuiltInDataset.Heads
            : grid == paper.Image ? set
            : set with { Acquisition = new(paper.With(detector: new Detector((int)Math.Ceiling(2 * grid.Radius)), image: grid)) };
    }
}
