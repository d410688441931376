namespace LearnedGradient.IO;

/// <summary>A scanner and its synthetic images, by name.</summary>
/// <param name="Name">The name.</param>
/// <param name="Acquisition">The scanner, unless a geometry file gives another.</param>
/// <param name="Noise">The Gaussian noise on line integrals, as a fraction of their mean.</param>
/// <param name="Phantom">The synthetic images.</param>
/// <param name="Description">What those are, for people.</param>
internal sealed record BuiltInDataset(string Name, Acquisition Acquisition, double Noise, ImageSource Phantom, string Description)
{
    public static BuiltInDataset Ellipses { get; } =
        new("ellipses", PaperProblems.Ellipses, PaperProblems.EllipsesNoise, Phantoms.RandomEllipses, "random ellipses");

    public static BuiltInDataset VariedEllipses { get; } = Ellipses with
    {
        Name = "varied-ellipses",
        Phantom = Phantoms.VariedEllipses,
        Description = "random ellipses of varied number and size",
    };

    public static BuiltInDataset Heads { get; } =
        new("heads", PaperProblems.Heads, 0.01, HeadPhantom.Draw, "synthetic head phantoms, not real CT");

    // Training draws a scanner for each example; this one, for simulate and evaluate, is larger than any of those.
    public static BuiltInDataset General { get; } = new(
        "general",
        new Acquisition(new FanBeam(Angles.Even(60, 0, 6), new Detector(512, 1.5), 1200, 1800)),
        0.03,
        ObjectPhantom.Draw,
        "synthetic objects");

    public static BuiltInDataset[] All => [Ellipses, VariedEllipses, Heads, General];

    public static BuiltInDataset Named(string? name) =>
        All.FirstOrDefault(set => set.Name == (name ?? Ellipses.Name))
        ?? throw new ArgumentException(
            $"There is no data set '{name}'. Give one of {string.Join(", ", All.Select(set => set.Name))}.");

    /// <summary>The same images on the user's scanner and with the user's noise, where those are given.</summary>
    public BuiltInDataset With(string? geometryPath, double? noise, JobContext context)
    {
        Acquisition acquisition = geometryPath is null ? Acquisition : GeometryFile.Read(geometryPath);
        if (noise is { } level && Require.NotNegative(level, "noise level") > 0 && acquisition.Counts is not null)
            context.Warn("Counts have Poisson noise, so the noise level is not used. Set \"photons\" in a geometry file.");
        return this with { Acquisition = acquisition, Noise = noise ?? Noise };
    }

    /// <summary>Whether images from files keep their size in mm. The other scanners' lengths are in pixels.</summary>
    public bool KeepsPixelSize => Name == Heads.Name || Acquisition.Counts is not null;
}
