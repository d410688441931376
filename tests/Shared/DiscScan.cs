namespace LearnedGradient.Testing;

/// <summary>A scan of discs in closed form, from the documented conventions and none of the code under test.</summary>
internal sealed record DiscScan(int Views, int Cells = 128, double Arc = 180)
{
    /// <summary>Lengths are fractions of the detector's half-width at the axis. No line integral is much above 1.</summary>
    public (double X, double Y, double Radius, double Value)[] Discs { get; init; } =
        [(0.05, -0.08, 0.55, 0.6), (0.3, 0.1, 0.12, 1.5), (-0.2, -0.3, 0.15, -0.5), (-0.15, 0.25, 0.06, 2)];

    public double Center { get; init; } = (Cells - 1) / 2.0;

    public double Start { get; init; }

    public bool IncludeEnd { get; init; }

    /// <summary>In cells, with a magnification of 2; null for parallel rays.</summary>
    public double? SourceToAxis { get; init; }

    /// <summary>The standard deviation of added Gaussian noise.</summary>
    public double Noise { get; init; }

    public double[] Degrees =>
        [.. Enumerable.Range(0, Views).Select(view => Start + view * Arc / (IncludeEnd ? Views - 1 : Views))];

    /// <summary>With the centre left in the middle.</summary>
    public ScanGeometry Geometry => SourceToAxis is { } distance
        ? new FanBeam(Angles.FromDegrees(Degrees), new Detector(Cells, 2), distance, 2 * distance)
        : new ParallelBeam(Angles.FromDegrees(Degrees), new Detector(Cells));

    public float[] LineIntegrals()
    {
        var random = new Random(1);
        return [.. from degrees in Degrees
                   from cell in Enumerable.Range(0, Cells)
                   let gaussian = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble())
                   select (float)(Integral(double.DegreesToRadians(degrees), cell - Center) + Noise * gaussian)];
    }

    public float[] Intensities(double openBeam) => [.. LineIntegrals().Select(value => (float)(openBeam * Math.Exp(-value)))];

    /// <summary>A fan's ray at angle γ is the parallel ray of view t - γ that passes R sin γ from the axis.</summary>
    private double Integral(double angle, double u)
    {
        double gamma = Math.Atan(u / SourceToAxis ?? 0), distance = (SourceToAxis * Math.Sin(gamma) ?? u) / (Cells / 2.0);
        (double sin, double cos) = Math.SinCos(angle - gamma);
        return Discs.Sum(disc => 2 * disc.Value *
            Math.Sqrt(Math.Max(0, Math.Pow(disc.Radius, 2) - Math.Pow(distance - disc.X * cos - disc.Y * sin, 2))));
    }
}
