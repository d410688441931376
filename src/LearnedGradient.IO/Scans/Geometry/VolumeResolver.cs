using System.Globalization;

namespace LearnedGradient.IO;

/// <summary>
/// Puts the scan of a volume together. The user's options and geometry file are obeyed. A scanner's own file is not, where the
/// data show another direction, centre or roll: vendors differ in their signs, and say little of them.
/// </summary>
internal static class VolumeResolver
{
    public static GeometryContents FromVectors(VectorGeometry vectors, CorrectionContext scan)
    {
        (GeometrySources sources, ScanNotes notes) = (scan.Sources, scan.Notes);
        CheckRows(scan);
        if (scan.Options.RotaryOption is { } option)
            throw notes.Error($"The views are vectors {sources.Vectors!.Source}, so {option} has no effect.", "Leave it out.");

        notes.Record("Views", vectors.DescribeViews(), sources.Vectors!.Source);
        ImageGrid image = GridResolver.Image(vectors.Orbit.SliceScan(vectors.Volume.Slice), sources, notes);
        return GeometryContents.Of(
            VectorInput.Checked(vectors.WithVolume(GridResolver.Volume(vectors.Orbit, image, sources, notes))));
    }

    public static GeometryContents FromAngles(ScanGeometry beam, CorrectionContext scan)
    {
        (GeometrySources sources, ScanOptions options, ScanNotes notes) = (scan.Sources, scan.Options, scan.Notes);
        CheckRows(scan);
        RotaryScan stated = Stated(beam, scan);
        bool isDirectionBound =
            options.Reverse || options.AnglesPath is not null || sources.Whole is not null || beam is ParallelBeam;
        bool isCenterBound = !options.FindsCenter && (options.Center is not null || sources.Whole is not null);
        bool isRollBound = options.RollDegrees is { } given ? given.Value is not null : sources.Whole?.Value.Volume is not null;
        AxisCalibration found = isDirectionBound && isCenterBound && isRollBound
            ? new(null, null, null)
            : Calibrate(stated, scan);

        // Under a wrong arc, the wrong direction often fits better. The centre is at least nearer than the middle is.
        bool isContradicted = stated.IsCircular && AngleResolver.IsArcContradicted(beam, scan);
        if (isContradicted)
            found = found with { Direction = null, Roll = null };
        else if (found is { Roll: null, Center: not null } && !isRollBound && stated.IsCircular)
            found = WithRollOfVolume(found, stated, isDirectionBound, scan);

        Angles angles = Direction(beam.Angles, isDirectionBound, found.Direction, notes);
        double center = Choose(
            "Center", "column {0:0.##}", sources.Center, stated.Panel.Center, isCenterBound,
            found.Center?.Cell, found.Center?.Precision);
        double roll =
            Choose("Roll", "{0:0.###} degrees", sources.Roll, 0, isRollBound, found.Roll?.Degrees, found.Roll?.Precision);
        if (!isCenterBound && found.Center is null && (options.FindsCenter || RotationCenter.ShouldShow(scan.Sample, beam)))
            notes.Warn(GeometryWarnings.NoCenter);

        ScanGeometry slice = beam.With(angles).WithCenter(center);
        slice = slice.With(image: GridResolver.Image(slice, sources, notes));
        VectorGeometry rays =
            (stated with { Slice = slice, Panel = stated.Panel.With(center, rollDegrees: roll) }).ToVectors(new(1, 1, 1));
        return GeometryContents.Of(
            VectorInput.Checked(rays.WithVolume(GridResolver.Volume(rays.Orbit, slice.Image, sources, notes))));

        // What is stated or usual stands, unless it is not binding and the data show it to be wrong.
        double Choose(
            string topic, string format, Sourced<double>? stated, double usual, bool isBound, double? shown, double? precision)
        {
            string Show(double number) => string.Format(CultureInfo.InvariantCulture, format, number);
            Sourced<double> chosen = stated ?? new(usual, Origin.Assumed);
            string overruled = stated is null ? "" : $"; not {Show(chosen.Value)} {chosen.Source}";
            chosen = isBound ? chosen
                : shown is not { } value ? chosen with { Source = chosen.Source + "; the data cannot tell" }
                : isContradicted ? new(Math.Round(value, 2), AngleResolver.Contradicted)
                : Math.Abs(value - chosen.Value) <= precision
                    ? new(chosen.Value, Origin.Estimated(
                        $"{chosen.Source}, which the data confirm", Math.Abs(value - chosen.Value) + precision!.Value))
                : new(Math.Round(value, 2), Origin.Estimated("found from the data,", precision!.Value, overruled));
            notes.Record(topic, Show(chosen.Value), chosen.Source);
            return chosen.Value;
        }
    }

