namespace LearnedGradient.IO.Tests;

/// <summary>Saves arrays in a folder of the test's own, and opens them as scans.</summary>
public abstract class ScanFixture : IDisposable
{
    private readonly List<Scan> opened = [];

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        opened.ForEach(scan => scan.Dispose());
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static float[] Values(Scan scan, int slice = 0) => scan.ReadSinogram(slice).Values;

    private protected static ScanOptions ForModel(string name, Acquisition scanner) => new()
    {
        Model = new StoredModel(
            name, new ModelCard(new LearnedGradientDescent(), scanner, null), new Dictionary<string, NamedArray>()),
    };

    private protected static string Finding(Scan scan, string topic) => scan.Findings.Single(found => found.Topic == topic).Text;

    private protected static void AssertNear(IEnumerable<float> expected, float[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private protected static void AssertAngles(double[] expected, Scan scan) =>
        Assert.Equal(expected, scan.Acquisition.Geometry.Angles, (a, b) => Math.Abs(a - b) < 1e-4);

    private protected string Save(string name, float[] values, params int[] shape)
    {
        File.WriteAllBytes(Folder[name], NpyBytes.Of("<f4", string.Join(", ", shape), NpyBytes.Floats(values)));
        return Folder[name];
    }

    private protected string Save(DiscScan scan, float[] values = null) =>
        Save("scan.npy", values ?? scan.LineIntegrals(), scan.Views, scan.Cells);

    private protected string SaveAngles(IEnumerable<double> angles)
    {
        File.WriteAllLines(Folder["angles.txt"], angles.Select(angle => $"{angle:R}"));
        return Folder["angles.txt"];
    }

    private protected string SaveGeometry(ScanGeometry geometry, PhotonCounts counts = null, string name = "scan.json")
    {
        GeometryFile.Write(Folder[name], new Acquisition(geometry, counts));
        return Folder[name];
    }

    private protected Scan Open(string path, ScanOptions request = null)
    {
        opened.Add(Scan.Open(path, request ?? new()));
        return opened[^1];
    }

    private protected string Refusal(string path, ScanOptions request = null) =>
        Assert.Throws<InvalidInputException>(() => Open(path, request)).Message;
}
