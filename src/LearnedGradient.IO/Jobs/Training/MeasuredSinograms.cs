namespace LearnedGradient.IO;

/// <summary>Examples with no true image, from a folder of scans of one scanner, or from one stack.</summary>
internal static class MeasuredSinograms
{
    private const double ValidationShare = 0.1;

    // A slice with less than this share of the middle one's mass misses the object, or grazes it.
    private const double EmptyShare = 0.25;

    // A file with one of these names is meant as a scan, so failing to read it is an error.
    private static readonly string[] ScanEndings = [".npy", ".npz", ".tif", ".tiff", ".h5", ".hdf5", ".nxs", ".mat"];

    // Geometries, and what reconstruct leaves beside its input.
    private static readonly string[] IgnoredEndings = [".json", ".image.npy"];

    /// <summary>Lists the scans, passing over the files that the options name, such as angles and flats.</summary>
    public static TrainingData Read(string fileOrFolder, ScanOptions options, JobContext context)
    {
        // Only the place of each slice is kept. Scans may differ in their center and angles.
        var slices = new List<(string Path, int Index)>();
        Acquisition? first = null;
        foreach ((string path, Scan scan) in Scans(fileOrFolder, options, context))
        {
            if (first is null)
                context.Tell(scan.Findings, scan.Warnings);
            first ??= scan.Acquisition;
            if (ShapeOf(scan.Acquisition) != ShapeOf(first))
            {
                throw new InvalidInputException(
                    path,
                    $"It has {ShapeOf(scan.Acquisition)}, but {slices[0].Path} has {ShapeOf(first)}.",
                    "Keep only sinograms of one shape in the folder.");
            }

            slices.AddRange(Enumerable.Range(0, scan.Shape.Slices).Select(index => (path, index)));
        }

        if (first is null || slices.Count < 2)
        {
            throw new InvalidInputException(
                fileOrFolder,
                $"It holds {Wording.Count(slices.Count, "sinogram")}.",
                "Give at least two, so that one can validate.");
        }

        int aside = (int)Math.Ceiling(ValidationShare * slices.Count), kept = slices.Count - aside;

        // The ends of a stack are often air, where a model scores well whatever it does. Then a tenth from the middle validates.
        int start = Mass(kept + aside / 2) >= EmptyShare * Mass(slices.Count / 2) ? kept : kept / 2;
        return new TrainingData($"{Wording.Count(kept, "sinogram")} from {fileOrFolder}, and {aside} to validate", first, card =>
        {
            InverseProblem shared = card.Pose(first);
            int validations = Math.Min(aside, ExampleSet.ValidationCountFor(first.Geometry.Image));
            return new ExampleSet(
                random => Load(random.Next(kept) is var index && index < start ? index : index + aside),
                (index, _) => Load(start + index * aside / validations),
                validations);

            Example Load(int index)
            {
                using Scan scan = Scan.Open(slices[index].Path, options);
                return new Example(
                    scan.Acquisition == first ? shared : card.Pose(scan.Acquisition), scan.Read(slices[index].Index));
            }
        });

        double Mass(int index)
        {
            using DisposeScope scope = NewDisposeScope();
            using Scan scan = Scan.Open(slices[index].Path, options);
            return Math.Abs(scan.Acquisition.LineIntegrals(scan.Read(slices[index].Index)).mean().ToDouble());
        }
    }

    /// <summary>Opens the scans one at a time. Each is closed when the next is asked for.</summary>
    private static IEnumerable<(string, Scan)> Scans(string fileOrFolder, ScanOptions options, JobContext context)
    {
        var skipped = new SkippedFiles();
        IEnumerable<string> paths = !Directory.Exists(fileOrFolder) ? [fileOrFolder] : Directory
            .EnumerateFiles(fileOrFolder, "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(path => !path.EndsIn(IgnoredEndings) && !options.Files.Any(other => OutputGuard.AreOneFile(path, other)))
            .Order(StringComparer.Ordinal);
        foreach (string path in paths)
        {
            using Scan? scan = TryOpen(path);
            if (scan is not null)
                yield return (path, scan);
        }

        context.Tell([], skipped.Warnings);

        Scan? TryOpen(string path)
        {
            try
            {
                return Scan.Open(path, options);
            }
            catch (InvalidInputException error) when (path != fileOrFolder && !path.EndsIn(ScanEndings))
            {
                skipped.Add(path, error);
                return null;
            }
        }
    }

    private static string ShapeOf(Acquisition scan) =>
        $"{scan.Geometry.Angles.Count} views of {scan.Geometry.Detector.Count} columns";
}
