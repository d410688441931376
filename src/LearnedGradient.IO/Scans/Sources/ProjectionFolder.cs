namespace LearnedGradient.IO;

/// <summary>A folder of numbered TIFF or PNG projections, with flats and darks beside them or in folders of their own.</summary>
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
            AngleDoubt = FrameName.Gap(views) is var (before, after)
                ? $"The numbering jumps from {before} to {after}. " +
                    "If views are missing, give the others' angles with ScanOptions.AnglesPath."
                : null,
        };
    }

    private static JoinedArray Join(string folder, FrameName[] files, NumericArray? like)
    {
        NumericArray[] pictures = Array.ConvertAll(files, file => OpenPicture(file.Path));
        (long rows, long columns) = ((like ?? pictures[0]).Length(1), (like ?? pictures[0]).Length(2));
        if (Array.Find(pictures, picture => (picture.Length(1), picture.Length(2)) != (rows, columns)) is { } odd)
        {
            throw new InvalidInputException(
                odd.Path,
                $"The picture is {odd.Length(1)} x {odd.Length(2)}, but the first projection is {rows} x {columns}.",
                "Move it out of the folder, or crop and bin all frames alike.");
        }

        return new JoinedArray(folder, [.. pictures.Select(picture => (picture, picture.Whole.Pages))]);
    }

    private static NumericArray OpenPicture(string path) =>
        UnusableFileException.Guard(path, () => FileFormats.Detect(path) is IArrayFormat format
            ? format.OpenArray(path)
            : throw UnusableFileException.Damaged("it is neither TIFF nor PNG"));
}
