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

    public static ScanLayout Read(StatedValues stated, NumericArray stored, string entry)
    {
        NumericArray keyArray = KeysOf(stated.Archive, entry)!;
        if (!keyArray.IsList || keyArray.Count != stored.Length(0))
            throw UnusableFileException.Damaged($"{keyArray} does not give one key for each frame of {stored}");

        double[] keys = keyArray.ReadList();
        NxFlips flips = NxFlips.Of(stated, entry + Detector);
        NumericArray frames = flips.Undo(stored);
        NumericArray projections = Select(frames, keys, Projection) ?? throw new UnusableFileException(
            $"{keyArray.Name} marks no frame as a projection.", "Give the file of the scan itself.");

        // Only the projections' angles matter: a motor that is not read during the darks leaves NaN.
        ScanMetadata metadata = stated.WithAngles(
            new ScanMetadata { IsLineIntegrals = keys.Contains(Flat) ? false : null },
            stated.Find(entry, "sample/rotation_angle", Plotted + "rotation_angle"),
            [projections.Length(0)],
            select: angles => angles.Length == keys.Length ? [.. angles.Where((_, frame) => keys[frame] == Projection)] : angles);

        metadata = stated.WithBeam(
            metadata,
            entry,
            ["instrument/beam/incident_energy", "beam/incident_energy", "instrument/monochromator/energy"],
            ["sample/propagation_distance", Detector + "distance"]);

        AxisOrder axes = AxisOrder.Projections;
        NumericArray? flats = FrameChecks.Present(stated, Select(frames, keys, Flat), axes, areFlats: true);
        return new ScanLayout("NXtomo", projections, axes)
        {
            Flats = FrameChecks.WithoutBlankFlats(stated, flats, axes),
            Darks = FrameChecks.Present(stated, Select(frames, keys, Dark), axes, areFlats: false),

            // The sample's pixel size allows for the optics and for a diverging beam.
            Metadata = stated.WithSpacing(metadata, entry, "sample/x_pixel_size", Detector + "x_pixel_size"),
            Remarks = flips.Remarks,
        };
    }

    // The control key is the same but for alignment frames, which it tells apart from the projections.
    private static NumericArray? KeysOf(ArrayArchive archive, string entry) =>
        archive.Find(entry, Detector + "image_key_control", Detector + "image_key", Plotted + "image_key");

    private static JoinedArray? Select(NumericArray frames, double[] keys, int key)
    {
        IEnumerable<int> marked = Enumerable.Range(0, keys.Length).Where(frame => keys[frame] == key);
        return JoinedArray.Of(frames, Extent.Join(marked.Select(frame => Extent.Of(frame, 1))));
    }
}
