using System.Numerics;
using static System.Numerics.Vector3;

namespace LearnedGradient.IO;

/// <summary>A scanner as it stands: a source and a flat detector at rest, and an axis that turns the object.</summary>
internal sealed record Turntable
{
    /// <summary>
    /// A detector or an axis that leans less than this is taken as upright. At the edge of a fan of 20 degrees, the scale is
    /// then off by 0.3%.
    /// </summary>
    private const double UprightDegrees = 1;

    /// <summary>Where the source is; or, if the beam is parallel, the direction of the rays.</summary>
    public required Vector3 Source { get; init; }

    public bool IsParallel { get; init; }

    /// <summary>Where the middle of the detector is.</summary>
    public required Vector3 Detector { get; init; }

    /// <summary>The direction from one column of the detector to the next.</summary>
    public required Vector3 Across { get; init; }

    /// <summary>The direction from one row to the next.</summary>
    public required Vector3 Up { get; init; }

    public required double Pitch { get; init; }

    public required double RowPitch { get; init; }

    public Vector3 AxisPoint { get; init; }

    /// <summary>The object turns about it by the right-hand rule.</summary>
    public required Vector3 Axis { get; init; }

    /// <summary>Whether rays reach the detector past the axis, and all is finite.</summary>
    public bool IsSound => Pitch is > 0 and < float.MaxValue && RowPitch is > 0 and < float.MaxValue
        && float.IsFinite(Dot(Detector - AxisPoint, Beam) / Dot(Normal, Beam))
        && (IsParallel || Dot(Detector - Source, Beam) >= Dot(AxisPoint - Source, Beam));

    /// <summary>The direction of the ray that meets the axis squarely, or of a parallel beam's rays as seen from above.</summary>
    private Vector3 Beam => Normalize(Level(IsParallel ? Source : AxisPoint - Source));

    private Vector3 Normal => Normalize(Cross(Across, Up));

    /// <summary>The geometry in our conventions, given the angles by which the object turned.</summary>
    /// <exception cref="UnusableFileException">The detector or the axis leans.</exception>
    public ScanMetadata Place(ScanMetadata turns, int rows, int columns)
    {
        (Vector3 across, Vector3 up, Vector3 axis) = (Normalize(Across), Normalize(Up), Normalize(Axis));
        double lean = Math.Max(Degrees(Cross(Normal, Beam).Length()), IsParallel ? Degrees(Dot(Normalize(Source), axis)) : 0);
        if (lean > UprightDegrees)
        {
            throw new UnusableFileException(
                $"Its detector or its axis leans by {lean:G3} degrees, which is not supported.", "Reconstruct it with CIL.");
        }

        // Our x runs with the columns and our z with the rows. If that frame is left-handed, the turn changes its sense.
        Vector3 z = axis * MathF.CopySign(1, Dot(axis, up)), x = Cross(Beam, z) * MathF.CopySign(1, Dot(Cross(Beam, z), across));
        double sense = -Dot(Cross(x, Beam), axis);

        Vector3 start = IsParallel ? AxisPoint : Source;
        float toDetector = Dot(Detector - start, Normal) / Dot(Beam, Normal);
        Vector3 hit = start + toDetector * Beam - Detector;
        double roll = double.RadiansToDegrees(Math.Atan2(Dot(across, z), Dot(across, x)));
        return turns with
        {
            AnglesDegrees = turns.AnglesDegrees?.Select(angle => Math.Sign(sense) * angle).ToArray(),
            DetectorSpacing = Pitch,
            RowSpacing = RowPitch,
            SourceToAxis = IsParallel ? null : Level(AxisPoint - Source).Length(),
            SourceToDetector = IsParallel ? null : toDetector,
            IsCone = !IsParallel && rows > 1,

            // An axis on the very middle is the default of one that was never measured.
            Center = Dot(hit, across) is not 0 and var aside ? (columns - 1) / 2.0 + aside / Pitch : null,
            CenterRow = IsParallel ? null : (rows - 1) / 2.0 + Dot(hit, up) / RowPitch,
            RollDegrees = roll == 0 ? null : roll,
        };

        static double Degrees(float sine) => double.RadiansToDegrees(Math.Asin(Math.Min(1, Math.Abs(sine))));
    }

    /// <summary>The part of a vector that is at right angles to the axis.</summary>
    private Vector3 Level(Vector3 vector) => vector - Dot(vector, Normalize(Axis)) * Normalize(Axis);
}
