namespace LearnedGradient.IO;

/// <summary>The NeXus layout for tomography: one stack of all frames, and a key that says what each of them is.</summary>
internal static class NxTomo
{
    private const int Projection = 0, Flat = 1, Dark = 2;
    private const string Detector = "instrument/detector/", Plotted = "data/";

    /// <summary>The entry whose frames these are, or null. An entry usually links to them from two places.</summary>
    public static string? EntryOf(ArrayArchive archive, NumericArray array) =>
        new[] { Detector + "data", Plotted + "data" }
            .Where(ending => array.Rank == 3 && array.Name.EndsWith(ending, StringComparison.Ordinal))
            .Select(ending => array.Name[..^ending.Length])
            .FirstOrDefault(entry => KeysOf(archive, entry) is not null);

    public static ScanLayout Read(ArrayArchive archive, NumericArray frames, string entry)
    {
        NumericArray keyArray = KeysOf(archive, entry)!;
        if (!keyArray.IsList || keyArray.Count != frames.Length(0))
            throw UnusableFileException.Damaged($"{keyArray} does not give one key for each frame of {frames}");

        double[] keys = keyArray.ReadList();
        ScanMetadata metadata = new ScanMetadata { IsLineIntegrals = keys.Contains(Flat) ? false : null }
            .WithAngles(archive.Find(entry, "sample/rotation_angle", Plotted + "rotation_angle"))
            .WithSpacing(archive.Find(entry, Detector + "x_pixel_size"));
        if (metadata.AnglesDegrees?.Length == keys.Length)
            metadata = metadata with { AnglesDegrees = [.. metadata.AnglesDegrees.Where((_, i) => keys[i] == Projection)] };

        NumericArray projections = Select(frames, keys, Projection) ?? throw new UnusableFileException(
            $"{keyArray.Name} marks no frame as a projection.", "Give the file of the scan itself.");
        return new ScanLayout("NXtomo", projections, AxisOrder.Projections)
        {
            Flats = Select(frames, keys, Flat),
            Darks = Select(frames, keys, Dark),
            Metadata = metadata,
        };
    }

    // The control key is the same but for alignment frames, which it tells apart from the projections.
    private static NumericArray? KeysOf(ArrayArchive archive, string entry) =>
        archive.Find(entry, Detector + "image_key_control", Detector + "image_key", Plotted + "image_key");

    private static JoinedArray? Select(NumericArray frames, double[] keys, int key)
    {
        List<(NumericArray, Extent)> runs = [];
        for (int start = 0, end = 0; start < keys.Length; start = end)
        {
            while (end < keys.Length && keys[end].Equals(keys[start]))
                end++;
            if (keys[start] == key)
                runs.Add((frames, new Extent(start, end - start)));
        }

        return runs.Count == 0 ? null : new JoinedArray(frames.Path, runs) { Name = frames.Name };
    }
}
