namespace LearnedGradient.IO;

/// <summary>A scan that is ready to reconstruct, a slice at a time.</summary>
internal sealed class Scan : ISliceReader
{
    private readonly ISliceReader sinograms;

    private Scan(ISliceReader sinograms, Acquisition acquisition, string source)
    {
        (this.sinograms, Acquisition) = (sinograms, acquisition);
        Findings = [("Geometry", source)];
    }

    public StackShape Shape => sinograms.Shape;

    public Acquisition Acquisition { get; }

    public string? LengthUnit { get; }

    public IReadOnlyList<(string Topic, string Text)> Findings { get; }

    public IReadOnlyList<string> Warnings { get; } = [];

    public long RepairedValues { get; }

    public static Scan Open(string path, ScanRequest request)
    {
        string sidecar = Path.ChangeExtension(path, ".json");
        string? geometryPath = request.GeometryPath ?? (File.Exists(sidecar) ? sidecar : null);
        Acquisition? stated = geometryPath is null ? null : GeometryFile.Read(geometryPath);
        ISliceReader sinograms = Npy.Open(path);
        (_, int views, int cells, _) = sinograms.Shape;
        (Acquisition acquisition, string source) = stated is not null
            ? (stated, geometryPath!)
            : request.KnownShape?.Invoke(views, cells)
                ?? (new Acquisition(new ParallelBeam(Angles.Even(views, 0, 180.0 / views), new Detector(cells))), "assumed");
        return new Scan(sinograms, acquisition, source);
    }

    public void Read(int slice, Span<float> values) => sinograms.Read(slice, values);

    public void Dispose() => sinograms.Dispose();
}
