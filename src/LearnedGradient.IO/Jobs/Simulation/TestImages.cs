namespace LearnedGradient.IO;

/// <summary>The images that a simulation scans: the user's, or else the data set's own.</summary>
internal sealed class TestImages
{
    private readonly BuiltInDataset dataset;
    private readonly CtImages? files;
    private readonly long seed;
    private readonly Lazy<SimulatedScanner> scanner;

    /// <summary>Lists the images. With more to make than there are files, each file is scanned several times.</summary>
    public TestImages(BuiltInDataset dataset, string? path, int? count, int phantomCount, long seed, JobContext context)
    {
        (this.dataset, this.seed) = (dataset, seed);
        files = path is null ? null : context.OpenImages(path);
        context.Tell(files?.Readings ?? []);
        Count = Require.InRange(count ?? files?.Count ?? phantomCount, 1, 1_000_000, "count");
        scanner = new(() => new SimulatedScanner(dataset.Acquisition, dataset.Noise));
        Description = files is not null ? $"{Wording.Count(Math.Min(Count, files.Count), "slice")} of {path}"
            : IsSheppLogan ? "the Shepp-Logan phantom"
            : dataset.Description;
    }

    public int Count { get; }

    public string Description { get; }

    public bool IsSheppLogan => files is null && dataset.Name == BuiltInDataset.Ellipses.Name;

    /// <summary>One image and its sinogram, the same on each call.</summary>
    public (Tensor Truth, Tensor Data) Scan(int index, Device device)
    {
        var random = new SeededRandom(seed, RandomStream.Simulation, index);
        ImageGrid grid = dataset.Acquisition.Geometry.Image;
        Tensor truth = files is not null ? files.Load((int)((index + 0.5) * files.Count / Count), grid, dataset.KeepsPixelSize)
            : IsSheppLogan ? Phantoms.SheppLogan(grid)
            : dataset.Phantom(grid, random);
        truth = truth.to(device);
        return (truth, scanner.Value.Measure(truth, random));
    }
}
