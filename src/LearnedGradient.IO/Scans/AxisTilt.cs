namespace LearnedGradient.IO;

/// <summary>
/// A rotation axis that leans on the detector by the roll r. A point at u from the axis and v from the middle slice falls on cell
/// <c>center + u cos r + v sin r</c> of slice <c>middle + v cos r - u sin r</c>.
/// </summary>
/// <param name="Degrees">r.</param>
/// <param name="Center">The axis in the middle of the stack.</param>
/// <param name="Slices">The slices of the whole stack.</param>
internal sealed record AxisTilt(double Degrees, double Center, int Slices)
{
    private const int Probes = 5;

    // The centre must move by this many cells over the stack to be worth interpolating for.
    private const double LeastDrift = 0.6;

    // No detector is mounted so askew: slices that seem so lie farther apart than cells do.
    private const double MostTurn = 10;

    /// <summary>Whether slices share rows of the detector. Otherwise each is whole, and has only a centre of its own.</summary>
    public bool MixesRows { get; init; }

    private double Middle => (Slices - 1) / 2.0;

    /// <summary>The slices from which the tilt is fitted.</summary>
    public static int[] ProbesOf(int slices) => slices < 3 ? [] : [.. Compute.Spread(Probes, slices)];

    /// <summary>The line through the centres of some slices, if they lie on one and it leans.</summary>
    public static AxisTilt? Fit(int slices, Func<int, Sinogram> read, ScanGeometry geometry)
    {
        int[] probes = ProbesOf(slices);
        var found = new CenterEstimate?[probes.Length];
        Compute.For(probes.Length, index => found[index] = RotationCenter.Find(read(probes[index]), geometry));
        (double X, double Y)[] points =
            [.. probes.Zip(found)
                .Where(probe => probe.Second is not null)
                .Select(probe => (probe.First - (slices - 1) / 2.0, probe.Second!.Value.Cell))];
        if (points.Length < 3)
            return null;

        (double center, double slope) = points.Line();
        double scatter = points.Select(point => point.Y - center - slope * point.X).Rms();
        double seen = Math.Abs(slope) * (points[^1].X - points[0].X);
        double precision = found.OfType<CenterEstimate>().Select(estimate => estimate.Precision).Median();
        return Math.Abs(slope) * (slices - 1) >= LeastDrift && seen > Math.Max(10 * scatter, precision)
            ? new AxisTilt(Math.Round(double.RadiansToDegrees(Math.Atan(slope)), 4), Math.Round(center, 2), slices)
            : null;
    }

    /// <summary>Rows are mixed unless opposite rays of the sample agree better without, as in a stack that was sheared.</summary>
    public AxisTilt Checked(int sample, Func<int, Sinogram> read, ScanGeometry geometry)
    {
        AxisTilt turned = this with { MixesRows = true };
        double rows = Math.Abs(double.SinPi(Degrees / 180)) * geometry.Detector.Count / 2;
        if (Math.Abs(Degrees) > MostTurn || rows < 0.25)
            return this;

        double Mismatch(AxisTilt tilt) =>
            RotationCenter.LeastMismatch(tilt.Upright(sample, read, geometry.Detector.Count), geometry);
        return Mismatch(this) < 0.8 * Mismatch(turned) ? this : turned;
    }

    /// <summary>The stored slices that one upright slice is made from.</summary>
    public Extent RowsOf(int slice, int cells)
    {
        (double one, double other) = (Row(slice, 0), Row(slice, cells - 1));
        return new Extent((int)Math.Min(one, other), (int)Math.Ceiling(Math.Max(one, other)) + 1);
    }

    /// <summary>A slice as an upright axis would have given it.</summary>
    public Sinogram Upright(int slice, Func<int, Sinogram> read, int cells)
    {
        (double sin, double cos) = double.SinCosPi(Degrees / 180);
        double v = slice - Middle;
        if (!MixesRows)
            return Interpolation.Stretched(read(slice), v * sin / cos, 1);

        Sinogram? blend = null;
        Extent rows = RowsOf(slice, cells);
        for (int row = rows.First; row < rows.End; row++)
        {
            Sinogram stored = read(row);
            blend ??= new Sinogram(new float[stored.Values.Length], cells);
            float[] shares =
                [.. Enumerable.Range(0, cells).Select(cell => (float)Math.Max(0, 1 - Math.Abs(Row(slice, cell) - row)))];
            Range part =
                Math.Max(0, Array.FindIndex(shares, share => share > 0))..(Array.FindLastIndex(shares, share => share > 0) + 1);
            for (int view = 0; view < stored.Views; view++)
                Spans.MultiplyAdd(stored.View(view)[part], shares.AsSpan(part), blend.View(view)[part], blend.View(view)[part]);
        }

        return Interpolation.Stretched(blend!, Center * (1 - cos) + v * sin, cos);
    }

    /// <summary>
    /// The stored slice, with its fraction, in which an upright slice crosses a cell. The stack's ends go on level.
    /// </summary>
    private double Row(int slice, int cell)
    {
        (double sin, double cos) = double.SinCosPi(Degrees / 180);
        double v = slice - Middle, u = (cell - Center - v * sin) / cos;
        return MixesRows ? Math.Clamp(Middle + v * cos - u * sin, 0, Slices - 1) : slice;
    }
}
