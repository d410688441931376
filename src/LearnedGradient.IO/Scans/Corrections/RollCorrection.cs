namespace LearnedGradient.IO;

/// <summary>
/// Sets the axis of a stack upright, where it leans on the detector by the roll r. A point at u from the axis and v from the
/// middle row, both in cells, falls on cell <c>center + u cos r + v sin r</c> of row <c>middle + (v cos r - u sin r) /
/// aspect</c>. A volume needs no such step, as its geometry holds the roll.
/// </summary>
/// <param name="degrees">r.</param>
/// <param name="detector">The cells, with the axis as it lies in the middle row.</param>
/// <param name="rows">The rows of the whole stack.</param>
/// <param name="aspect">The distance between rows over that between cells.</param>
/// <param name="mixesRows">Whether slices share rows of the detector. Otherwise each is whole, with a centre of its own.</param>
internal sealed class RollCorrection(double degrees, Detector detector, int rows, double aspect, bool mixesRows) : CorrectionStep
{
    // No detector is mounted so askew: slices that seem so lie farther apart than cells do.
    private const double MaxRollDegrees = 10;

    // A slice that strays from its row by less than this at the detector's ends gains nothing from its neighbours.
    private const double MinRowsStrayed = 0.25;

    // Interpolating between rows lowers the noise and so the mismatch. A fifth less than that is beyond chance.
    private const double ClearlyBetter = 0.8;

    public override bool MixesRows => mixesRows;

    public override bool ChangesSample => !mixesRows;

    private double Middle => (rows - 1) / 2.0;

    /// <summary>Rows are mixed unless the sample's conjugate rays agree better without, as in a stack that was sheared.</summary>
    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Geometry is not { RollDegrees: not 0 and var degrees, Slice.Geometry: var slice } stack)
            return null;

        double aspect = stack.RowSpacing / slice.Detector.Spacing ?? 1;
        RollCorrection sheared = Correction(mixesRows: false), rotated = Correction(mixesRows: true);
        if (Math.Abs(degrees) > MaxRollDegrees
            || Math.Abs(double.SinPi(degrees / 180)) * slice.Detector.Count / 2 < MinRowsStrayed * aspect)
            return sheared;

        Func<int, Sinogram> probe = scan.Probe();
        return Mismatch(sheared) < ClearlyBetter * Mismatch(rotated) ? sheared : rotated;

        RollCorrection Correction(bool mixesRows) => new(degrees, slice.Detector, scan.Shape.Slices, aspect, mixesRows);

        double Mismatch(RollCorrection step) => RotationCenter.LeastMismatch(step.Correct(scan.Raw.SampleRow, probe).Row, slice);
    }

    public override Extent RowsFor(int row) => Extent.Around([StoredRow(row, 0), StoredRow(row, detector.Count - 1)]);

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        double v = (row - Middle) * aspect;
        if (!mixesRows)
            return (Interpolation.Stretched(input(row), v * sin / cos, 1), 0);

        Sinogram? blend = null;
        foreach (int near in RowsFor(row).Indices)
        {
            Sinogram stored = input(near);
            blend ??= new Sinogram(new float[stored.Values.Length], stored.Cells);
            float[] weights =
                [.. Enumerable.Range(0, stored.Cells).Select(
                    cell => (float)Math.Max(0, 1 - Math.Abs(StoredRow(row, cell) - near)))];
            int start = Math.Max(0, Array.FindIndex(weights, weight => weight > 0));
            Range part = start..(Array.FindLastIndex(weights, weight => weight > 0) + 1);
            for (int view = 0; view < stored.Views; view++)
                Spans.MultiplyAdd(stored.View(view)[part], weights.AsSpan(part), blend.View(view)[part], blend.View(view)[part]);
        }

        return (Interpolation.Stretched(blend!, detector.Center * (1 - cos) + v * sin, cos), 0);
    }

    /// <summary>
    /// The stored row, with its fraction, in which an upright slice crosses a cell. The stack's ends go on level.
    /// </summary>
    private double StoredRow(int row, int cell)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        double v = (row - Middle) * aspect, u = (cell - detector.Center - v * sin) / cos;
        return mixesRows ? Math.Clamp(Middle + (v * cos - u * sin) / aspect, 0, rows - 1) : row;
    }
}
