namespace LearnedGradient;

/// <summary>
/// The redundancy weights of a helical scan, after Stierstorfer's weighted FBP. A ray is given a merit that falls towards the
/// detector's upper and lower edge and towards the ends of the scan. Its weight is its merit over the sum of those of all rays,
/// whole half turns apart, that run the same way through the point where it passes the axis.
/// </summary>
internal sealed class HelicalWeights
{
    // The weights are smooth across the detector, so they are worked out in this many columns and interpolated.
    private const int Knots = 33;

    // The angle at either end of the scan over which the merit rises.
    private const double EndTaperDegrees = 30;

    private readonly VectorGeometry panels;
    private readonly IReadOnlyList<AxisView> whole;

    // The whole scan's angles, in the sense in which they ascend.
    private readonly double[] angles;
    private readonly int sense;
    private readonly float[] table;

    /// <param name="panels">The views, on their <see cref="AxisPanels"/>.</param>
    /// <param name="shareAcrossAxis">From a column of the detector to its share beside the column opposite it.</param>
    /// <param name="firstColumn">The panels' column that is the detector's first.</param>
    public HelicalWeights(VectorGeometry panels, Func<double, double> shareAcrossAxis, int firstColumn)
    {
        (this.panels, whole) = (panels, panels.Orbit.OnAxis!);
        sense = Math.Sign(panels.Orbit.Angles[^1] - panels.Orbit.Angles[0]);
        angles = [.. panels.Orbit.Angles.Select(angle => sense * angle)];

        table = new float[panels.ViewCount * Knots * panels.DetectorRows];
        Compute.For(panels.ViewCount, view =>
        {
            for (int knot = 0; knot < Knots; knot++)
            {
                double column = knot * (panels.DetectorColumns - 1.0) / (Knots - 1);
                double opposite = 2 * panels.Detector.OriginColumn - column;
                Weigh(
                    view, column, (shareAcrossAxis(column - firstColumn), shareAcrossAxis(opposite - firstColumn)),
                    table.AsSpan((view * Knots + knot) * panels.DetectorRows, panels.DetectorRows));
            }
        });
    }

    /// <summary>From some detector rows to the weights of some views, as <c>[row, view, column]</c>.</summary>
    public Func<Extent, Tensor> For(Extent views, Device device)
    {
        (int rows, int columns) = (panels.DetectorRows, panels.DetectorColumns);
        Tensor knots =
            Tensors.From(table.AsSpan(views.First * Knots * rows, views.Count * Knots * rows), views.Count, Knots, rows)
            .permute(2, 0, 1).contiguous().to(device);
        Tensor places = arange(columns, ScalarType.Float32, device) * ((Knots - 1.0) / Math.Max(1, columns - 1));
        Tensor tents = (1 - (places - arange(Knots, ScalarType.Float32, device).view(-1, 1)).abs()).relu();
        return band => knots.Part(band).matmul(tents);
    }

    /// <summary>From 0 at a distance of 0 to 1 at a distance of 1, with no kink.</summary>
    private static double Rise(double distance) =>
        distance <= 0 ? 0 : distance >= 1 ? 1 : distance * distance * (3 - 2 * distance);

    /// <summary>
    /// It falls all the way from the middle. The gentler it is, the better conjugate rays add up off the axis too.
    /// </summary>
    private static double MeritOfHeight(double z, double bottom, double top) =>
        Rise(2 * Math.Min(z - bottom, top - z) / (top - bottom));

    private void Weigh(int index, double column, (double Own, double Opposite) shares, Span<float> weights)
    {
        ViewVectors view = panels.Views[index];
        double tangent = view.IsParallel
            ? 0
            : (column - panels.Detector.OriginColumn) * view.ColumnStep.Length / view.Source.Horizontal;
        (double own, double fan) = (AngleOf(view), sense * double.RadiansToDegrees(Math.Atan(tangent)));

        // A ray that meets the panel at z passes the axis at zs + (z - zs) cos²γ, and its partners have the same cos²γ.
        double stretch = tangent * tangent;
        double[] merits = new double[weights.Length], sums = new double[weights.Length];
        for (int halves = (int)Math.Floor((angles[0] - own) / 180) - 1; own + 180 * (halves - 1) <= angles[^1]; halves++)
        {
            bool isOpposite = halves % 2 != 0;
            double angle = own + 180 * halves - (isOpposite ? 2 * fan : 0);
            double merit = MeritOfAngle(angle) * (isOpposite ? shares.Opposite : shares.Own);
            (double source, double bottom, double top) = Heights(angle);
            double shift = (view.Source.Z - source) * stretch, first = panels.Detector.Point(view, 0, column).Z + shift;
            if (merit == 0 || first > top || first + weights.Length * view.RowStep.Z < bottom)
                continue;

            for (int row = 0; row < weights.Length; row++)
            {
                double value = merit * MeritOfHeight(first + row * view.RowStep.Z, bottom, top);
                sums[row] += value;
                merits[row] += halves == 0 ? value : 0;
            }
        }

        double before = AngleOf(panels.Views[Math.Max(0, index - 1)]);
        double after = AngleOf(panels.Views[Math.Min(panels.ViewCount - 1, index + 1)]);
        double step = double.DegreesToRadians(after - before) / (index == 0 || index == panels.ViewCount - 1 ? 1 : 2);
        for (int row = 0; row < weights.Length; row++)
            weights[row] = merits[row] > 0 ? (float)(step * merits[row] / sums[row]) : 0;
    }

    private double AngleOf(ViewVectors view) => sense * view.AzimuthDegrees;

    /// <summary>The scan reaches half a step beyond its first and last view.</summary>
    private double MeritOfAngle(double angle)
    {
        double halfStep = (angles[^1] - angles[0]) / (angles.Length - 1) / 2;
        return Rise((Math.Min(angle - angles[0], angles[^1] - angle) + halfStep) / EndTaperDegrees);
    }

    /// <summary>The z of the source and of the detector's edges at the axis, at an angle between two views.</summary>
    private (double Source, double Bottom, double Top) Heights(double angle)
    {
        int found = Array.BinarySearch(angles, angle), first = Math.Clamp(found >= 0 ? found : ~found - 1, 0, angles.Length - 2);
        (AxisView a, AxisView b) = (whole[first], whole[first + 1]);
        double t = angles[first + 1] > angles[first]
            ? Math.Clamp((angle - angles[first]) / (angles[first + 1] - angles[first]), 0, 1)
            : 0;
        return (double.Lerp(a.Plane.Source.Z, b.Plane.Source.Z, t), double.Lerp(a.Bottom, b.Bottom, t),
            double.Lerp(a.Top, b.Top, t));
    }
}
