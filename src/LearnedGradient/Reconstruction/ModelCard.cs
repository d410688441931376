namespace LearnedGradient;

/// <summary>All that a model file says apart from the weights. Reading it does not load libtorch.</summary>
/// <param name="Architecture">The scheme.</param>
/// <param name="Acquisition">The scanner that it was trained for, if there was one.</param>
/// <param name="Weights">The factors on that problem's gradients.</param>
internal sealed record ModelCard(Architecture Architecture, Acquisition? Acquisition, ProblemWeights? Weights)
{
    // Beyond these factors, data are far from those that a model has seen.
    private const double LevelRange = 8;
    private const double NoiseRange = 3;
    private const double ViewRange = 1.5;

    /// <summary>The typical training data, for a scheme that depends on their scale.</summary>
    public DataStatistics? TrainingData { get; init; }

    /// <summary>How the model was made, as text for people.</summary>
    public IReadOnlyDictionary<string, string> Provenance { get; init; } = new Dictionary<string, string>();

    /// <summary>The problem as the scheme expects to see it.</summary>
    public InverseProblem Pose(Acquisition acquisition) => Tomography.Problem(
        acquisition,
        Architecture is MultiscaleDescent ? ProblemWeights.Unscaled
        : Weights is null ? ProblemWeights.For(acquisition)
        : Fits(acquisition) ? Weights
        : ProblemWeights.For(acquisition) with { TotalVariation = Weights.TotalVariation, Smoothing = Weights.Smoothing });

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
        ];
    }

    /// <summary>How the data differ from what the model was trained for, or null if it suits them.</summary>
    public string? Mismatch(Acquisition acquisition, DataStatistics data)
    {
        if (Acquisition is null)
            return MismatchWithRandomScanners(new AngularCoverage(acquisition.Geometry).Directions, data.Noise / data.Level);
        if (!Fits(acquisition))
            return "it was trained for another geometry or kind of data";
        if (TrainingData is not { } seen)
            return null;
        if (data.Level > seen.Level * LevelRange || data.Level < seen.Level / LevelRange)
            return $"its training data had line integrals near {seen.Level:G2}, and these are near {data.Level:G2}";
        return data.Noise > seen.Noise * NoiseRange
            ? $"its training data had noise near {seen.Noise:G2}, and these have {data.Noise:G2}"
            : null;
    }

    private static string? MismatchWithRandomScanners(int views, double noise) =>
        views < RandomScanner.FewestViews / ViewRange
            ? $"its training scans had {RandomScanner.FewestViews} views or more, and this has {views}"
        : noise > RandomScanner.MostNoise * NoiseRange
            ? $"its training data had up to {100 * RandomScanner.MostNoise:F0}% noise, and these have {100 * noise:F0}%"
        : null;
}

/// <summary>The size of some sinograms, as line integrals.</summary>
/// <param name="Level">The mean absolute value.</param>
/// <param name="Noise">The estimated sigma.</param>
internal sealed record DataStatistics(double Level, double Noise)
{
    public static DataStatistics Of(Acquisition acquisition, Tensor batch)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor integrals = acquisition.LineIntegrals(batch);
        return new(integrals.abs().mean().item<float>(), NoiseEstimate.Sigma(integrals).mean().item<float>());
    }
}
