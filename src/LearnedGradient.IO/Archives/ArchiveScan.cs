namespace LearnedGradient.IO;

/// <summary>Finds the scan among the arrays of an archive.</summary>
internal static class ArchiveScan
{
    /// <summary>Beside a larger array, one with a side below this is a table of settings, not a sinogram.</summary>
    private const int LeastPlausibleSide = 8;

    private const int MostListed = 12;

    /// <summary>Takes over the archive.</summary>
    public static StoredScan Open(ArrayArchive archive, string? arrayName) => Decoding.HandOver(archive, _ =>
    {
        NumericArray data = Choose(archive, arrayName is null ? archive.Arrays : Named(archive, arrayName), arrayName);
        return Present(archive, LayoutOf(archive, data));
    });

    /// <summary>The array of that name, or else those that have it as a part of theirs, such as a struct's fields.</summary>
    private static NumericArray[] Named(ArrayArchive archive, string name)
    {
        static string Enclosed(string name) => $"/{name.Replace('.', '/').Trim('/')}/";
        bool IsExact(NumericArray array) => Enclosed(array.Name) == Enclosed(name);
        bool IsWithin(NumericArray array) => Enclosed(array.Name).Contains(Enclosed(name), StringComparison.OrdinalIgnoreCase);

        return [.. archive.Arrays.Where(archive.Arrays.Any(IsExact) ? IsExact : IsWithin)];
    }

    private static NumericArray Choose(ArrayArchive archive, IReadOnlyList<NumericArray> among, string? name)
    {
        NumericArray[] choices = Plausible(archive, among);
        if (name is null && archive.BrokenLinks is [var link, ..] && !choices.Any(array => HasKnownLayout(archive, array)))
        {
            throw new UnusableFileException(
                $"The link {link} leads nowhere.", "Put the file that it refers to in place, or choose with ScanOptions.ArrayName.");
        }

        if (choices.Length == 1)
            return choices[0];
        if (choices.Length > 1)
            throw new UnusableFileException($"Several arrays could be the scan: {List(choices)}.", "Choose with ScanOptions.ArrayName.");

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

    private static bool HasKnownLayout(ArrayArchive archive, NumericArray array) =>
        DataExchange.Holds(array) || HelsinkiCtData.Holds(archive, array) || NxTomo.EntryOf(archive, array) is not null;

    private static ScanLayout LayoutOf(ArrayArchive archive, NumericArray data)
    {
        if (DataExchange.Holds(data))
            return DataExchange.Read(archive, data);
        if (HelsinkiCtData.Holds(archive, data))
            return HelsinkiCtData.Read(archive, data);
        if (NxTomo.EntryOf(archive, data) is { } entry)
            return NxTomo.Read(archive, data, entry);

        NumericArray? angles = archive.Find(ArrayArchive.PrefixOf(data.Name), "angles", "theta", "angle", "thetas");
        return new ScanLayout(Convention: null, data, data.Axes) { Metadata = new ScanMetadata().WithAngles(angles) };
    }

    private static StoredScan Present(ArrayArchive archive, ScanLayout layout)
    {
        var sinograms = new SliceReader(layout.Data, layout.Axes, archive);
        string description = $"{archive.Format}, {(layout.Convention is null ? "array" : layout.Convention)} {layout.Data}";

        // Without a convention, the views may yet turn out to lie along any axis.
        ScanMetadata metadata = layout.Metadata;
        long[] possibleViews = layout.Convention is null ? layout.Data.Shape : [sinograms.Shape.Rows];
        if (metadata.AnglesDegrees is { Length: var angles } && !possibleViews.Contains(angles))
        {
            description += $"; its {angles} angles do not match the views and are ignored";
            metadata = metadata with { AnglesDegrees = null, AngleUnitIsStated = false };
        }

        return new StoredScan(description, sinograms, metadata) { Flats = Frames(layout.Flats), Darks = Frames(layout.Darks) };

        SliceReader? Frames(NumericArray? array)
        {
            if (array is null || array.Count == 0)
                return null;

            // A lone frame is one projection, however the stack is ordered.
            var frames = new SliceReader(array, array.Rank == 2 ? AxisOrder.Projections : layout.Axes, archive);
            return (frames.Shape.Slices, frames.Shape.Columns) == (sinograms.Shape.Slices, sinograms.Shape.Columns)
                ? frames
                : throw new UnusableFileException(
                    $"The frames of {array} differ in size from those of {layout.Data}.", "Crop and bin them alike.");
        }
    }

    private static string List(IReadOnlyList<NumericArray> arrays) =>
        string.Join(", ", arrays.Take(MostListed)) + (arrays.Count > MostListed ? $" and {arrays.Count - MostListed} more" : "");
}
