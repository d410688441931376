namespace LearnedGradient.IO;

/// <summary>A folder of numbered TIFF or PNG projections, with flats and darks beside them or in folders of their own.</summary>
internal static class ProjectionFolder
{
    private static readonly string[] Extensions = [".tif", ".tiff", ".png"];

    private static readonly string[] FlatWords =
        ["flat", "flats", "flatfield", "flatfields", "white", "whites", "whitefield", "bright", "ob", "openbeam", "ref"];

    private static readonly string[] DarkWords = ["dark", "darks", "darkfield", "darkfields", "darkcurrent"];

    public static StoredScan Open(string folder, string? sequenceName)
    {
        FrameName[] beside = Pictures(folder, folder);

        // A word in the name of every sequence or of the chosen one, as in white_oak_0001.tif, belongs to the sample.
        FrameName[] sequences = [.. Sequences(beside).Select(sequence => sequence.First())];
        bool Says(FrameName file, string[] words) => file.Words.Intersect(words).Except(FrameName.WordsOf(sequenceName ?? ""))
            .Any(word => !sequences.All(other => other.Words.Contains(word)));
        FrameName[] Calibration(string[] words, IEnumerable<FrameName> among) =>
        [
            .. among.Where(file => Says(file, words)),
            .. Directory.GetDirectories(folder).Order(StringComparer.Ordinal)
                .Where(inner => FrameName.WordsOf(Path.GetFileName(inner)).Intersect(words).Any())
                .SelectMany(inner => Pictures(inner, folder)),
        ];

        FrameName[] darks = Calibration(DarkWords, beside), flats = Calibration(FlatWords, beside.Except(darks));
        FrameName[] rest = [.. beside.Except(flats).Except(darks)];
        if (Sequences(rest).Length == 0 && sequences.Length > 0)
        {
            throw new UnusableFileException(
                $"By their names, all sequences are flats or darks: {string.Join(", ", sequences.Select(file => file.Pattern))}.",
                "Name that of the projections with ScanOptions.ArrayName.");
        }

        FrameName[] views = ChooseSequence(rest, sequenceName);
        JoinedArray projections = Join(folder, views, like: null);
        SliceReader? Frames(FrameName[] files) =>
            files.Length == 0 ? null : new SliceReader(Join(folder, files, projections), AxisOrder.Projections);

        string description = $"Folder of projections {views[0]} to {views[^1]} {projections}";
        if (rest.Except(views).ToArray() is [var stray, ..] strays)
            description += $"; left out {stray}{(strays.Length > 1 ? $" and {strays.Length - 1} more" : "")}";

        var metadata = new ScanMetadata { IsLineIntegrals = flats.Length > 0 ? false : null };
        return new StoredScan(description, new SliceReader(projections, AxisOrder.Projections), metadata)
        {
            Flats = Frames(flats),
            Darks = Frames(darks),
            AngleDoubt = FrameName.Gap(views) is var (before, after)
                ? $"The numbering jumps from {before} to {after}. If views are missing, give the others' angles with ScanOptions.AnglesPath."
                : null,
        };
    }

    // Hidden files include the ._ companions that macOS leaves on other systems' disks.
    private static FrameName[] Pictures(string folder, string root) =>
    [
        .. Directory.GetFiles(folder)
            .Where(path => Extensions.Contains(Path.GetExtension(path).ToLowerInvariant()))
            .Where(path => !Path.GetFileName(path).StartsWith('.'))
            .Select(path => new FrameName(path, Path.GetRelativePath(root, path)))
            .Order(FrameName.NaturalOrder),
    ];

    /// <summary>A picture that is named like no other is a preview or the like.</summary>
    private static IGrouping<string, FrameName>[] Sequences(FrameName[] files) =>
        [.. files.GroupBy(file => file.Pattern).Where(group => group.Count() > 1)];

    private static FrameName[] ChooseSequence(FrameName[] files, string? name)
    {
        IGrouping<string, FrameName>[] sequences = Sequences(files);
        if (sequences.Length == 0)
        {
            throw new UnusableFileException(
                "The folder holds no numbered sequence of TIFF or PNG projections.",
                "Give the folder of files such as proj_0001.tif, or a single file. To scan CT images, use SimulationJob.");
        }

        IGrouping<string, FrameName>[] chosen = [.. sequences.Where(group => group.Key == name)];
        if (chosen.Length == 0)
            chosen = [.. sequences.Where(group => group.Key.StartsWith(name ?? "", StringComparison.OrdinalIgnoreCase))];
        if (chosen is [var only])
            return [.. only];

        string choices = string.Join(", ", sequences.Select(group => $"'{group.Key}' ({group.Count()} files)"));
        throw new UnusableFileException(
            chosen.Length == 0 ? $"No sequence is named \"{name}\"." : "The folder holds several sequences of pictures.",
            $"Choose with ScanOptions.ArrayName from: {choices}.");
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
