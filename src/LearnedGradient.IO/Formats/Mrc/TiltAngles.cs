using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>The angles of a tilt series: from the first file beside it that has one for each view, or else its header.</summary>
internal sealed partial class TiltAngles
{
    /// <summary>A turn of the tilt axis by less than this is within what microscopes calibrate it to.</summary>
    private const double UprightDegrees = 1;

    private readonly List<string> warnings = [];

    public TiltAngles(string path, MrcHeader header)
    {
        // IMOD names an aligned series NAME.ali or NAME_ali.mrc, and keeps its refined angles in NAME.tlt.
        (string folder, string name, int views) = (ScannerFolder.Of(path), Path.GetFileName(path), (int)header.Shape[0]);
        string[] stems = [Path.GetFileNameWithoutExtension(name), AlignedSuffix().Replace(name, ""), name];
        string? Beside(string ending) => ScannerFolder.Find(folder, stems.Select(stem => stem + ending));
        string? log = Beside(".mdoc");
        foreach (string file in new[] { Beside(".tlt"), Beside(".rawtlt"), log }.OfType<string>())
        {
            if (Accepts(Path.GetFileName(file), Listed(file), views))
                break;
        }

        if (Degrees is null && InExtendedHeader(path, header, views) is { } recorded && recorded.Any(angle => angle != 0))
            Accepts("its extended header", recorded, views);
        if (!name.EndsIn(".ali", "_ali.mrc"))
            CheckAxis([.. header.Labels, .. log is null ? [] : Settings(log)?.Sections ?? []]);
    }

    public double[]? Degrees { get; private set; }

    /// <summary>Where they come from, in words for the user.</summary>
    public string? Source { get; private set; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The angle of each section in SerialEM's <c>.mdoc</c>, with NaN where one lacks it.</summary>
    public static double[] InLog(ScannerSettings log) =>
    [
        .. log.Sections
            .Select(section => (Name: section, Match: SectionNumber().Match(section)))
            .Where(section => section.Match.Success)
            .OrderBy(section => int.Parse(section.Match.Groups[1].ValueSpan, provider: null))
            .Select(section => log.Number(section.Name, "TiltAngle") ?? double.NaN),
    ];

    /// <summary>The first number of each line, since some programs add a dose or an order beside it.</summary>
    private static double[] Listed(string file)
    {
        if (file.EndsIn(".mdoc"))
            return Settings(file) is { } log ? InLog(log) : [];

        try
        {
            return [.. TextFile.Read(file).Split(['\r', '\n'], StringSplitOptions.TrimEntries)
                .Where(line => line is [not '#', ..])
                .Select(line => ScannerSettings.ParseNumber(line.Split(' ', '\t')[0]) ?? double.NaN)];
        }
        catch (InvalidInputException)
        {
            return [];
        }
    }

    private static ScannerSettings? Settings(string file)
    {
        try
        {
            return new ScannerSettings(file);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Each layout has a record for each section. Null if the header has none that holds an angle.</summary>
    private static double[]? InExtendedHeader(string path, MrcHeader header, int views)
    {
        const int SerialEmHasTilt = 1, FeiHasTilt = 1 << 7, FeiTiltOffset = 100;
        if (header.ExtendedBytes < 2 * sizeof(float))
            return null;

        using FileStream stream = InputFile.Open(path);
        double Number(char kind, int size, long offset)
        {
            byte[] stored = new byte[size];
            stream.SafeFileHandle.ReadExactly(MrcHeader.Bytes + offset, stored);
            return header.Number(kind, size, stored);
        }

        double[]? Each(long recordBytes, int offset, char kind, int size, double unit = 1) =>
            recordBytes < offset + size || recordBytes * views > header.ExtendedBytes
                ? null
                : [.. Enumerable.Range(0, views).Select(view => Number(kind, size, view * recordBytes + offset) / unit)];

        (int integers, int reals) = header.ExtendedCounts;
        if (header.ExtendedType is "FEI1" or "FEI2")
        {
            bool hasTilt = header.ExtendedBytes > FeiTiltOffset && ((long)Number('u', 4, 8) & FeiHasTilt) != 0;
            return hasTilt ? Each((long)Number('i', 4, 0), FeiTiltOffset, 'f', 8) : null;
        }

        // SerialEM uses the two counts for the bytes of a record and for flags, and stores hundredths of a degree.
        if (header.ExtendedType == "SERI" || (header.ExtendedType != "AGAR" && integers > 0 && integers == SerialEmBytes(reals)))
            return (reals & SerialEmHasTilt) != 0 ? Each(integers, 0, 'i', 2, unit: 100) : null;

        // Agard's layout, which FEI's older files follow: some integers, and then reals of which the angle is the first.
        return integers >= 0 && reals > 0 ? Each(4L * (integers + reals), 4 * integers, 'f', 4) : null;
    }

    /// <summary>The bytes that the flags call for: tilt, piece, stage, magnification, intensity and dose.</summary>
    private static int SerialEmBytes(int flags) =>
        ((int[])[2, 6, 4, 2, 2, 4]).Where((_, bit) => (flags >> bit & 1) != 0).Sum();

    private bool Accepts(string source, double[] angles, int views)
    {
        string? fault =
            Array.FindIndex(angles, angle => !(Math.Abs(angle) <= 360)) is >= 0 and var at ? $"its entry {at + 1} is no angle"
            : angles.Length != views ? $"it has {Wording.Count(angles.Length, "angle")} for {views} views"
            : angles.Min() == angles.Max() ? $"every view is at {angles[0]}"
            : null;
        if (fault is null)
            (Degrees, Source) = (angles, source);
        else
            warnings.Add($"The angles are not taken from {source}, as {fault}.");
        return fault is null;
    }

    /// <summary>A microscope's lenses turn the picture, and SerialEM notes by how much in a title.</summary>
    private void CheckAxis(string[] titles)
    {
        if (titles.Select(title => AxisAngle().Match(title)).FirstOrDefault(match => match.Success) is { } found
            && ScannerSettings.ParseNumber(found.Groups[1].Value) is { } degrees
            && Math.Abs(Math.IEEERemainder(degrees, 180)) > UprightDegrees)
        {
            warnings.Add(
                $"The microscope recorded its tilt axis {degrees:G4} degrees from upright. Unless the series has been aligned " +
                "since, do that first, or try ScanOptions.HorizontalAxis, ScanOptions.RollDegrees and ScanOptions.Align.");
        }
    }

    [GeneratedRegex(@"(_(pre)?ali)?\.\w+$", RegexOptions.IgnoreCase)]
    private static partial Regex AlignedSuffix();

    [GeneratedRegex(@"^ZValue *= *([0-9]{1,9})$", RegexOptions.IgnoreCase)]
    private static partial Regex SectionNumber();

    [GeneratedRegex(@"Tilt *axis *angle *= *([-+]?[0-9]+(\.[0-9]+)?)", RegexOptions.IgnoreCase)]
    private static partial Regex AxisAngle();
}
