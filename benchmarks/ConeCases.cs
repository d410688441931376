namespace LearnedGradient.Benchmarks;

/// <summary>The cone-beam table: 256³ voxels and 180 views of 256² cells.</summary>
internal static class ConeCases
{
    private const int Side = 256, Views = 180;

    private static readonly ConeBeam Scan = new(Angles.Even(Views, 0, 360.0 / Views), new FlatPanel(Side, Side, 1.5), 1000, 1500);

    private static readonly Dictionary<string, Func<VectorGeometry>> Orbits = new()
    {
        ["helical"] = () => VectorGeometry.Helical(Scan, pitch: Side / 4, Scan.Volume),
        ["laminographic"] = () => VectorGeometry.Laminographic(Scan, degrees: 30, Scan.Volume),
        ["curved"] = () => VectorGeometry.Cone(VectorsOf(VectorGeometry.Circular(Scan)), Side, Side, Scan.Volume, curved: true),
        ["random"] = () => VectorGeometry.Cone(RandomViews(), Side, Side, Scan.Volume),
    };

    public static void Table()
    {
        Console.WriteLine($"\n| Cone beam, {Side}³ from {Views} views of {Side}² | Ours | Memory | plastimatch | Ratio |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        Measurement backProjection = Plastimatch.Time(Scan).BackProjection;
        Row("projection", "project");
        Row("its adjoint", "adjoint");
        Row("FDK's back-projection", "back-project", backProjection);
        Row("FDK", "fdk");
        Row("projection, rolled panel", "project-rolled");
        Row("FDK, rolled panel", "fdk-rolled");
        foreach (string orbit in Orbits.Keys)
        {
            Row($"projection, {orbit}", $"project-{orbit}");
            Row($"its adjoint, {orbit}", $"adjoint-{orbit}");
        }

        static void Row(string work, string name, Measurement? peer = null)
        {
            Measurement ours = Measurement.Ours($"cone {name}");
            string ratio = peer is { Missing: null } ? $"{peer.Milliseconds / ours.Milliseconds:F1}x" : "";
            Console.WriteLine($"| {work} | {ours.Time} | {ours.Memory} | {peer?.Time} | {ratio} |");
        }
    }

    public static double Time(string work, Device device)
    {
        ConeBeam rolled = Scan.With(detector: Scan.Detector.With(rollDegrees: 1));
        LinearOperator op = work.Split('-', 2) switch
        {
            ["project"] => new ConeTransform(Scan),
            ["adjoint"] => new ConeTransform(Scan).Adjoint,
            ["back", "project"] =>
                VolumeKernelOperator.Projector(VectorGeometry.Circular(Scan), Discretization.PixelDriven).Adjoint,
            ["fdk"] => new Fdk(Scan),
            ["project", "rolled"] => new ConeTransform(rolled),
            ["fdk", "rolled"] => new Fdk(rolled),
            ["project", string orbit] => new VolumeTransform(Orbits[orbit]()),
            ["adjoint", string orbit] => new VolumeTransform(Orbits[orbit]()).Adjoint,
            _ => throw new ArgumentException($"There is no case 'cone {work}'."),
        };
        Tensor input = rand([.. op.Domain.Shape], device: device);
        return Measurement.Median(() => op.Apply(input).cpu());
    }

    private static IEnumerable<double[]> VectorsOf(VectorGeometry scan) => Enumerable.Range(0, Views).Select(scan.Vectors);

    /// <summary>The circle's distances and pixels, from all directions and with any roll.</summary>
    private static IEnumerable<double[]> RandomViews()
    {
        var random = new Random(1);
        Vector3D Direction() => new Vector3D(random.Uniform(-1, 1), random.Uniform(-1, 1), random.Uniform(-1, 1)).Unit;
        return
            from _ in Enumerable.Range(0, Views)
            let ahead = Direction()
            let columnStep = Scan.Detector.Spacing * Direction().Across(ahead).Unit
            select new[]
            {
                -Scan.SourceToAxis * ahead, (Scan.SourceToDetector - Scan.SourceToAxis) * ahead, columnStep,
                columnStep.Cross(ahead),
            }.SelectMany(part => new[] { part.X, part.Y, part.Z }).ToArray();
    }
}
