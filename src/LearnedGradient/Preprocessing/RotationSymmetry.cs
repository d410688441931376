namespace LearnedGradient;

/// <summary>What line integrals show of the rotation. Each answer is no unless the data clearly say yes.</summary>
internal static class RotationSymmetry
{
    // Finer cells than these add time and noise, but no evidence.
    private const int MostCells = 256;

    // A mismatch that is this many times another stands for twice the distance.
    private const double Clear = 4;

    /// <summary>Whether evenly spaced parallel views cover a full circle, so that the second half mirrors the first.</summary>
    public static bool IsFullCircle(Sinogram sinogram)
    {
        // With fewer views, neighbours differ so much that half a circle can pass for a whole one.
        const int LeastViews = 24;
        if (sinogram.Views < LeastViews || !sinogram.ShowsObject())
            return false;

        sinogram = sinogram.Binned(MostCells);
        var circle = new ParallelBeam(
            Angles.Even(sinogram.Views, 0, 360.0 / sinogram.Views), new Detector(sinogram.Cells), new ImageGrid(1, 1));
        Sinogram smooth = sinogram.Smoothed();
        double mirrored = RotationCenter.LeastMismatch(sinogram, circle);
        double tenDegreesOn = MismatchAtLag(smooth, Math.Max(1, sinogram.Views / 36));

        // A half circle of a square repeats half way too, but needs no mirror for it. The small term outweighs rounding.
        double unmirrored = MismatchAtLag(smooth, sinogram.Views / 2);
        return mirrored < tenDegreesOn && 2 * mirrored + 0.02 * tenDegreesOn < unmirrored;
    }

    /// <summary>Whether the last view repeats the first, and does not lie a step short of it.</summary>
    /// <param name="sinogram">Evenly spaced views.</param>
    /// <param name="mirrorAbout">For half a circle, the centre about which the repeat is mirrored.</param>
    /// <param name="mostOfStep">The largest mismatch of a repeat, as a share of that of neighbouring views.</param>
    public static bool EndRepeatsStart(Sinogram sinogram, double? mirrorAbout, double mostOfStep = 0.6)
    {
        if (sinogram.Views < 4 || !sinogram.ShowsObject())
            return false;

        Sinogram smooth = sinogram.Smoothed();
        int last = smooth.Views - 1;
        (double firstStep, double lastStep) = (Mismatch(0, 1, null), Mismatch(last - 1, last, null));

        // A repeat is less than a step from the first view, and one from the second: two would mismatch four times as much.
        return Mismatch(0, last, mirrorAbout) < mostOfStep * Math.Min(firstStep, lastStep) &&
            Mismatch(1, last, mirrorAbout) < 2 * firstStep;

        double Mismatch(int view, int other, double? center) => MismatchOfViews(smooth, view, other, center);
    }

    /// <summary>The same about the best centre within a cell of a guess. That absorbs much of a step, so it asks more.</summary>
    public static bool EndMirrorsStartNear(Sinogram sinogram, double guess)
    {
        Sinogram ends = sinogram.Select([0, sinogram.Views - 1]).Smoothed();
        double best = Enumerable.Range(-20, 41).Select(step => guess + step / 20.0)
            .MinBy(center => MismatchOfViews(ends, 0, 1, center));
        return EndRepeatsStart(sinogram, best, mostOfStep: 0.35);
    }

    /// <summary>Whether a fan's conjugate rays agree better if it turns the other way. Parallel rays cannot tell.</summary>
    public static bool IsReversed(Sinogram sinogram, FanBeam fan)
    {
        // In a sparser scan, the error of interpolating between views outweighs the evidence.
        const int LeastViews = 24;
        const double Clearly = 0.7, Negligible = 1e-5;
        var coverage = new AngularCoverage(fan);
        if (coverage.Directions < LeastViews || coverage.Arc < Math.PI || !sinogram.ShowsObject())
            return false;

        ScanGeometry reversed = fan.With(Angles.FromDegrees(fan.Angles.Select(angle => -angle)));
        Sinogram binned = sinogram.Binned(MostCells);
        return RotationCenter.LeastMismatch(binned, reversed) + Negligible < Clearly * RotationCenter.LeastMismatch(binned, fan);
    }

    /// <summary>Whether the rays of a full circle pair up clearly better as those of some fan than as parallel ones.</summary>
    public static bool IsFan(Sinogram sinogram, Angles circle)
    {
        const int LeastViews = 24, FewCells = 64;
        const double Clearly = 0.6, Negligible = 2e-5;
        if (sinogram.Views < LeastViews || !sinogram.ShowsObject())
            return false;

        // With the source this many widths of the field away, on either side for the two directions of turning.
        double[] distances = [1, 1.5, 2.5, 4, 8];
        sinogram = sinogram.Binned(FewCells);
        (Detector detector, ImageGrid unused) = (new Detector(sinogram.Cells), new ImageGrid(1, 1));
        (int center, double parallel) =
            BestCenter(new ParallelBeam(circle, detector, unused), sinogram.Cells / 2, sinogram.Cells);
        double fan = (
            from angles in new[] { circle, Angles.FromDegrees(circle.Select(angle => -angle)) }
            from distance in distances
            let source = distance * sinogram.Cells
            select BestCenter(new FanBeam(angles, detector, source, source, unused), center - 2, 5).Mismatch).Min();
        return fan + Negligible < Clearly * parallel
            && fan < MismatchAtLag(sinogram.Smoothed(), Math.Max(1, sinogram.Views / 36));

        (int TwiceCenter, double Mismatch) BestCenter(ScanGeometry geometry, int first, int count)
        {
            var rays = new ConjugateRays(sinogram, geometry);
            return Enumerable.Range(first, count).Select(twice => (twice, rays.Mismatch(twice))).MinBy(trial => trial.Item2);
        }
    }

