namespace LearnedGradient;

/// <summary>All that a model file says apart from the weights. Reading it does not load libtorch.</summary>
/// <param name="Architecture">The scheme.</param>
/// <param name="Acquisition">The scanner that it was trained for, if there was one.</param>
/// <param name="Weights">The factors on that problem's gradients.</param>
internal sealed record ModelCard(Architecture Architecture, Acquisition? Acquisition, ProblemWeights? Weights)
{
    /// <summary>The fewest views, and the most noise over the mean line integral, of the random scanners.</summary>
    public const int FewestViews = 12;
    public const double MostNoise = 0.12;

    // Beyond these factors, data are far from those that a model has seen.
    private const double MagnitudeRange = 8;
    private const double NoiseRange = 3;
    private const double ViewRange = 1.5;

    /// <summary>The typical training data, for a scheme that depends on their scale.</summary>
    public DataStatistics? TrainingData { get; init; }

    public FixedSetup? Setup
    {
        get;
        init => field = value is null || (Architecture is AdaptiveDescent && Acquisition is null)
            ? value
            : throw new ArgumentException("A fixed setup needs an adaptive scheme that is not tied to one scanner.");
    }

    /// <summary>How the model was made, as text for people.</summary>
    public IReadOnlyDictionary<string, string> Provenance { get; init; } = new Dictionary<string, string>();

    /// <summary>General models of version 1 learned from positive objects alone. Any other may have seen both signs.</summary>
    public bool ExpectsPositive => Acquisition is null && Architecture.FormatVersion == 1;

    /// <summary>The card of an untrained scheme.</summary>
    public static ModelCard For(Architecture architecture, Acquisition? acquisition) => new(
        architecture, acquisition, acquisition is null || architecture.IsScaleFree ? null : ProblemWeights.For(acquisition));

    /// <summary>
    /// The problem as the scheme expects to see it. Models of version 1 keep the projector that gave their results.
    /// </summary>
    public InverseProblem Pose(Acquisition acquisition, ProjectorKind projector = ProjectorKind.Automatic) => Tomography.Problem(
        acquisition,
        Architecture.IsScaleFree ? ProblemWeights.Unscaled
        : Weights is null ? ProblemWeights.For(acquisition)
        : Fits(acquisition) ? Weights
        : ProblemWeights.For(acquisition) with { TotalVariation = Weights.TotalVariation, Smoothing = Weights.Smoothing },
        projector == ProjectorKind.Automatic && Architecture.FormatVersion == 1 ? ProjectorKind.Direct : projector,
        Setup);

    /// <summary>Whether this is the model's own scanner, up to the rounding of a file written by hand.</summary>
    public bool Fits(Acquisition acquisition)
    {
        if (Acquisition is null)
            return false;

        (double[] own, double[] other) = (Numbers(Acquisition), Numbers(acquisition));
        return own.Length == other.Length
            && own.Zip(other).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-4 * Math.Abs(pair.First));

        static double[] Numbers(Acquisition scan) =>
        [
            scan.Counts?.Photons ?? 0, scan.Counts?.Attenuation ?? 0, scan.Geometry.Divergence, scan.Geometry.Magnification,
            scan.Geometry.Detector.Count, scan.Geometry.Detector.Spacing, scan.Geometry.Detector.Center,
            scan.Geometry.Image.Rows, scan.Geometry.Image.Columns, scan.Geometry.Image.PixelSize, .. scan.Geometry.Angles,
            scan.Geometry is FanBeam { IsCurved: true } ? 1 : 0,
        ];
    }

    /// <summary>How the data differ from what the model was trained for, or null if it suits them.</summary>
    public string? Mismatch(Acquisition acquisition, DataStatistics data)
    {
        if (Setup is not null)
            return MismatchWith(Setup, acquisition);
        if (Acquisition is null)
            return MismatchWithRandomScanners(new AngularCoverage(acquisition.Geometry).Directions, data.Noise / data.Magnitude);
        if (!Fits(acquisition))
            return "it was trained for another geometry or kind of data";
        if (TrainingData is not { } seen)
            return null;
        if (data.Magnitude > seen.Magnitude * MagnitudeRange || data.Magnitude < seen.Magnitude / MagnitudeRange)
            return $"its training data had line integrals near {seen.Magnitude:G2}, and these are near {data.Magnitude:G2}";
        return data.Noise > seen.Noise * NoiseRange
            ? $"its training data had noise near {seen.Noise:G2}, and these have {data.Noise:G2}"
            : null;
    }

    private static string? MismatchWith(FixedSetup setup, Acquisition scan) =>
        !new AngularCoverage(scan.Geometry).HasWedge ? "it was trained for limited-angle scans"
        : scan.Geometry.FieldOfView / setup.Radius is < 0.5 or > 2
            ? $"it was trained for a field of view {2 * setup.Radius:G3} wide, and this is {2 * scan.Geometry.FieldOfView:G3}"
        : null;

    private static string? MismatchWithRandomScanners(int views, double noise) =>
        views < FewestViews / ViewRange
            ? $"its training scans had {FewestViews} views or more, and this has {views}"
        : noise > MostNoise * NoiseRange
            ? $"its training data had up to {100 * MostNoise:F0}% noise, and these have {100 * noise:F0}%"
        : null;
}
