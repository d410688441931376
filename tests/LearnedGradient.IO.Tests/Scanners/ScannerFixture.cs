using System.Text;

namespace LearnedGradient.IO.Tests;

/// <summary>A folder as a lab scanner leaves it, with projections whose values tell where they belong.</summary>
public abstract class ScannerFixture : IDisposable
{
    protected const int Views = 4, Rows = 3, Columns = 10;

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>One view of the ramp of <see cref="ScanAssert.IsRamp"/>.</summary>
    protected static float[] Projection(int view, int rows = Rows, int columns = Columns) =>
        [.. Enumerable.Range(0, rows * columns).Select(i => 1000f * (i / columns) + 30 * view + i % columns)];

    protected static void AssertClose(double[] expected, params double?[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second ?? double.NaN, tolerance: 1e-4));
    }

    private protected static void AssertAngles(double[] expected, StoredScan scan) =>
        AssertClose(expected, [.. scan.Metadata.AnglesDegrees.Cast<double?>()]);

    protected void WriteFrames(Func<int, string> name, int count = Views, int rows = Rows, int columns = Columns)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[name(0)]));
        foreach (int view in Enumerable.Range(0, count))
        {
            var output = new OutputRequest(Folder[name(view)], new StackShape(1, rows, columns, IsStack: false));
            Volumes.Write(output, (_, _) => Projection(view, rows, columns));
        }
    }

    /// <summary>Saves text with Windows' line ends, and gives its path.</summary>
    protected string Write(string name, string text, Encoding encoding = null)
    {
        File.WriteAllText(Folder[name], text.ReplaceLineEndings("\r\n"), encoding ?? Encoding.Latin1);
        return Folder[name];
    }
}
