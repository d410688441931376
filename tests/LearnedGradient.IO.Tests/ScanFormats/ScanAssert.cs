namespace LearnedGradient.IO.Tests;

/// <summary>What the tests of all scan formats share.</summary>
internal static class ScanAssert
{
    /// <summary>A file written by Fixtures/Scans/make.py.</summary>
    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Scans", name);

    /// <summary>A file written by Fixtures/Foreign/make.py.</summary>
    public static string Foreign(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Foreign", name);

    public static float[] Slice(ISliceReader reader, int slice)
    {
        float[] values = new float[reader.Shape.SliceLength];
        reader.Read(slice, values);
        return values;
    }

    /// <summary>The fixtures' values: each tells where it belongs, as 1000 slice + 30 row + column + offset.</summary>
    public static void IsRamp(ISliceReader reader, int slices, int rows, int columns, float offset = 0)
    {
        Assert.Equal((slices, rows, columns), (reader.Shape.Slices, reader.Shape.Rows, reader.Shape.Columns));

        // Backwards, so that no reader gets by on going through the file once.
        for (int slice = slices - 1; slice >= 0; slice--)
        {
            float[] expected =
                [.. Enumerable.Range(0, rows * columns).Select(i => 1000 * slice + 30 * (i / columns) + i % columns + offset)];
            Assert.Equal(expected, Slice(reader, slice));
        }
    }

    /// <summary>Opens a scan and reads the first and last slice of all that it has.</summary>
    public static void Exercise(string path, string arrayName = null)
    {
        using StoredScan scan = ScanFile.Open(path, arrayName);
        foreach (ISliceReader reader in new[] { scan.Sinograms, scan.Flats, scan.Darks }.OfType<ISliceReader>())
        {
            Slice(reader, 0);
            Slice(reader, reader.Shape.Slices - 1);
        }
    }

    public static string Refusal(string path, string arrayName = null) =>
        Assert.Throws<InvalidInputException>(() => Exercise(path, arrayName)).Message;
}
