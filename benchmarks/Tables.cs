using LearnedGradient.Cli;

namespace LearnedGradient.Benchmarks;

/// <summary>The tables of docs/performance.md, in Markdown.</summary>
internal static class Tables
{
    public static void Large()
    {
        const int TvIterations = 300;
        Measurement? fbp = null;
        Header("2048 x 2048, 1800 views", "Direct", "Automatic", "Ratio", "Memory, automatic");
        foreach (string beam in new[] { "parallel", "fan" })
        {
            Measurement automatic = Compare("FBP", "fbp", beam).Automatic;
            fbp ??= automatic;
            Compare("project and adjoint", "pair", beam);
            Compare("learned", "learned", beam);
            (Measurement slow, Measurement fast) = Compare("TV, one iteration", "tv-iteration", beam);
            (slow, fast) = (new(TvIterations * slow.Milliseconds), new(TvIterations * fast.Milliseconds));
            Row($"TV, {TvIterations} iterations, extrapolated, {beam}", slow.Time, fast.Time, Ratio(slow, fast), "");
        }

        Header("Peer, with a slice per core", "Its time a slice", "Over our parallel FBP");
        foreach ((string title, string name) in new[] { ("padded to 3072 cells", "padded"), ("unpadded", "unpadded") })
        {
            Measurement peer = Measurement.Python($"gridrec-{name}", "--side-by-side");
            Row($"gridrec, {title}", peer.Time, Ratio(peer, fbp!));
        }

        static (Measurement Direct, Measurement Automatic) Compare(string title, string work, string beam)
        {
            Measurement direct = Measurement.Ours($"large {work} {beam} {ProjectorKind.Direct}");
            Measurement automatic = Measurement.Ours($"large {work} {beam} {ProjectorKind.Automatic}");
            Row($"{title}, {beam}", direct.Time, automatic.Time, Ratio(direct, automatic), automatic.Memory);
            return (direct, automatic);
        }
    }

    public static void Peers()
    {
        Header("Work, one slice", "Ours", "Memory", "Peer", "Its time", "Ratio", "With a slice per core", "Ratio");
        foreach ((string problem, int batch) in new[] { ("ellipses", 8), ("heads", 4) })
        {
            foreach (string verb in new[] { "project", "adjoint" })
            {
                AgainstPython($"{verb}, {problem}", $"{verb} {problem} 1", "ASTRA", $"astra-{verb}-{problem}");
                AgainstPython(
                    $"{verb}, {problem}, batches of {batch}", $"{verb} {problem} {batch}", "LEAP", $"leap-{verb}-{problem}");
            }
        }

        foreach (string problem in new[] { "ellipses", "heads" })
        {
            AgainstPython(
                $"learned, {problem}", $"learned {problem} {problem}", "ODL + ASTRA + PyTorch", $"stack-learned-{problem}");
            AgainstLibTorch($"learned, {problem}", $"learned {problem} {problem}", $"libtorch {problem} forward");
            AgainstLibTorch($"training step, {problem}", $"train {problem}", $"libtorch {problem} backward");
        }

        AgainstLibTorch("learned, heads, --projector fourier", "learned heads heads Fourier", "libtorch heads forward");
        AgainstPython("TV, 1000 iterations, ellipses", "tv ellipses", "ODL + ASTRA", "odl-tv-ellipses");
    }

