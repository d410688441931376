using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>A file of angles, one for each view: text, a vector in any format, or a scan that has them.</summary>
internal static partial class AngleList
{
    private const string Remedy = "Write one angle on each line, with a decimal point.";

    /// <summary>Gives the angles in degrees if the file states their unit, and otherwise as they are written.</summary>
    /// <exception cref="InvalidInputException">The file is not such a list, or could be read in two ways.</exception>
    public static ScanMetadata ReadMetadata(string path) => UnusableFileException.Guard(path, () =>
    {
        ScanMetadata angles = Directory.Exists(path) ? FromFolder(path) : FileFormats.Detect(path) switch
        {
            TextFormat when path.EndsIn(".mdoc") => FromLog(path),
            TextFormat when TextLine.Split(TextFile.Read(path)) is var lines =>
                OtherText.Guard(lines, Remedy, () => FromText(lines)),
            IArrayFormat format => FromArray(format.OpenArray(path), name: null),
            IArchiveFormat format => FromArchive(format.OpenArchive(path)) ?? FromScan(path),
            MrcFormat format when format.OpenArray(path) is { IsList: true } list => FromArray(list, name: null),
            _ => FromScan(path),
        };
        return angles.AnglesDegrees is { Length: > Limits.Views and var count }
            ? throw new UnusableFileException($"There are {count} angles.", $"A scan may have {Limits.Views} views.")
            : angles;
    });

    private static ScanMetadata FromFolder(string path) =>
        FileFormats.OfFolder(path) is { } format ? FromArray(format.OpenArray(path), name: null) : FromScan(path);

    /// <summary>Takes over the array. Its unit is that of its attribute, or else any in its <paramref name="name"/>.</summary>
    private static ScanMetadata FromArray(NumericArray array, string? name)
    {
        using NumericArray owned = array;
        if (!array.IsList)
            throw new UnusableFileException($"The array {array} is not a list of angles.", "Save a 1-D array.");

        double[] angles = array.ReadList();
        StoredArray.RequireFinite(array.Path, [angles.Length], Array.ConvertAll(angles, angle => (float)angle));
        return new ScanMetadata().WithAngles(angles, StatedValues.UnitOf(array) ?? name);
    }

    /// <summary>The only vector, or the one that is named as angles. Null if the archive is a scan of a known layout.</summary>
    private static ScanMetadata? FromArchive(ArrayArchive opened)
    {
        using ArrayArchive archive = opened;
        if (archive.Arrays.Any(array => ArchiveScan.HasKnownLayout(archive, array)))
            return null;

        NumericArray[] lists = [.. archive.Arrays.Where(array => array is { IsList: true, IsText: false } && array.Count > 1)];
        NumericArray[] named = Array.FindAll(lists, AngleNames.IsNamedSo);
        return (named.Length > 0 ? named : lists) switch
        {
            [var only] => FromArray(only, AngleNames.UnitInName(only)),
            [] => throw new UnusableFileException("The file holds no list of angles.", "Save a 1-D array."),
            var several => throw new UnusableFileException(
                $"Several arrays could be the angles: {ArchiveScan.List(several)}.", "Save them alone, or name only them theta."),
        };
    }

    private static ScanMetadata FromScan(string path)
    {
        using StoredScan scan = ScanFile.Open(path);
        return scan.Metadata is { AnglesDegrees: not null } stated
            ? new ScanMetadata { AnglesDegrees = stated.AnglesDegrees, AngleUnitIsStated = stated.AngleUnitIsStated }
            : throw new UnusableFileException("This is a scan that states no angles.", Remedy);
    }

    private static ScanMetadata FromLog(string path) =>
        TiltAngles.InLog(new ScannerSettings(path)) is [_, ..] angles && angles.All(double.IsFinite)
            ? new ScanMetadata().WithAngles(angles, "degrees")
            : throw new UnusableFileException("It does not give a TiltAngle for each ZValue.", Remedy);

