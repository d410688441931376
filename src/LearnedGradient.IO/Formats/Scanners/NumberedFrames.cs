using System.Globalization;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>The projections of a scanner's file: a name and a counter, among previews and other pictures.</summary>
internal sealed class NumberedFrames
{
    private static readonly IArrayFormat[] Formats = [new TiffFormat(), new BmpFormat()];

    private readonly ScannerSettings settings;
    private readonly Frame[] frames;
    private readonly JoinedArray pictures;

    private NumberedFrames(ScannerSettings settings, Frame[] found, int views)
    {
        (this.settings, frames, Views) = (settings, found, views);
        pictures = PictureStack.Join(settings.Path, Array.ConvertAll(found[..views], frame => OpenPicture(frame.Path)));
    }

    public int Views { get; }

    public NumericArray Pictures => pictures;

    public int Rows => (int)pictures.Length(1);

    public int Columns => (int)pictures.Length(2);

    /// <summary>
    /// Takes the first of <paramref name="folders"/> that has frames called <paramref name="name"/>, or like the file itself.
    /// One frame more than <paramref name="stated"/> closes the turn, and is left out; <paramref name="mayLack"/> last ones
    /// may be missing.
    /// </summary>
    /// <exception cref="UnusableFileException">There are none, too many or too few.</exception>
    public static NumberedFrames Open(
        ScannerSettings settings, IEnumerable<string> folders, string? name, int? stated, int mayLack = 0)
    {
        Unsupported.RefuseTooManyViews(stated ?? 0);
        string[] names = [name ?? settings.Stem, settings.Stem];
        Frame[] found = folders.SelectMany(folder => names.Select(one => Named(folder, one)))
            .FirstOrDefault(all => all.Length > 0)
            ?? throw new UnusableFileException(
                $"Its projections are missing: no TIFF or BMP files beside it are called \"{names[0]}\" and a number.",
                "Copy the scan's whole folder, and keep the names of its files.");

        bool Fits(int count) => stated is not { } views || (count >= views - mayLack && count <= views + 1);

        // Beside rat1's rat10000.tif may lie rat12's rat120000.tif, which only the width of the counter tells apart.
        found = found.GroupBy(frame => frame.Counter.Length)
            .FirstOrDefault(run => stated is not null && run.First().IsPadded && Fits(run.Count()))?.ToArray() ?? found;

        RequireUnbroken(found);
        if (!Fits(found.Length))
        {
            throw new UnusableFileException(
                $"It states {stated} projections, but there are {found.Length}: {found[0]} to {found[^1]}.",
                "Copy the whole scan again, or give its folder and name the pictures with ScanOptions.ArrayName.");
        }
        if (found.Length < stated)
            settings.Warnings.Add($"The file states {stated} projections, but they end after {found.Length}, with {found[^1]}.");

        int views = Math.Min(stated ?? found.Length, found.Length);
        Unsupported.RefuseTooManyViews(views);
        return new NumberedFrames(settings, found, views);
    }

    /// <summary>Pictures that were cropped or binned after the scan no longer have the file's geometry.</summary>
    public void RequireSize(int? rows, int? columns)
    {
        if ((rows ?? Rows, columns ?? Columns) != (Rows, Columns))
        {
            throw new UnusableFileException(
                $"It states projections of {rows ?? Rows} x {columns ?? Columns}, but {frames[0]} is {Rows} x {Columns}.",
                "Use the pictures as the scanner saved them, or give their folder and name them with ScanOptions.ArrayName.");
        }
    }

    /// <summary>The flats or darks beside the projections that are called <paramref name="name"/> and a number, if any.</summary>
    public JoinedArray? Calibration(string name) => Named(ScannerFolder.Of(frames[0].Path), name) is [_, ..] found
        ? PictureStack.Join(settings.Path, Array.ConvertAll(found, frame => OpenPicture(frame.Path)), like: pictures)
        : null;

    /// <summary>The scan, whose description names the other <paramref name="files"/> that went into its metadata.</summary>
    public StoredScan ToScan(string vendor, ScanMetadata metadata, params string?[] files)
    {
        string description = $"{vendor} {Path.GetFileName(settings.Path)}"
            + string.Concat(files.OfType<string>().Select(file => $" and {Path.GetFileName(file)}"))
            + $", with projections {frames[0]} to {frames[Views - 1]} {pictures}"
            + (frames.Length > Views ? $"; left out {frames[^1]}, which closes the turn" : "");
        metadata = ScannerGeometry.Checked(metadata with { IsCone = Rows > 1 }, Rows, Columns, settings.Warnings);
        return new StoredScan(description, new SliceReader(pictures, AxisOrder.Projections), metadata)
        {
            Warnings = [.. settings.Warnings.Distinct()],
        };
    }

    private static Frame[] Named(string folder, string name)
    {
        // The letters of a legacy code page are lost in reading, so they match any.
        string start = Regex.Escape(name).Replace('\uFFFD', '.');
        var pattern = new Regex($@"^{start}[-_ ]?([0-9]{{1,12}})\.(tiff?|bmp)$", RegexOptions.IgnoreCase);
        Frame[] all =
        [
            .. ScannerFolder.Files(folder)
                .Select(path => new Frame(path, pattern.Match(Path.GetFileName(path)).Groups[1].Value))
                .Where(frame => frame.Counter != "")
                .OrderBy(frame => frame.Number),
        ];

        // Beside TIFFs of the same names, bitmaps are previews.
        return Array.FindAll(all, frame => !frame.Path.EndsIn(".bmp")) is [_, ..] measured ? measured : all;
    }

    private static void RequireUnbroken(Frame[] frames)
    {
        if (frames[0].Number > 1)
            throw new UnusableFileException($"Projections are missing before {frames[0]}.", "Copy the scan again.");

        foreach ((Frame before, Frame after) in frames.Zip(frames[1..]))
        {
            if (after.Number == before.Number)
                throw new UnusableFileException($"Projections {before} and {after} have the same number.", "Move one away.");
            if (after.Number > before.Number + 1)
                throw new UnusableFileException($"Projections are missing between {before} and {after}.", "Copy the scan again.");
        }
    }

    private static NumericArray OpenPicture(string path) => UnusableFileException.Guard(path, () =>
    {
        using var file = new FileStart(path);
        IArrayFormat format = Array.Find(Formats, format => format.Recognizes(file))
            ?? throw UnusableFileException.Damaged("it is not TIFF or BMP");
        return format.OpenArray(path) is { Rank: 2 } picture
            ? picture
            : throw new UnusableFileException("It has several pages, but a projection has one.", "Use the scanner's own files.");
    });

    private sealed record Frame(string Path, string Counter)
    {
        public long Number => long.Parse(Counter, CultureInfo.InvariantCulture);

        public bool IsPadded => Counter is ['0', _, ..];

        public override string ToString() => System.IO.Path.GetFileName(Path);
    }
}
