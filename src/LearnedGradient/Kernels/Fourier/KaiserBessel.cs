namespace LearnedGradient.Kernels;

/// <summary>Interpolation weights made from Kaiser and Bessel's window, tabulated for each fraction of a sample.</summary>
internal static class KaiserBessel
{
    /// <summary>The bits of a position's fraction that choose a row of a table.</summary>
    public const int PhaseBits = 10;

    public const int Phases = 1 << PhaseBits;

    public const int GriddingTaps = 4, SincTaps = 8;

    /// <summary>How much finer than the image needs its spectrum is sampled. Ghosts of the image then stay near 0.1%.</summary>
    public const double Oversampling = 1.5;

    // The shape that puts the first ghost just beyond the main lobe (Beatty, Nishimura and Pauly, 2005).
    private static readonly double GriddingShape =
        Math.PI * Math.Sqrt(Math.Pow(GriddingTaps * (1 - 0.5 / Oversampling), 2) - 0.8);

    /// <summary>The window itself, as <c>[phase][tap]</c>. <see cref="Apodization"/> is what it does to the image.</summary>
    public static float[] Gridding { get; } =
        [.. Enumerable.Range(0, Phases).SelectMany(phase => Distances(phase, GriddingTaps))
            .Select(x => (float)Window(2 * x / GriddingTaps, GriddingShape))];

    /// <summary>A windowed sinc, as <c>[phase][tap]</c>: flat to a third of a cycle per sample, exact for constants.</summary>
    public static float[] Sinc { get; } = [.. Enumerable.Range(0, Phases).SelectMany(SincWeights)];

    /// <summary>The Fourier transform of <see cref="Gridding"/>, at up to a third of a cycle per sample.</summary>
    public static double Apodization(double frequency)
    {
        double root = Math.Sqrt(GriddingShape * GriddingShape - Math.Pow(Math.PI * GriddingTaps * frequency, 2));
        return GriddingTaps * Math.Sinh(root) / root / BesselI0(GriddingShape);
    }

    private static IEnumerable<float> SincWeights(int phase)
    {
        const double Shape = 5;
        double[] weights = [.. Distances(phase, SincTaps)
            .Select(x => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x) * Window(2 * x / SincTaps, Shape))];
        double sum = weights.Sum();
        return weights.Select(weight => (float)(weight / sum));
    }

    /// <summary>From a position to its taps, of which half lie at or before it.</summary>
    private static IEnumerable<double> Distances(int phase, int taps) =>
        Enumerable.Range(1 - taps / 2, taps).Select(tap => tap - (double)phase / Phases);

    private static double Window(double x, double shape) => BesselI0(shape * Math.Sqrt(1 - x * x)) / BesselI0(shape);

    private static double BesselI0(double x)
    {
        double sum = 1, term = 1;
        for (int k = 1; term > 1e-12 * sum; k++)
            sum += term *= x * x / (4 * k * k);
        return sum;
    }
}
