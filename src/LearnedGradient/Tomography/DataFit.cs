namespace LearnedGradient;

/// <summary>What would explain most of a residual.</summary>
internal enum MisfitCause
{
    Geometry,
    Center,
    Shifts,
    Stripes,
    Drift,
    Hardening,
}

/// <summary>How well an image explains its data.</summary>
/// <param name="Ratio">The residual's size over the noise's: about 1 or less for a good fit.</param>
/// <param name="Cause">The likeliest cause of a bad one.</param>
internal sealed record DataFit(double Ratio, MisfitCause Cause)
{
    /// <summary>Pixels and a network leave this much of the mean line integral unexplained, even in perfect data.</summary>
    public const double UsualModelError = 0.005;

    private const double MostRatio = 2, MostSharing = 2.5;

    // Runs of cells are compared, at which a method's smoothing and the sharing of noise between cells matter less.
    private const int RunsInView = 128, LeastRun = 2;

    public bool IsBad => Ratio > MostRatio;

    /// <summary>From line integrals <c>[1, view, cell]</c>. Null for a blank or tiny slice.</summary>
    public static DataFit? Of(Tensor measured, Tensor predicted, double modelError = UsualModelError)
    {
        using DisposeScope scope = NewDisposeScope();
        int cells = (int)measured.size(-1), run = Math.Max(LeastRun, cells / RunsInView);
        var data = new Sinogram(measured.ToFloats(), cells);
        if (!data.ShowsObject())
            return null;

        // Noise that many cells share shows only in longer runs, and in the air, where the object's detail does not add to it.
        double noise = NoiseSpectrum.InObject(data.Values, cells, run);
        noise = Math.Clamp(NoiseSpectrum.InAir(data.Values, cells, 2 * run), noise, MostSharing * noise) / Math.Sqrt(run);
        Tensor p = nn.functional.avg_pool1d(predicted, run, run)[0].@double();
        Tensor residual = nn.functional.avg_pool1d(measured, run, run)[0] - p;
        double allowed = double.Hypot(noise, modelError * (p.square().sum() / p.abs().sum().clamp_min(1e-300)).item<double>());
        return new DataFit(Math.Sqrt(Power(residual)) / allowed, Likeliest(residual, p));
    }

    private static double Power(Tensor values) => values.square().mean().item<double>();

    /// <summary>Fits each fault's own pattern to the residual, and takes the one that removes the most.</summary>
    private static MisfitCause Likeliest(Tensor residual, Tensor predicted)
    {
        Tensor slope = (predicted.roll(-1, 1) - predicted.roll(1, 1)) / 2;
        Tensor weights = slope.square().sum(1, keepdim: true) + 1e-300;
        Tensor shifts = (residual * slope).sum(1, keepdim: true) / weights;
        Tensor still = residual.mean([0], keepdim: true), stripes = still - GaussianBlur.BlurRows(still, 2);
        Tensor bend = predicted * (predicted - predicted.pow(3).sum() / (predicted.square().sum() + 1e-300));

        // A wrong centre moves neighbouring views alike, and a shaking stage does not.
        bool isSteady = Power(shifts.diff(1, 0)) < Power(shifts) / 2;

        // Views of unequal mass come from the beam if the air shows them too, and otherwise from hardening or scatter.
        Tensor masses = residual.mean([1]);
        Tensor ends = (residual + predicted)
            .index_select(1, tensor(new[] { 0, residual.size(1) - 1 }, device: residual.device)).mean([1]);
        bool isInAir = Power(ends - ends.mean() - masses) < Power(masses);
        (MisfitCause Cause, double Removed)[] fits =
        [
            (MisfitCause.Geometry, 0.15 * Power(residual)),
            (isSteady ? MisfitCause.Center : MisfitCause.Shifts, Power(shifts * slope)),
            (MisfitCause.Stripes, 2 * Power(stripes)),
            (isInAir ? MisfitCause.Drift : MisfitCause.Hardening, Power(masses)),
            (MisfitCause.Hardening, 2 * Math.Pow((residual * bend).mean().item<double>(), 2) / (Power(bend) + 1e-300)),
        ];
        return fits.MaxBy(fit => fit.Removed).Cause;
    }
}
