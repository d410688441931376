namespace LearnedGradient;

/// <summary>
/// Finds each view's shift along the axis. Turning moves no matter along the axis, so the sums of a projection's rows make the
/// same profile in every parallel view. A cone magnifies it, and a rolled detector shifts it, by terms in cos t and sin t.
/// </summary>
internal static class AxialShifts
{
    private const int MinRows = 8, Rounds = 8;

    // The coarsest profile has about so many rows, and reaches shifts of about one of them.
    private const int CoarsestRows = 12;

    // Shifts count if their RMS is so many times their error, and above this many rows, which no image shows.
    private const double Sigmas = 3, Negligible = 0.05;

    /// <summary>By how many rows each view lies towards higher ones; null if the profiles show no shifts.</summary>
    /// <param name="profiles">The sum of each detector row in each view, as <c>[view, row]</c>.</param>
    /// <param name="degrees">The angle of each view.</param>
    /// <param name="variesWithAngle">
    /// Whether the profile has terms in cos t and sin t. Shifts of that form are then taken as zero.
    /// </param>
    public static double[]? Find(Sinogram profiles, Angles degrees, bool variesWithAngle)
    {
        if (profiles.Cells < MinRows)
            return null;

        float[][] basis = Basis(degrees, variesWithAngle);
        (float[] shifts, double[] errors) = (new float[profiles.Views], new double[profiles.Views]);
        for (int bin = Math.Max(1, profiles.Cells / CoarsestRows); bin >= 1; bin /= 2)
        {
            Sinogram coarse = profiles.Averaged(bin).Smoothed();
            for (int round = 0; round < Rounds; round++)
            {
                Sinogram moved = coarse.Clone();
                Interpolation.Unshift(moved, view => shifts[view] / bin);
                Sinogram byRow = moved.Transposed(), usual = Sinogram.Of(byRow.Views, byRow.Cells, (_, _) => 0);
                for (int row = 0; row < byRow.Views; row++)
                    AddFit(byRow.View(row), basis, 1, usual.View(row));
                for (int view = 0; view < moved.Views; view++)
                {
                    (double step, errors[view]) = Match(moved, usual, view, shifts[view] / bin);
                    shifts[view] += (float)step * bin;
                }

                AddFit([.. shifts], basis, -1, shifts);
            }
        }

        double[] found = [.. shifts.Select(shift => (double)shift)];
        return found.Rms() > Math.Max(Negligible, Sigmas * errors.Median()) ? found : null;
    }

    /// <summary>Gauss and Newton's step for one view, beside an offset for the beam's drift; and its standard error.</summary>
    private static (double Step, double Error) Match(Sinogram moved, Sinogram usual, int view, double shift)
    {
        // Smoothing spreads the noise over about this many rows, which then count as one.
        const double Correlated = 3.7;
        int margin = 1 + (int)Math.Ceiling(Math.Abs(shift));
        (double X, double Y)[] points = [.. Enumerable.Range(margin, Math.Max(0, moved.Cells - 2 * margin)).Select(row =>
            ((usual[row + 1, view] - usual[row - 1, view]) / 2.0, (double)usual[row, view] - moved[view, row]))];
        if (points.Length < MinRows / 2)
            return (0, double.PositiveInfinity);

        ((double offset, double step), double mean) = (points.Line(), points.Average(point => point.X));
        double rest = points.Select(point => point.Y - offset - step * point.X).Rms();
        double slope = points.Select(point => point.X - mean).Rms();
        double error = slope > 0 ? rest / slope * Math.Sqrt(Correlated / points.Length) : double.PositiveInfinity;
        return (Math.Clamp(step, -1, 1), error);
    }

    /// <summary>Adds a multiple of the least-squares fit of some values by the basis.</summary>
    private static void AddFit(ReadOnlySpan<float> values, float[][] basis, float factor, Span<float> sum)
    {
        foreach (float[] term in basis)
            Spans.MultiplyAdd(term, factor * Spans.Dot<float>(values, term), sum, sum);
    }

    /// <summary>The constant and perhaps the sinusoids, orthonormal over the views.</summary>
    private static float[][] Basis(Angles degrees, bool hasSinusoids)
    {
        Func<double, double>[] shapes = hasSinusoids ? [_ => 1, double.CosPi, double.SinPi] : [_ => 1];
        List<float[]> basis = [];
        foreach (Func<double, double> shape in shapes)
        {
            float[] term = [.. degrees.Select(angle => (float)shape(angle / 180))];
            AddFit([.. term], [.. basis], -1, term);
            if (Spans.Norm<float>(term) is > 1e-3f and var norm)
                basis.Add([.. term.Select(value => value / norm)]);
        }

        return [.. basis];
    }
}
