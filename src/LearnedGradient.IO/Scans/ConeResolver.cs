namespace LearnedGradient.IO;

/// <summary>
/// Puts a cone beam together. The user's options and geometry file are obeyed. A scanner's own file is not, where the data show
/// another direction, centre or roll: vendors differ in their signs, and say little of them.
/// </summary>
internal sealed class ConeResolver(CorrectedStack stack, CorrectionContext scan)
{
    // The calibration asks for each row several times, and correcting one is slow.
    private const long MostKeptBytes = 128 << 20;

    private readonly GeometrySources sources = scan.Sources;
    private readonly ScanOptions options = scan.Options;
    private readonly ScanNotes notes = scan.Notes;

    private bool IsDirectionBound => options.Reverse || options.AnglesPath is not null || sources.Whole is not null;

    private bool IsCenterBound => !options.FindsCenter && (options.Center is not null || sources.Whole is not null);

    private bool IsRollBound => options.RollDegrees is { } roll ? roll.Value is not null : sources.Cone is not null;

    public ConeBeam Resolve(int[] keptViews)
    {
        ConeBeam stated = Stated();
        UndoShifts(stated);
        ConeCalibration found =
            IsDirectionBound && IsCenterBound && IsRollBound ? new(null, null, null) : Calibrate(stated, keptViews);
        Angles angles = Direction(stated.Angles, found.Direction);
        double center = Choose(
            "Center", "cell {0:0.##}", sources.Center, stated.Detector.Center, IsCenterBound,
            found.Center?.Cell, found.Center?.Precision);
        double roll =
            Choose("Roll", "{0:0.###} degrees", sources.Roll, 0, IsRollBound, found.Roll?.Degrees, found.Roll?.Precision);
        if (!IsCenterBound && found.Center is null && (options.FindsCenter || RotationCenter.ShouldShow(scan.Sample, stated.Fan)))
            notes.Warn("The data do not show the rotation center. If edges look doubled, try values for ScanOptions.Center.");
        return stated.With(angles, stated.Detector.With(center, rollDegrees: roll));
    }

    private ConeBeam Stated()
    {
        if (sources is { SourceToAxis: null, SourceToDetector: null })
        {
            throw notes.Error(
                "A cone beam needs two distances.", "Add ScanOptions.SourceToAxis and ScanOptions.SourceToDetector.");
        }

        int rows = scan.Shape.Slices;
        if (rows != (sources.Cone?.Detector.Rows ?? rows))
        {
            throw notes.Error(
                $"The scan has {Wording.Count(rows, "detector row")}, " +
                $"but the geometry has {sources.Cone!.Detector.Rows} ({sources.Whole!.Source}).",
                "Give the geometry of this scan. If the array is [view, row, cell], add ScanOptions.Projections.");
        }

        if (rows < 2)
        {
            throw notes.Error(
                "A cone beam needs several detector rows, but this is one sinogram.", "Use ScanOptions.Beam = Fan.");
        }

        var fan = (FanBeam)GeometryResolver.Centered(sources, scan.Sample, notes);
        var panel = new FlatPanel(
            fan.Detector.Count, rows, fan.Detector.Spacing, sources.Center?.Value, fan.Detector.Spacing * sources.RowAspect,
            sources.CenterRow?.Value, sources.Roll?.Value ?? 0);
        notes.Record(
            "Rows",
            $"{rows}, {panel.RowSpacing:G6} apart, with the source level with row {panel.CenterRow:0.##}",
            sources.CenterRow?.Source ?? $"{Finding.Assumed}: the middle");

        // A stated volume holds as long as its pixels do. Otherwise cubes fill the panel's height, as seen at the axis.
        VolumeGrid volume = sources.Cone?.Volume is { } own && own.PixelSize == fan.Image.PixelSize
            ? own.WithSlice(fan.Image)
            : new VolumeGrid(
                (int)Math.Clamp(Math.Round(rows * panel.RowSpacing / fan.Magnification / fan.Image.PixelSize), 1, int.MaxValue),
                fan.Image.Rows, fan.Image.Columns, fan.Image.PixelSize);
        string distance = $"{volume.SliceSpacing:G6} {sources.LengthUnit}".TrimEnd();
        notes.Record("Volume", $"{Wording.Count(volume.Slices, "slice")}, {distance} apart");
        return new ConeBeam(fan.Angles, panel, fan.SourceToAxis, fan.SourceToDetector, volume);
    }

    private void UndoShifts(ConeBeam cone)
    {
        if (sources.Metadata.Shifts is not { } shifts || shifts.All(shift => shift == (0, 0)))
            return;
        if (shifts.Length != cone.Angles.Count
            || !shifts.All(shift => Math.Abs(shift.Cells) < cone.Detector.Count && double.IsFinite(shift.Rows)))
        {
            notes.Warn($"The file's {shifts.Length} shifts do not fit its {cone.Angles.Count} views. Try ScanOptions.Align.");
            return;
        }

        stack.Shifts = new PanelShifts(shifts, cone.Detector.Rows);
        (double cells, double rows) = (shifts.Max(shift => Math.Abs(shift.Cells)), shifts.Max(shift => Math.Abs(shift.Rows)));
        notes.Record("Moves", $"of up to {cells:0.#} cells and {rows:0.#} rows between views, undone", GeometrySources.FromScan);
    }

    private ConeCalibration Calibrate(ConeBeam stated, int[] views)
    {
        var kept = new Dictionary<int, Sinogram>();
        return ConeCalibration.Find(Row, stated.With(stated.Fan.WithViews(views).Angles));

        Sinogram Row(int row)
        {
            Sinogram sinogram = kept.GetValueOrDefault(row) ?? stack.Read(row, counted: false).Select(views);
            if ((kept.Count + 1L) * sinogram.Values.Length * sizeof(float) <= MostKeptBytes)
                kept[row] = sinogram;
            return sinogram;
        }
    }

    private Angles Direction(Angles stated, DirectionEstimate? found)
    {
        bool turns = !IsDirectionBound && found is { IsReversed: true };
        Angles angles = turns ? Angles.FromDegrees(stated.Select(angle => 0 - angle)) : stated;
        notes.Record("Direction", angles[^1] < angles[0] ? "the angles descend" : "the angles ascend", found switch
        {
            { IsReversed: false } => "as above, which the data confirm",
            _ when IsDirectionBound => "as given",
            null => "as above; the data cannot tell, and ScanOptions.Reverse turns it",
            _ => "found from the data, so the angles above are negated",
        });
        return angles;
    }

    /// <summary>What is stated or usual stands, unless it is not binding and the data show it to be wrong.</summary>
    private double Choose(
        string topic, string format, Sourced<double>? stated, double usual, bool isBound, double? found, double? precision)
    {
        (double value, string source) = stated ?? new(usual, Finding.Assumed);
        if (!isBound)
        {
            string overruled = stated is null ? "" : $"; not {Show(value)} {source}";
            (value, source) = found is not { } shown ? (value, $"{source}; the data cannot tell")
                : Math.Abs(shown - value) <= precision ? (value, $"{source}, which the data confirm to within {precision:0.0#}")
                : (Math.Round(shown, 2), $"found from the data, to within {precision:0.0#}{overruled}");
        }

        notes.Record(topic, Show(value), source);
        return value;

        string Show(double number) => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, number);
    }
}
