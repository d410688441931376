namespace LearnedGradient;

/// <summary>How much a misfit is likely to spoil the image.</summary>
internal enum FitGrade
{
    /// <summary>Nothing shows beyond noise and pixels.</summary>
    Good,

    /// <summary>As much as sound scans of real scanners show.</summary>
    Fair,

    /// <summary>Artifacts are likely, but shapes are in their places.</summary>
    Poor,

    /// <summary>The image is wrong.</summary>
    Bad,
}

/// <summary>How well an image explains its data: a method's image, or the best that there is of a sample.</summary>
/// <param name="Effect">The likely error of the image, as a fraction of its contrast.</param>
internal sealed record DataFit(double Effect)
{
    /// <summary>Pixels and a network leave this much of the mean line integral unexplained, even in perfect data.</summary>
    public const double UsualModelError = 0.005;

    /// <summary>
    /// Where the grades begin. Simulations leave up to 1.5% and sound measured scans up to 4.5%. In a full turn, a centre that is
    /// off by one of a hundred columns leaves 14%.
    /// </summary>
    public const double Fair = 0.02, Poor = 0.05, Bad = 0.12;

    // A method may leave twice the noise, as the estimate of that is rough.
    private const double MaxRatio = 2;

    // Runs of cells are compared, at which a method's smoothing and the sharing of noise between cells matter less.
    private const int RunsInView = 128, MinRun = 2;

    /// <summary>Of a method's image: the residual's size over the noise's, which is about 1 or less for a good fit.</summary>
    public double Ratio { get; init; }

    /// <summary>The cause, if one's remedy was seen to work.</summary>
    public Diagnosis? Diagnosis { get; init; }

    public FitGrade Grade => Effect switch
    {
        >= Bad when Diagnosis is not { OnlyShades: true } => FitGrade.Bad,
        >= Poor => FitGrade.Poor,
        _ => Effect >= Fair || Ratio > MaxRatio ? FitGrade.Fair : FitGrade.Good,
    };

    /// <summary>
    /// Whether there is something to warn of: likely artifacts, or a lesser fault of known cause. All real scans have faint
    /// rings.
    /// </summary>
    public bool IsAlarming =>
        Grade >= FitGrade.Poor || (Grade == FitGrade.Fair && Diagnosis is { Cause: not MisfitCause.Stripes });

    /// <summary>
    /// Of a method's image, from the line integrals of one detector row, which are predicted for all views or for some. Null for
    /// a blank or tiny slice.
    /// </summary>
    public static DataFit? Of(Sinogram measured, Sinogram predicted, double modelError, int[]? views = null)
    {
        if (!measured.ShowsObject())
            return null;

        int run = Math.Max(MinRun, measured.Cells / RunsInView);
        double noise = NoiseSpectrum.WithShared(measured.Values, measured.Cells, run) / Math.Sqrt(run);

        // In units of the peak, so that no power overflows.
        float[] data = (views is null ? measured : measured.Select(views)).Averaged(run).Values;
        float[] model = predicted.Averaged(run).Values;
        float unit = Math.Abs(Spans.MaxMagnitude<float>(data));
        float[] residual = [.. data.Zip(model, (value, fitted) => (value - fitted) / unit)];
        Spans.Divide(data, unit, data);
        Spans.Divide(model, unit, model);
        noise /= unit;

        double typical = Spans.SumOfSquares<float>(model) / Math.Max(1e-30, Spans.SumOfMagnitudes<float>(model));
        double ratio =
            Math.Sqrt(Spans.SumOfSquares<float>(residual) / residual.Length) / double.Hypot(noise, modelError * typical);
        var norm = RampNorm.For(measured.Cells / run);
        double excess = ratio > MaxRatio ? Math.Max(0, norm.Power(residual) - noise * noise * norm.NoiseGain) : 0;
        return new(Math.Sqrt(excess / norm.Power(data))) { Ratio = ratio };
    }
}