    /// <summary>Whether the last view leads back to the first, as on a full circle of any beam.</summary>
    public static bool Closes(Sinogram sinogram) => Ends(sinogram) is var (gap, near) && gap < near;

    /// <summary>Whether the last view is clearly too far from the first for a full circle.</summary>
    public static bool IsOpen(Sinogram sinogram) =>
        sinogram.Views >= 24 && sinogram.ShowsObject() && Ends(sinogram) is var (gap, near) && gap > Clear * near;

    /// <summary>
    /// Whether the views close, and no centre lets the last mirror the first as in half a circle. So does a fan's full circle,
    /// whose second half is no mirror of its first.
    /// </summary>
    public static bool ClosesUnmirrored(Sinogram sinogram)
    {
        if (sinogram.Views < 24 || !sinogram.ShowsObject() || (Ends(sinogram) is var (gap, near) && gap >= near))
            return false;

        // Centres a quarter of a cell apart, over the middle half of the detector.
        Sinogram ends = sinogram.Select([0, sinogram.Views - 1]).Binned(MostCells / 2).Smoothed();
        double mirrored = Enumerable.Range(0, 2 * ends.Cells).Select(step => ends.Cells * 0.25 + step / 4.0)
            .Min(center => MismatchOfViews(ends, 0, 1, center));
        return mirrored > Math.Max(near, Clear * gap);
    }

    /// <summary>
    /// By how many steps the object would have to turn on from the last view to the first, and two standard errors of that. Null
    /// unless the views close. Differences are projected onto the motion that views farther out show, so noise does not bias it.
    /// </summary>
    public static (double Steps, double Error)? StepsBetweenEnds(Sinogram sinogram)
    {
        if (sinogram.Views < 24 || !sinogram.ShowsObject() || !Closes(sinogram))
            return null;

        // About a degree on either side, within which the motion is steady.
        int reach = Math.Max(1, sinogram.Views / 360), last = sinogram.Views - 1;
        Sinogram views = sinogram.Select([0, reach, reach + 1, last - reach - 1, last - reach, last]).Binned(MostCells);
        float[] motion = Difference(2, 3), gap = Difference(0, 5);
        double step = (Spans.Dot<float>(Difference(1, 0), motion) + Spans.Dot<float>(Difference(5, 4), motion)) / (2 * reach);
        double along = Spans.Dot<float>(gap, motion), length = Spans.Norm<float>(motion);
        double noise = Math.Sqrt(Math.Max(0, Spans.SumOfSquares<float>(gap) - Math.Pow(along / length, 2)) / gap.Length);
        return step > 0 ? (along / step, 2 * noise * length / step) : (0, double.PositiveInfinity);

        float[] Difference(int view, int other)
        {
            float[] difference = new float[views.Cells];
            Spans.Subtract(views.View(view), views.View(other), difference);
            return difference;
        }
    }

    /// <summary>
    /// The mismatch of the last view and the first; and that of views which are near: 5 degrees apart, or a step and a half.
    /// </summary>
    private static (double Gap, double Near) Ends(Sinogram sinogram)
    {
        // So many pairs of views give their usual mismatch to within a fifth.
        const int Pairs = 32;
        int lag = Math.Max(1, sinogram.Views / 72);
        double Mismatch(IEnumerable<int> firsts, int by) => MismatchAtLag(
            sinogram.Select([.. firsts, .. firsts.Select(view => view + by)]).Binned(MostCells / 2).Smoothed(), firsts.Count());
        int[] some = [.. Compute.Spread(Pairs, sinogram.Views - lag)];
        return (Mismatch([0], sinogram.Views - 1), Math.Max(3 * Mismatch(some, 1), Mismatch(some, lag)));
    }

    private static double MismatchOfViews(Sinogram sinogram, int view, int other, double? mirrorAbout)
    {
        var meter = new MismatchMeter();
        for (int cell = 0; cell < sinogram.Cells; cell++)
        {
            double at = mirrorAbout is { } axis ? 2 * axis - cell : cell;
            if (at >= 0 && at < sinogram.Cells - 1)
                meter.Add(sinogram[view, cell], double.Lerp(sinogram[other, (int)at], sinogram[other, (int)at + 1], at % 1));
        }

        return meter.Mismatch;
    }

    private static double MismatchAtLag(Sinogram sinogram, int lag)
    {
        var meter = new MismatchMeter();
        for (int i = lag * sinogram.Cells; i < sinogram.Values.Length; i++)
            meter.Add(sinogram.Values[i], sinogram.Values[i - lag * sinogram.Cells]);
        return meter.Mismatch;
    }
}
