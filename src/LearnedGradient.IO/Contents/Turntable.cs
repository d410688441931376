namespace LearnedGradient.IO;

/// <summary>A scanner as it stands: a source and a flat detector at rest, and an axis that turns the object.</summary>
internal sealed record Turntable
{
    /// <summary>
    /// A detector that leans less than this is taken as square to the beam, and the data may then refine its centre and roll. At
    /// the edge of a fan of 20 degrees, the scale is off by 0.15%.
    /// </summary>
    private const double SquareDegrees = 0.5;

    /// <summary>Where the source is; or, if the beam is parallel, the direction of the rays.</summary>
    public required Vector3D Source { get; init; }

    public bool IsParallel { get; init; }

    /// <summary>Where the middle of the detector is.</summary>
    public required Vector3D Detector { get; init; }

    /// <summary>The step from one column of the detector to the next.</summary>
    public required Vector3D ColumnStep { get; init; }

    /// <summary>The step from one row to the next.</summary>
    public required Vector3D RowStep { get; init; }

    public Vector3D AxisPoint { get; init; }

    /// <summary>The object turns about it by the right-hand rule.</summary>
    public required Vector3D Axis { get; init; }

    /// <summary>Whether rays reach the detector past the axis, and all is finite.</summary>
    public bool IsSound => double.IsFinite((Detector - AxisPoint).Dot(Level) / Normal.Dot(Level))
        && (IsParallel || (Detector - AxisPoint).Dot(Level) >= 0);

    /// <summary>The direction from the source to the axis, as seen along that.</summary>
    private Vector3D Level => (IsParallel ? Source : AxisPoint - Source).Across(Axis.Unit).Unit;

    private Vector3D Normal => ColumnStep.Cross(RowStep).Unit;

    /// <summary>The geometry in our conventions, given the angles by which the object turned.</summary>
    /// <exception cref="UnusableFileException">The detector leans, and the rays are parallel or the angles unknown.</exception>
    public ScanMetadata Place(ScanMetadata turns, int rows, int columns)
    {
        // Our x runs with the columns and our z with the rows. If that frame is left-handed, the turn changes its sense.
        Vector3D y = Level, z = Towards(Axis.Unit, RowStep), x = Towards(y.Cross(z), ColumnStep);
        double[]? angles = turns.AnglesDegrees?.Select(angle => -Math.Sign(x.Cross(y).Dot(Axis)) * angle).ToArray();
        Vector3D beam = IsParallel ? Source.Unit : y;
        if (Degrees(Normal.Cross(beam).Length) is > SquareDegrees and var lean)
        {
            return IsParallel || angles is null || !turns.AngleUnitIsStated
                ? throw new UnusableFileException(
                    $"Its detector is {lean:G3} degrees from square to the beam.",
                    "Save its values as .npy, and give its views with ScanOptions.VectorsPath.")
                : new ScanMetadata { IsCone = true, Vectors = Array.ConvertAll(angles, angle => View(angle, x, y, z)) };
        }

        Vector3D start = IsParallel ? AxisPoint : Source, across = ColumnStep.Unit;
        double toDetector = (Detector - start).Dot(Normal) / beam.Dot(Normal), climb = Degrees(beam.Dot(z));
        Vector3D hit = (start + toDetector * beam - Detector).InBasis(ColumnStep, RowStep, Normal);
        double roll = double.RadiansToDegrees(Math.Atan2(across.Dot(Towards(beam.Cross(x), z)), across.Dot(x)));
        bool isLevel = Math.Abs(climb) <= SquareDegrees;
        return turns with
        {
            AnglesDegrees = angles,
            DetectorSpacing = ColumnStep.Length,
            RowSpacing = RowStep.Length,
            SourceToAxis = IsParallel ? null : (AxisPoint - Source).Dot(y),
            SourceToDetector = IsParallel ? null : toDetector,
            IsCone = !IsParallel && rows > 1,
            LaminographyDegrees = isLevel ? null : climb,

            // An axis on the very middle is the default of one that was never measured.
            Center = hit.X == 0 ? null : (columns - 1) / 2.0 + hit.X,
            CenterRow = IsParallel && isLevel ? null : (rows - 1) / 2.0 + hit.Y,
            RollDegrees = roll == 0 ? null : roll,
        };

        static double Degrees(double sine) => double.RadiansToDegrees(Math.Asin(Math.Clamp(sine, -1, 1)));
    }

    private static Vector3D Towards(Vector3D line, Vector3D other) => Math.CopySign(1, line.Dot(other)) * line;

    /// <summary>The twelve numbers of the view at an angle, in the frame of x, y and z.</summary>
    private double[] View(double degrees, Vector3D x, Vector3D y, Vector3D z)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        Vector3D[] parts = [Source - AxisPoint, Detector - AxisPoint, ColumnStep, RowStep];
        return [.. parts.SelectMany(part =>
            new[] { cos * part.Dot(x) - sin * part.Dot(y), sin * part.Dot(x) + cos * part.Dot(y), part.Dot(z) })];
    }
}
