namespace LearnedGradient.IO;

/// <summary>A folder of numbered projections, with flats and darks beside them or in folders of their own.</summary>
internal static class ProjectionFolder
{
    public static StoredScan Open(string folder, string? sequenceName)
    {
        var contents = new FolderContents(folder, sequenceName);
        (FrameName[] views, FrameName[] flats, FrameName[] darks) = (contents.Views, contents.Flats, contents.Darks);
        JoinedArray projections = Join(folder, views, like: null);
        SliceReader? Frames(FrameName[] files) =>
            files.Length == 0 ? null : new SliceReader(Join(folder, files, projections), AxisOrder.Projections);

        string description = $"Folder of projections {views[0]} to {views[^1]} {projections}";
        if (contents.Strays is [var stray, ..] strays)
            description += $"; left out {stray}{(strays.Length > 1 ? $" and {strays.Length - 1} more" : "")}";

        var metadata = new ScanMetadata { IsLineIntegrals = flats.Length > 0 ? false : null };
        return new StoredScan(description, new SliceReader(projections, AxisOrder.Projections), metadata)
        {
            Flats = Frames(flats),
            Darks = Frames(darks),
            Warnings = FormatOf(views[0].Path).Caveat is { } caveat ? [caveat] : [],
            AngleDoubt = FrameName.Gap(views) is var (before, after)
                ? $"The numbering jumps from {before} to {after}. " +
                    "If views are missing, give the others' angles with ScanOptions.AnglesPath."
                : null,
        };
    }

    private static JoinedArray Join(string folder, FrameName[] files, NumericArray? like) =>
        PictureStack.Join(folder, Array.ConvertAll(files, file => OpenPicture(file.Path)), like);

    private static NumericArray OpenPicture(string path) =>
        UnusableFileException.Guard(path, () => FormatOf(path).OpenArray(path));

    private static IArrayFormat FormatOf(string path) => UnusableFileException.Guard(path, () =>
    {
        using var file = new FileStart(path);
        return FileFormats.Of<IArrayFormat>().FirstOrDefault(format => format.Recognizes(file))
            ?? throw UnusableFileException.Damaged("it is not a picture");
    });
}
