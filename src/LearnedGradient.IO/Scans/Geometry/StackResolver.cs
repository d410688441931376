namespace LearnedGradient.IO;

/// <summary>Settles the centre and the roll of slices that are reconstructed one by one.</summary>
internal static class StackResolver
{
    // The centre must move by this many cells over the stack to be worth interpolating for.
    private const double MinDrift = 0.6;

    // Beyond this the axis lies nearly along the rows.
    private const double MaxRollDegrees = 80;

    public static GeometryContents Resolve(ScanGeometry beam, CorrectionContext scan)
    {
        CheckRows(scan);
        (double center, Origin source) = Center(beam, scan);
        scan.Notes.Record("Center", $"column {center:0.##}", source);
        ScanGeometry geometry = beam.WithCenter(center);
        geometry = geometry.With(image: GridResolver.Image(geometry, scan.Sources, scan.Notes));

        // A centre from the data is that of the sample's row, and the geometry has that of the middle one.
        double rowSpacing = Require.Positive(scan.Sources.RowSpacing(beam.Detector.Spacing), "spacing of the detector rows");
        double roll = Roll(geometry, rowSpacing, scan), rows = scan.Raw.SampleRow - (scan.Shape.Slices - 1) / 2.0;
        if (scan.Sources.Center is null || scan.Options.FindsCenter)
            geometry = geometry.WithCenter(center - rows * Drift(roll, beam, rowSpacing));
        return new(new(geometry), Volume: null, StatesKind: true)
        {
            RollDegrees = roll,
            RowSpacing = rowSpacing == beam.Detector.Spacing ? null : rowSpacing,
        };
    }

    /// <summary>The cells by which the centre moves from one row to the next.</summary>
    private static double Drift(double roll, ScanGeometry beam, double rowSpacing) =>
        double.TanPi(roll / 180) * rowSpacing / beam.Detector.Spacing;

    private static void CheckRows(CorrectionContext scan)
    {
        ScanOptions options = scan.Options;
        if (options.CenterRow is not null)
        {
            throw scan.Notes.Error(
                "ScanOptions.CenterRow applies to a cone beam, and this is none.",
                "Add ScanOptions.Beam = Cone, or leave it out.");
        }

        if (scan.AreProjections && options.Beam is null && scan.Sources.SourceToAxis is not null && scan.Shape.Slices > 1)
        {
            scan.Notes.Warn(
                "Each detector row is taken as a fan of its own, which for a cone beam is right in the central row alone. " +
                "Add ScanOptions.Beam = Cone for that, or ScanOptions.Beam = Fan if they are fans.");
        }
    }

    private static Sourced<double> Center(ScanGeometry beam, CorrectionContext scan)
    {
        (GeometrySources sources, Sinogram sinogram, int[] kept) = (scan.Sources, scan.Sample, scan.KeptViews);
        if (sources.Center is { } stated && !sources.Options.FindsCenter)
            return stated;

        double middle = beam.Detector.Center;
        CenterEstimate? withoutLost = kept.Length < sinogram.Views
            ? RotationCenter.Find(sinogram.Select(kept), beam.WithViews(kept))
            : null;
        if ((withoutLost ?? RotationCenter.Find(sinogram, beam)) is var (cell, precision))
        {
            return AngleResolver.IsArcContradicted(beam, scan) ? new(Math.Round(cell, 2), AngleResolver.Contradicted)
                : Math.Abs(cell - middle) <= precision
                    ? new(middle, Origin.Estimated("the middle, which the data confirm", Math.Abs(cell - middle) + precision))
                : new(Math.Round(cell, 2), Origin.Estimated("found from the data,", precision));
        }

        // Alignment finds a small error of the centre along with the shifts.
        if (sources.Options.FindsCenter || (RotationCenter.ShouldShow(sinogram, beam) && !sources.Options.Align))
            scan.Notes.Warn(GeometryWarnings.NoCenter);
        return sources.Center ?? new(middle, Origin.Assumed + ": the middle, as the data cannot tell");
    }

    /// <summary>A roll that the data show beyond doubt; or else the stated one.</summary>
    private static double Roll(ScanGeometry geometry, double rowSpacing, CorrectionContext scan)
    {
        int rows = scan.Shape.Slices;
        Sourced<double> roll = (rows > 1 || scan.Options.RollDegrees is not null ? scan.Sources.Roll : null) ?? new(0, "");
        if (RawStack.FitsRoll(scan.Sources) && rows <= VolumeLimits.DetectorRows)
        {
            var panel = new FlatPanel(geometry.Detector.Count, rows, geometry.Detector.Spacing, rowSpacing: rowSpacing);
            bool Matters(RollEstimate found) =>
                found.IsClear && Math.Abs(Drift(found.Degrees - roll.Value, geometry, rowSpacing)) * (rows - 1) >= MinDrift;

            // Single rows show only a part of the roll of a rounded object, so the full search goes on from there.
            if (AxisCalibration.Glance(scan.Probe(), new(geometry, panel)) is { } glanced && Matters(glanced))
            {
                RotaryScan start = new(geometry, panel.With(rollDegrees: Math.Clamp(
                    glanced.Degrees, -VolumeLimits.RollDegrees, VolumeLimits.RollDegrees)));
                Func<int, Sinogram> read = RowCache.Around(scan.Probe());
                RollEstimate found =
                    AxisCalibration.Find(read, start).Roll ?? RollSearch.Find(read, start, scan.KeptViews) ?? glanced;
                roll = new(
                    Math.Round(found.Degrees, 4), Origin.Estimated("fitted to the data; ScanOptions.RollDegrees = 0 leaves it"));
            }
        }

        if (Math.Abs(roll.Value) >= MaxRollDegrees)
            throw scan.Notes.Error(
                $"A roll of {roll.Value} degrees lays the axis on its side.", "Transpose the projections first.");
        if (roll.Value != 0)
        {
            double cells = (rows - 1) * Drift(roll.Value, geometry, rowSpacing);
            scan.Notes.Record(
                "Roll", $"{roll.Value:0.####} degrees, so the center moves by {cells:0.#} pixels over the stack", roll.Source);
        }
        else if (scan.Options.RollDegrees == Estimable.Auto)
        {
            scan.Notes.Record("Roll", "none that the data show");
        }

        return roll.Value;
    }
}
