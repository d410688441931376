namespace LearnedGradient;

/// <summary>
/// In parallel views of a whole object, the centre of mass follows <c>center + x cos t + y sin t</c>. This needs no two views
/// to face each other, so it serves sparse half circles.
/// </summary>
internal static class CenterOfMass
{
    /// <summary>The least-squares fit; null if the object leaves the detector, or the views are too few to check it.</summary>
    public static CenterEstimate? Fit(Sinogram lineIntegrals, Angles angles)
    {
        const int Unknowns = 3;
        const double StandardErrors = 3;
        if (angles.Count < 2 * Unknowns || Track(lineIntegrals) is not { } track)
            return null;

        // What is left of the constant and of the track, once every sinusoid is taken out, differs by the factor sought.
        double[] cosine = [.. angles.Select(degrees => double.CosPi(degrees / 180))];
        double[] sine = Without([.. angles.Select(degrees => double.SinPi(degrees / 180))], cosine);
        double[] constant = Without(Without([.. angles.Select(_ => 1.0)], cosine), sine);
        double[] rest = Without(Without(track, cosine), sine);
        double[] residual = Without(rest, constant);

        // Residuals that drift, as beam hardening makes them, do not average out: n of them count as n (1 - ρ) / (1 + ρ).
        double squares = Dot(residual, residual), lagged = Math.Max(0, Dot(residual[1..], residual[..^1]));
        double inflation = squares > 0 ? Math.Min((squares + lagged) / (squares - lagged), angles.Count) : 1;
        double variance = inflation * squares / (angles.Count - Unknowns) / Dot(constant, constant);
        return new CenterEstimate(Dot(rest, constant) / Dot(constant, constant), StandardErrors * Math.Sqrt(variance));
    }

    /// <summary>The centre of mass of each view, in cells; null if the object leaves the detector.</summary>
    public static double[]? Track(Sinogram sinogram)
    {
        // The level of the air is taken out, since it would pull towards the middle.
        const double MostAtEnds = 0.05;
        float[] mean = sinogram.MeanView();
        double[] ends = SinogramAppearance.EndReadings(mean);
        double air = ends.Average();
        if (ends.Max(Math.Abs) > MostAtEnds * mean.Max())
            return null;

        double[] track = new double[sinogram.Views];
        for (int view = 0; view < sinogram.Views; view++)
        {
            double mass = 0, moment = 0;
            for (int cell = 0; cell < sinogram.Cells; cell++)
            {
                mass += sinogram[view, cell] - air;
                moment += (sinogram[view, cell] - air) * cell;
            }

            if (mass <= 0)
                return null;
            track[view] = moment / mass;
        }

        return track;
    }

    private static double[] Without(double[] vector, double[] direction)
    {
        double share = Dot(vector, direction) / Dot(direction, direction);
        return [.. vector.Zip(direction, (value, part) => value - share * part)];
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();
}