    private static ScanMetadata FromText(TextLine[] text)
    {
        TextLine[] lines = OnlyHeadedColumn(text) ?? RemarkColumns.Remove(text) ?? text;
        NumberTable table = NumberTable.Parse(lines, HasDecimalCommas(lines), areAngles: true);
        (double[] angles, string heading) = AnglesIn(table);
        if (angles.Zip(angles[1..]).Any(pair => pair is ( > 720 and < 1000, >= 1 and < 2)))
            throw new UnusableFileException("The angles beyond 999 seem to have a thousands separator.", "Save them without it.");

        bool hasDegreeSigns = lines[^1].Text.TrimEnd('"').EndsWith('°');
        return AngleHeading.Apply(angles, heading, hasDegreeSigns ? "°" : "");
    }

    private static (double[] Angles, string Heading) AnglesIn(NumberTable table)
    {
        double[] all = [.. table.Rows.SelectMany(row => row.Values)];
        if (NumberTable.CountUp(all) && table.Caption.Split(',', ';', '\t', '|') is [var first, _, ..] headings
            && NumberTable.NamesRows(first) && AngleHeading.Find(headings) > 0)
            throw new UnusableFileException("The column of angles is empty, and only the views' numbers are there.", Remedy);
        if (table.Rows.Count == 1 || all.Length == table.Rows.Count)
            return (all, table.Caption);

        int width = table.Rows[0].Values.Length;
        if (table.Rows.All(row => row.Values.Length == width))
        {
            if (table.Headings.Length == width && AngleHeading.Find(table.Headings) is { } column)
                return (table.Column(column), table.Headings[column]);
            if (width == 2 && NumberTable.CountUp(table.Column(0)))
                return (table.Column(1), table.Caption);
        }

        // A long list may be wrapped over several lines, but only its order tells it from a table.
        if (all.SequenceEqual(all.Order()) || all.SequenceEqual(all.OrderDescending()))
            return (all, table.Caption);
        if (AngleHeading.Find(table.Headings) is not null)
            table.RequireEqualRows();

        throw new UnusableFileException("There are several columns, and no single one is headed \"angle\".", Remedy);
    }

    /// <summary>A scanner's log has file names or remarks beside the angles. For any other text this gives null.</summary>
    private static TextLine[]? OnlyHeadedColumn(TextLine[] lines)
    {
        foreach (char separator in ";\t|,")
        {
            string[][] rows = [.. lines.Select(line => new TextDialect(separator, HasDecimalComma: false).Split(line.Text))];
            int top = Array.FindIndex(rows, row => row.Length > 1 && AngleHeading.Find(row) is not null);
            if (top < 0 || lines[(top + 1)..].All(line => line.IsNumeric))
                continue;

            // Empty cells at the start of a row are dropped, which would shift its columns.
            int column = AngleHeading.Find(rows[top])!.Value;
            if (rows[top..].All(row => row.Length > column && row.Length <= rows[top].Length)
                && !lines[top..].Any(line => line.Text.StartsWith(separator)))
                return [.. lines[top..].Zip(rows[top..], (line, row) => line with { Text = row[column] })];
        }

        return null;
    }

    /// <summary>Whether a line such as 1,5 is one and a half, rather than view 1 at five degrees.</summary>
    private static bool HasDecimalCommas(TextLine[] lines)
    {
        Match[] numbers = [.. lines.Where(line => line.IsNumeric).Select(line => OneNumber().Match(line.Text))];
        if (numbers.Length == 0 || !numbers.All(number => number.Success))
            return false;
        if (!numbers.All(number => number.Groups["decimals"].Success))
            return true;

        int first = Array.FindIndex(lines, line => line.IsNumeric);
        if (first > 0 && lines[first - 1].Text.Split(',') is var headings && headings.Any(AngleHeading.NamesAngles))
            return headings.Length != 2 || headings.All(AngleHeading.NamesAngles);

        double[] wholeParts = [.. numbers.Select(number => double.Parse(number.Groups["whole"].ValueSpan, provider: null))];
        if (!NumberTable.CountUp(wholeParts) || numbers.All(number => number.Groups["decimals"].ValueSpan.Trim('0').IsEmpty))
            return true;

        throw new UnusableFileException(
            $"Line {lines[^1].Number}: {TextLine.Quote(lines[^1].Text)} could be one number or two.", Remedy);
    }

    [GeneratedRegex(@"^\s*[-+\u2212]?(?<whole>[0-9]+)(,(?<decimals>[0-9]+))?([eE][-+]?[0-9]+)?°?\s*$")]
    private static partial Regex OneNumber();
}