    public static void Kernels()
    {
        double peak = FmaPeak.Operations * Environment.ProcessorCount / Measurement.Ours("fma").Milliseconds / 1e6;
        Header("Kernel", "Time", "Useful GFLOP/s", $"Share of the FMA peak, {peak:F0} GFLOP/s");
        foreach (string problem in new[] { "ellipses", "heads" })
        {
            // A direct convolution spends 2 x 9 operations on each pair of channels; a sample is two multiply-adds.
            ScanGeometry geometry = Cases.Problem(problem).Geometry;
            double pixels = geometry.Image.Rows * geometry.Image.Columns, network = 18 * (8 * 32 + 32 * 32 + 32 * 6) * pixels;
            double pixelSamples = pixels * geometry.Angles.Count;
            double raySamples = pixelSamples * geometry.Image.PixelSize / geometry.SpacingAtAxis * 2 * Math.Sqrt(2) / Math.PI;
            Kernel($"network forward, {problem}", $"network {problem} forward", network);
            Kernel($"network forward and backward, {problem}", $"network {problem} backward", 3 * network);
            Kernel($"project, {problem}", $"project {problem} 1", 4 * raySamples);
            Kernel($"adjoint, {problem}", $"adjoint {problem} 1", 4 * raySamples);
            Kernel($"FBP, {problem}", $"fbp {problem}", 4 * pixelSamples);
        }

        void Kernel(string work, string name, double operations)
        {
            Measurement ours = Measurement.Ours(name);
            double rate = operations / ours.Milliseconds / 1e6;
            Row(work, ours.Time, $"{rate:F0}", $"{100 * rate / peak:F0}%");
        }
    }

    public static void Models()
    {
        Header("Model, on the ellipses geometry", "Time", "Against ellipses");
        string[] models = ["ellipses", "ellipses-large", "general"];
        ComputeFlags.TuneProcess();
        double[] times = Measurement.InTurns([.. models.Select(model => Cases.Learned(PaperProblems.Ellipses, model))]);
        foreach ((string model, double time) in models.Zip(times))
            Row(model, new Measurement(time).Time, $"{time / times[0]:F2}x");
    }

    public static void Scale()
    {
        Header("Parallel beam, off centre", "Work", "Time", "ns per pixel and view", "Memory");
        foreach ((int side, int views) in new[] { (512, 450), (1024, 900), (2048, 1800) })
        {
            foreach (string work in new[] { "project", "fbp", "learned" })
            {
                Measurement ours = Measurement.Ours(
                    $"{work} {side}x{views}" + work switch { "project" => " 1", "learned" => " general", _ => "" });
                Row(
                    $"{side} x {side}, {views} views",
                    work,
                    ours.Time,
                    $"{1e6 * ours.Milliseconds / side / side / views:F2}",
                    ours.Memory);
            }
        }

        Header("lgd reconstruct, ellipses", "Time a slice", "Memory");
        foreach (int slices in new[] { 100, 1000 })
        {
            Measurement ours = Measurement.Ours($"stack {slices}");
            Row($"{slices} slices", ours.Time, ours.Memory);
        }
    }

    public static void Gpu()
    {
        Header("On the GPU", "Time");
        string[] names =
            ["project heads 1", "adjoint heads 1", "learned ellipses ellipses", "learned heads heads", "train ellipses"];
        foreach (string name in names)
            Row(name, Measurement.Ours($"cuda {name}").Time);
    }

    private static void AgainstPython(string work, string name, string peer, string peerCase)
    {
        // LEAP spreads a batch over the cores itself.
        (Measurement ours, Measurement alone) = (Measurement.Ours(name), Measurement.Python(peerCase));
        Measurement? perCore = peer == "LEAP" || alone.Missing is not null
            ? null
            : Measurement.Python(peerCase, "--side-by-side");
        Row(work, ours.Time, ours.Memory, peer, alone.Time, Ratio(alone, ours), perCore?.Time ?? "", Ratio(perCore, ours));
    }

    private static void AgainstLibTorch(string work, string name, string peerName)
    {
        (Measurement ours, Measurement peer) = (Measurement.Ours(name), Measurement.Ours(peerName));
        Row(work, ours.Time, ours.Memory, "libtorch's convolutions alone", peer.Time, Ratio(peer, ours), "", "");
    }

    private static string Ratio(Measurement? peer, Measurement ours) =>
        peer is { Missing: null } ? $"{peer.Milliseconds / ours.Milliseconds:F1}x" : "";

    private static void Header(params string[] titles)
    {
        Console.WriteLine();
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    private static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
