namespace LearnedGradient;

/// <summary>A rotation centre, and how far it may be from the truth, both in cells.</summary>
internal readonly record struct CenterEstimate(double Cell, double Precision);

/// <summary>Finds the cell onto which the rotation axis projects.</summary>
internal static class RotationCenter
{
    // Edges that are sampled once per cell fix the centre no better than this, however well the data agree.
    private const double BestPrecision = 0.2;

    // A vaguer estimate than this, as a fraction of the detector, is no answer.
    private const double WorstPrecision = 0.02;

    // Conjugate rays that agree less than this show no centre.
    private const double MostMismatch = 0.3;

    // Every centre is tried on a detector that has been binned to at most this many cells.
    private const int CoarseCells = 128;

    /// <summary>Whether there is an object, and an arc on which opposite rays meet.</summary>
    public static bool ShouldShow(Sinogram lineIntegrals, ScanGeometry geometry) =>
        new AngularCoverage(geometry) is { Directions: >= 3 } and ({ HasWedge: false } or { Arc: >= 0.99 * Math.PI })
        && lineIntegrals.ShowsObject();

    /// <summary>The most precise of the estimates; null if the data cannot tell.</summary>
    public static CenterEstimate? Find(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        if (!ShouldShow(lineIntegrals, geometry))
            return null;

        CenterEstimate?[] estimates =
        [
            FromConjugateRays(lineIntegrals, geometry),
            WithCalmEnds(lineIntegrals, geometry) is { } calm ? FromConjugateRays(calm, geometry) : null,
            geometry is ParallelBeam ? CenterOfMass.Fit(lineIntegrals, geometry.Angles) : null,
        ];
        return estimates.Where(estimate => estimate?.Precision <= Math.Max(1, WorstPrecision * lineIntegrals.Cells))
            .MinBy(estimate => estimate?.Precision) is { } best
            ? best with { Precision = Math.Max(best.Precision, BestPrecision) }
            : null;
    }

    /// <summary>The least mismatch of conjugate rays that any centre gives.</summary>
    public static double LeastMismatch(Sinogram lineIntegrals, ScanGeometry geometry) => Search(lineIntegrals, geometry).Mismatch;

    /// <summary>The mismatch of conjugate rays about the geometry's own centre, to the nearest half cell.</summary>
    public static double Mismatch(Sinogram lineIntegrals, ScanGeometry geometry) =>
        new ConjugateRays(lineIntegrals, geometry).Mismatch((int)Math.Round(2 * geometry.Detector.Center));

    /// <summary>The mismatch about any centre, by a parabola through those about the nearest half cells.</summary>
    public static double MismatchAbout(double cell, Sinogram lineIntegrals, ScanGeometry geometry)
    {
        (var rays, int twice) = (new ConjugateRays(lineIntegrals, geometry), (int)Math.Round(2 * cell));
        (double left, double middle, double right) = (rays.Mismatch(twice - 1), rays.Mismatch(twice), rays.Mismatch(twice + 1));
        double x = 2 * cell - twice;
        return Math.Max(0, middle + x * (right - left) / 2 + x * x * ((left + right) / 2 - middle));
    }

    /// <summary>
    /// In a half circle of parallel views only the two at each end have partners, and their noise decides. In a dense scan, a
    /// line through several views can stand in for them.
    /// </summary>
    private static Sinogram? WithCalmEnds(Sinogram sinogram, ScanGeometry geometry)
    {
        const int Views = 7;
        const double MostDegrees = 8;
        Angles angles = geometry.Angles;
        if (geometry is not ParallelBeam || angles.Count < 4 * Views || Math.Abs(angles[^1] - angles[0]) is < 170 or > 181
            || Math.Max(Math.Abs(angles[Views - 1] - angles[0]), Math.Abs(angles[^1] - angles[^Views])) > MostDegrees)
            return null;

        Sinogram calm = sinogram.Clone();
        foreach ((int first, int outermost) in new[] { (0, 0), (angles.Count - Views, angles.Count - 2) })
        {
            for (int cell = 0; cell < calm.Cells; cell++)
            {
                (double intercept, double slope) =
                    Enumerable.Range(first, Views).Select(view => (angles[view], (double)sinogram[view, cell])).ToArray().Line();
                for (int view = outermost; view < outermost + 2; view++)
                    calm[view, cell] = (float)(intercept + slope * angles[view]);
            }
        }

        return calm;
    }

    private static CenterEstimate? FromConjugateRays(Sinogram lineIntegrals, ScanGeometry geometry) =>
        Search(lineIntegrals, geometry) is { Mismatch: < MostMismatch } best ? best.Center : null;

    private static (CenterEstimate Center, double Mismatch) Search(Sinogram sinogram, ScanGeometry geometry)
    {
        // Candidates are half a cell apart, so that cells mirror onto cells: interpolating would favour centres that blur noise.
        (int first, int count) = (sinogram.Cells / 4, sinogram.Cells * 3 / 2 - 1);
        if (sinogram.Cells > CoarseCells)
        {
            const int Reach = 5;
            double coarse = 2 * Search(sinogram.Halved(), geometry).Center.Cell + 0.5;
            (first, count) = ((int)Math.Round(2 * coarse) - Reach, 2 * Reach + 1);
        }

        var rays = new ConjugateRays(sinogram, geometry);
        int best = Enumerable.Range(first, count).MinBy(rays.Mismatch);
        (double left, double least, double right) = (rays.Mismatch(best - 1), rays.Mismatch(best), rays.Mismatch(best + 1));
        if (Math.Min(left, right) < least || left + right == 2 * least)
            return (new CenterEstimate(best / 2.0, double.PositiveInfinity), least);

        // Near its minimum the mismatch is floor + curvature * (twice the error)². If all of it pulled one way, the error
        // would be sqrt(floor / curvature) / 2. The pulls of different views average out; twice their mean is the precision.
        double curvature = (left + right) / 2 - least, shift = (left - right) / (4 * curvature);
        double floor = Math.Max(0, least - curvature * shift * shift);
        return (new CenterEstimate((best + shift) / 2, Math.Sqrt(least / curvature / rays.Probes)), floor);
    }
}
