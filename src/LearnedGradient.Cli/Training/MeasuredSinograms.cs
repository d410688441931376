namespace LearnedGradient.Cli;

/// <summary>Examples with no true image, from a folder of scans of one scanner, or from one stack.</summary>
internal static class MeasuredSinograms
{
    private const double ValidationShare = 0.1;

    private static readonly string[] Extensions =
        [".npy", ".npz", ".tif", ".tiff", ".h5", ".hdf5", ".nxs", ".mat", ".png", ".csv"];

    public static TrainingData Read(string fileOrFolder, Func<string, Scan> open)
    {
        IEnumerable<string> files = !Directory.Exists(fileOrFolder) ? [fileOrFolder] : Directory
            .EnumerateFiles(fileOrFolder, "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(path => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal);

        // Only the place of each slice is kept. Scans may differ in their center, or in more.
        var slices = new List<(string Path, int Index)>();
        Acquisition? first = null;
        foreach (string path in files)
        {
            using Scan scan = open(path);
            if (first is null)
                ScanReport.Print(scan);
            first ??= scan.Acquisition;
            slices.AddRange(Enumerable.Range(0, scan.Shape.Slices).Select(index => (path, index)));
        }

        if (first is null || slices.Count < 2)
        {
            throw new InvalidInputException(
                fileOrFolder,
                $"It holds {Messages.Count(slices.Count, "sinogram")}.",
                "Give at least two, so that one can validate.");
        }

        int aside = (int)Math.Ceiling(ValidationShare * slices.Count), kept = slices.Count - aside;
        return new TrainingData($"{Messages.Count(kept, "sinogram")} from {fileOrFolder}, and {aside} to validate", first, card =>
        {
            InverseProblem shared = card.Pose(first);
            int validations = Math.Min(aside, Dataset.ValidationCountFor(first.Geometry.Image));
            return new Dataset(
                random => Load(random.Next(kept)), (index, _) => Load(kept + index * aside / validations), validations);

            Example Load(int index)
            {
                using Scan scan = open(slices[index].Path);
                return new Example(
                    scan.Acquisition == first ? shared : card.Pose(scan.Acquisition), scan.ReadBatch(slices[index].Index, 1));
            }
        });
    }
}
