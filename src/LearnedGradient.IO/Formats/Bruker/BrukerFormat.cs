using System.Text.RegularExpressions;
using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>The <c>.log</c> of a Bruker SkyScan, with projections that are already divided by their flat.</summary>
internal sealed partial class BrukerFormat : IScannerFormat
{
    private const string Acquisition = "Acquisition";

    /// <summary>Older scanners count one file more than the projections that their own software works with.</summary>
    private const int Overcount = 1;

    /// <summary>A reconstruction leaves a copy of the log with its slices.</summary>
    public bool NamesScan(string path) => path.EndsIn(".log") && !path.EndsIn("_rec.log");

    public bool Recognizes(FileStart file) =>
        (file.Mentions("[System]") && (file.Mentions("SkyScan") || file.Mentions("Scanner=")))
        || (file.Mentions($"[{Acquisition}]") && file.Mentions("Rotation Step (deg)"));

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        var settings = new ScannerSettings(path);
        string prefix = settings.Text(Acquisition, "Filename Prefix") ?? settings.Stem;
        RequireCircle(settings, prefix);

        var frames = NumberedFrames.Open(
            settings, [settings.Folder], prefix, settings.Count(Acquisition, "Number of Files"), mayLack: Overcount);
        frames.RequireSize(settings.Count(Acquisition, "Number of Rows"), settings.Count(Acquisition, "Number of Columns"));
        if (settings.Says(Acquisition, "Flat Field Correction", "OFF"))
            settings.Warnings.Add(
                "The scanner made no flat-field correction. If you have a flat field, give it with ScanOptions.FlatPath.");

        ViewTable? drift = FindDrift(settings, prefix, frames.Views);
        ScanMetadata metadata = Geometry(settings, frames) with
        {
            // The table holds the moves that undo the drift, to the right and upwards.
            Shifts = drift?.Column(1, frames.Views).Zip(drift.Column(2, frames.Views), (right, up) => (-right, up)).ToArray(),
        };
        return frames.ToScan("Bruker", metadata, drift?.Name);
    }

    private static void RequireCircle(ScannerSettings settings, string prefix)
    {
        const string Trajectory = "Scanning Trajectory", Positions = "Number of Horizontal Offset Positions";
        if (settings.Text(Acquisition, Trajectory) is { } path && !settings.Says(Acquisition, Trajectory, "ROUND"))
        {
            throw settings.Says(Acquisition, Trajectory, "SPIRAL") || settings.Says(Acquisition, Trajectory, "HELI")
                ? Unsupported.Helical($"{Trajectory} is {path}")
                : Unsupported.NotCircular($"{Trajectory} is {path}");
        }
        if (settings.Number(Acquisition, Positions) is > 1 and var positions)
            throw Unsupported.Stitched($"{Positions} is {positions}");
        if (settings.Says(Acquisition, "Camera Offset", "ON"))
            throw Unsupported.Stitched("Camera Offset is ON");
        if (settings.Number(Acquisition, "Number of connected scans") is not (> 1 and var parts))
            return;

        // Each part of a stack is a circular scan with a log of its own.
        if (!PartNumber().IsMatch(prefix))
        {
            throw Unsupported.Stitched(
                $"it connects {parts} scans", $"Give the log of one part, such as {prefix.TrimEnd('~')}~00.log.");
        }

        settings.Warnings.Add($"This is one of {parts} connected scans. Stitching is not supported, so the others are not used.");
    }

    private static ScanMetadata Geometry(ScannerSettings settings, NumberedFrames frames)
    {
        double? toAxis = settings.Positive(Acquisition, "Object to Source (mm)");
        double? toDetector = settings.Positive(Acquisition, "Camera to Source (mm)");
        double? pitch = Pitch(
            settings.Positive("System", "Camera Pixel Size (um)") * Binning(settings) * MillimetresPerMicrometre,
            settings.Positive(Acquisition, "Image Pixel Size (um)") * MillimetresPerMicrometre,
            toDetector / toAxis,
            settings.Warnings);
        double? step = settings.Positive(Acquisition, "Rotation Step (deg)");
        return new ScanMetadata
        {
            // CC turns against Nikon's scanners, as others found on real scans by comparing with the vendors' own volumes.
            AnglesDegrees = EvenAngles(frames.Views, 0, settings.Says(Acquisition, "Rotation Direction", "CW") ? -step : step),
            SourceToAxis = toAxis,
            SourceToDetector = toDetector,
            DetectorSpacing = pitch,
            RowSpacing = pitch,
            Center = Middle(frames.Columns) + settings.Number("Reconstruction", "Postalignment"),

            // Lines count from the bottom of the picture.
            CenterRow = frames.Rows - 1 - settings.Number(Acquisition, "Optical Axis (line)"),
            OpenBeam = settings.Positive(Acquisition, "Reference Intensity"),
        };
    }

    private static double? Binning(ScannerSettings settings)
    {
        const string Key = "Camera binning";
        if (settings.Text(Acquisition, Key) is not { } text)
            return null;
        if (SquareBinning().Match(text) is { Success: true } binning)
            return ScannerSettings.ParseNumber(binning.Groups[1].Value);

        settings.Reject(Acquisition, Key, "like 2x2");
        return null;
    }

    private static ViewTable? FindDrift(ScannerSettings settings, string prefix, int views)
    {
        if (ScannerFolder.Find(settings.Folder, $"{prefix}_TS.csv", $"{settings.Stem}_TS.csv") is { } path)
            return ViewTable.Read(path, views, columns: 3, settings.Warnings, mayLack: Overcount);

        if (ScannerFolder.LastName(settings.Text(Acquisition, "TS modified according to")) is { } name)
            settings.Warnings.Add($"The drift in {name} is not used, as it is read only from a {prefix}_TS.csv beside the log.");
        return null;
    }

    [GeneratedRegex("~[0-9]+$")]
    private static partial Regex PartNumber();

    [GeneratedRegex(@"^([1-9][0-9]?) *[xX] *\1$")]
    private static partial Regex SquareBinning();
}
