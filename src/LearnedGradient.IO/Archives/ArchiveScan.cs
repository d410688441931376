namespace LearnedGradient.IO;

/// <summary>Finds the scan among the arrays of an archive.</summary>
internal static class ArchiveScan
{
    /// <summary>Beside a larger array, one with a side below this is a table of settings, not a sinogram.</summary>
    private const int LeastPlausibleSide = 8;

    private const int MostListed = 12, MostLinksListed = 3;

    /// <summary>Takes over the archive.</summary>
    public static StoredScan Open(ArrayArchive archive, string? arrayName) => Decoding.HandOver(archive, _ =>
    {
        NumericArray data = Choose(archive, arrayName is null ? archive.Arrays : Named(archive, arrayName), arrayName);
        var stated = new StatedValues(archive);
        return Present(stated, LayoutOf(stated, data));
    });

    public static string List(IReadOnlyList<NumericArray> arrays) =>
        string.Join(", ", arrays.Take(MostListed)) + (arrays.Count > MostListed ? $" and {arrays.Count - MostListed} more" : "");

    public static bool HasKnownLayout(ArrayArchive archive, NumericArray array) =>
        DataExchange.Holds(array) || HelsinkiCtData.Holds(archive, array) || CilNexus.Holds(array)
        || NxTomo.EntryOf(archive, array) is not null;

    /// <summary>The array of that name, or else those that have it as a part of theirs, such as a struct's fields.</summary>
    private static NumericArray[] Named(ArrayArchive archive, string name) =>
        archive.Arrays.Where(array => Enclosed(array.Name) == Enclosed(name)).ToArray() is [_, ..] exact
            ? exact
            : [.. archive.Arrays.Where(array => IsWithin(array.Name, name))];

    private static string Enclosed(string name) => $"/{name.Replace('.', '/').Trim('/')}/";

    private static bool IsWithin(string name, string part) =>
        Enclosed(name).Contains(Enclosed(part), StringComparison.OrdinalIgnoreCase);

    private static NumericArray Choose(ArrayArchive archive, IReadOnlyList<NumericArray> among, string? name)
    {
        NumericArray[] choices = Plausible(archive, among);

        // What is lost may have been the scan, unless the scan is plain to see.
        bool MayBeMeant(UnreadableMember member) => name is null
            ? !choices.Any(array => HasKnownLayout(archive, array))
            : choices.Length == 0 && (IsWithin(member.Name, name) || IsWithin(name, member.Name));
        if (archive.Unreadable.Where(member => member.IsBroken && MayBeMeant(member)).ToArray() is [_, ..] lost)
        {
            throw new UnusableFileException(
                string.Join(' ', lost.OrderBy(member => !member.Name.EndsWith("data", StringComparison.Ordinal))
                    .Take(MostLinksListed).Select(member => member.Reason)),
                $"{Gap.Remedy[..^1]}, or choose another array with ScanOptions.ArrayName.");
        }

        if (choices.Length == 1)
            return choices[0];
        if (choices.Length > 1)
        {
            throw new UnusableFileException(
                $"Several arrays could be the scan: {List(choices)}.", "Choose with ScanOptions.ArrayName.");
        }

        if (archive.Omission is { } omission)
            throw new UnusableFileException($"The scan was not found. {omission}", "Copy it to a file of its own.");

        NumericArray[] others = Plausible(archive, archive.Arrays);
        if (others.Length > 0)
            throw new UnusableFileException($"No 2-D or 3-D array is named \"{name}\".", $"Choose from: {List(others)}.");

        string instead = archive.Arrays.Count > 0 ? $", only {List(archive.Arrays)}" : "";
        throw new UnusableFileException(
            $"The file holds no 2-D or 3-D array of real numbers{instead}.", "Save the sinogram as a plain, full, real array.");
    }

    private static NumericArray[] Plausible(ArrayArchive archive, IEnumerable<NumericArray> arrays)
    {
        static bool HasTwoSidesOf(NumericArray array, int least) => array.Shape.Count(length => length >= least) >= 2;

        NumericArray[] usable = [.. arrays.Where(array => array is { Rank: 2 or 3, IsText: false } && HasTwoSidesOf(array, 2))];
        NumericArray[] known = usable
            .Where(array => HasKnownLayout(archive, array))
            .DistinctBy(array => NxTomo.EntryOf(archive, array) ?? array.Name)
            .ToArray();
        NumericArray[] large = [.. usable.Where(array => HasTwoSidesOf(array, LeastPlausibleSide))];
        return known.Length > 0 ? known : large.Length > 0 ? large : usable;
    }

    private static ScanLayout LayoutOf(StatedValues stated, NumericArray data)
    {
        if (DataExchange.Holds(data))
            return DataExchange.Read(stated, data);
        if (HelsinkiCtData.Holds(stated.Archive, data))
            return HelsinkiCtData.Read(stated, data);
        if (CilNexus.Holds(data))
            return CilNexus.Read(stated, data);
        if (NxTomo.EntryOf(stated.Archive, data) is { } entry)
            return NxTomo.Read(stated, data, entry);

        // Without a convention, the views may yet turn out to lie along any axis.
        (NumericArray? angles, string? unit) = AngleNames.Beside(stated.Archive, data);
        ScanMetadata metadata = stated.WithAngles(new ScanMetadata(), angles, data.Shape, unit);
        return new ScanLayout(Convention: null, data, data.Axes) { Metadata = metadata };
    }

    private static StoredScan Present(StatedValues stated, ScanLayout layout)
    {
        ArrayArchive archive = stated.Archive;
        var sinograms = new SliceReader(layout.Data, layout.Axes, archive);
        FrameChecks.RequireSources(stated, layout.Data);
        string description = $"{archive.Format}, {layout.Convention ?? "array"} {layout.Data}";
        return new StoredScan(string.Join("; ", [description, .. layout.Remarks]), sinograms, layout.Metadata)
        {
            Flats = Frames(layout.Flats),
            Darks = Frames(layout.Darks),
            Warnings = stated.Warnings,
        };

        SliceReader? Frames(NumericArray? array)
        {
            if (array is null)
                return null;

            var frames = new SliceReader(array, FrameChecks.AxesOf(array, layout.Axes), archive);
            return (frames.Shape.Slices, frames.Shape.Columns) == (sinograms.Shape.Slices, sinograms.Shape.Columns)
                ? frames
                : throw new UnusableFileException(
                    $"The frames of {array} differ in size from those of {layout.Data}.", "Crop and bin them alike.");
        }
    }
}