    private static void CheckRows(CorrectionContext scan)
    {
        int rows = scan.Shape.Slices;
        if (scan.Sources.Whole is { Value.Volume.DetectorRows: var stated } whole && stated != rows)
        {
            throw scan.Notes.Error(
                $"The scan has {Wording.Count(rows, "detector row")}, but the geometry has {stated} ({whole.Source}).",
                "Give the geometry of this scan. If the array is [view, row, column], add ScanOptions.Projections.");
        }

        if (rows < 2 && scan.Raw.HasSinograms && scan.Raw.Vectors is null)
            throw scan.Notes.Error(
                "A cone beam needs several detector rows, but this is one sinogram.", "Use ScanOptions.Beam = Fan.");
    }

    private static RotaryScan Stated(ScanGeometry beam, CorrectionContext scan)
    {
        (GeometrySources sources, Detector row) = (scan.Sources, beam.Detector);
        var panel = new FlatPanel(
            row.Count, scan.Shape.Slices, row.Spacing, sources.Center?.Value, sources.RowSpacing(row.Spacing),
            sources.CenterRow?.Value, sources.Roll?.Value ?? 0);
        var stated = new RotaryScan(beam, panel)
        {
            HelicalPitch = sources.HelicalPitch?.Value ?? 0,
            LaminographyDegrees = sources.Laminography?.Value ?? 0,
        };
        scan.Notes.Record(
            "Rows",
            $"{panel.Rows}, {panel.RowSpacing:G6} apart, with the central ray in row {panel.CenterRow:0.##}",
            sources.CenterRow?.Source ?? Origin.Assumed + ": the middle");
        if (stated.HelicalPitch != 0)
            scan.Notes.Record("Helix", stated.DescribeHelix(), sources.HelicalPitch!.Source);
        if (stated.LaminographyDegrees != 0)
            scan.Notes.Record("Laminography", stated.DescribeLaminography(), sources.Laminography!.Source);
        return stated;
    }

    private static AxisCalibration Calibrate(RotaryScan stated, CorrectionContext scan)
    {
        (int[] kept, Func<int, Sinogram> rows) = (scan.KeptViews, RowCache.Around(scan.Corrected().Read));
        return stated.LaminographyDegrees != 0 ? AxisCalibration.FindOnMeanView(rows, stated)
            : stated.HelicalPitch != 0 ? AxisCalibration.FindOnHelix(rows, stated)
            : AxisCalibration.Find(row => rows(row).Select(kept), stated.WithViews(kept));
    }

    /// <summary>
    /// Where conjugate rays show no roll, that of a binned volume; with the centre that they show at that roll.
    /// </summary>
    private static AxisCalibration WithRollOfVolume(
        AxisCalibration found, RotaryScan stated, bool isDirectionBound, CorrectionContext scan)
    {
        RotaryScan known = (isDirectionBound ? found with { Direction = null } : found).ApplyTo(stated);
        if (RollSearch.Find(scan.Corrected().Read, known, scan.KeptViews) is not { } roll)
            return found;

        RotaryScan rolled = known with { Panel = known.Panel.With(rollDegrees: roll.Degrees) };
        AxisCalibration again = Calibrate(rolled, scan);
        bool isFiner =
            again.Roll is { } fine && fine.Precision < roll.Precision && Math.Abs(fine.Degrees - roll.Degrees) < roll.Precision;
        return found with { Center = again.Center ?? found.Center, Roll = isFiner ? again.Roll : roll };
    }

    private static Angles Direction(Angles stated, bool isBound, DirectionEstimate? found, ScanNotes notes)
    {
        Angles angles = !isBound && found is { IsReversed: true } ? stated.Negated() : stated;
        notes.Record("Direction", angles[^1] < angles[0] ? "the angles descend" : "the angles ascend", found switch
        {
            { IsReversed: false } => Origin.Estimated("as above, which the data confirm"),
            _ when isBound => "as given",
            null => "as above; the data cannot tell, and ScanOptions.Reverse turns it",
            _ => Origin.Estimated("found from the data, so the angles above are negated"),
        });
        return angles;
    }
}
