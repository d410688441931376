using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>The general model on unseen objects, scanned on a grid twice as fine as the one that reconstructs them.</summary>
internal static class QualityCases
{
    private const int MostSide = 256;

    /// <summary>The folder of the outside data; or null, after saying that it is missing.</summary>
    public static string? OutsideData()
    {
        string? folder = Environment.GetEnvironmentVariable("LGD_REFERENCE_DATA");
        if (folder is null)
            Console.WriteLine("\nThe tables of quality need the outside data in LGD_REFERENCE_DATA.");
        else
            Cli.ComputeFlags.TuneProcess();
        return folder;
    }

    /// <summary>The model that the tables of quality score: general, or the one that LGD_BENCHMARK_MODEL names.</summary>
    public static StoredModel Model() => ModelFile.Find(Environment.GetEnvironmentVariable("LGD_BENCHMARK_MODEL") ?? "general");

    public static void Table() => OnEachObject(
        "general, 48 views | Tuned TV | general, dense | Faint disc's contrast",
        (general, fine) => $"{Sparse(general, fine)} | {Dense(general, fine)}");

    public static void UncertaintyTable() => OnEachObject(
        "Rank correlation, map | Edges | Within twice the map | Map over error", Uncertainty);

    private static void OnEachObject(string headings, Func<Model, Tensor, string> measure)
    {
        if (OutsideData() is not { } data)
            return;

        using Model general = Model().Load();
        Console.WriteLine($"\n| Object | {headings} |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        foreach (string path in Directory.GetFiles(Path.Combine(data, "images", "test")).Order(StringComparer.Ordinal))
        {
            using DisposeScope scope = NewDisposeScope();
            CtImages images = CtImages.Open(path);
            int side = (int)Math.Min(MostSide, images.Read(0).size(0));
            var grid = new ImageGrid(2 * side, 2 * side, 0.5);
            Tensor fine = new DiskMask(grid, side / 2.0 - 1).Apply(images.Load(images.Count / 2, grid, keepPixelSize: false));
            Console.WriteLine($"| {Path.GetFileName(path).Split('.')[0]} | {measure(general, fine)} |");
        }
    }

    private static string Sparse(Model model, Tensor fine)
    {
        Trial trial = Scan(fine, views: 48);
        var start = new TvOptions { Iterations = Trial.IsSmall(trial.System) ? 1000 : 300 };
        TvOptions tv = new BaselineTuning(trial, (_, _) => { }).Tv(start, tryVariants: true);
        Acquisition scan = trial.System.Slice;
        return $"{Psnr(trial, new LearnedReconstructor(model, scan))} | {Psnr(trial, new TvReconstructor(scan, tv))}";
    }

    /// <summary>
    /// The disc is a twentieth of the side in radius, and as faint as the noise that tuned FBP leaves in a pixel.
    /// </summary>
    private static string Dense(Model model, Tensor fine)
    {
        int views = (int)(0.75 * fine.size(0));
        Trial trial = Scan(fine, views), clean = Scan(fine, views, noise: 0);
        double cutoff = new BaselineTuning(trial, (_, _) => { }).FbpCutoff(FbpFilter.Hann);
        var fbp = new FbpReconstructor(trial.System.Slice, FbpFilter.Hann, cutoff);
        var learned = new LearnedReconstructor(model, trial.System.Slice);
        Tensor contrast = fbp.Reconstruct(trial.Case(0).Data - clean.Case(0).Data).std();

        Tensor disc = Phantoms.Sum(new ImageGrid((int)fine.size(0), (int)fine.size(1)), [new(1, 0.1, 0.1, 0.3, -0.2, 0)]);
        Tensor change = learned.Reconstruct(Scan(fine + disc * contrast, views).Case(0).Data)
            - learned.Reconstruct(trial.Case(0).Data);
        double kept = (change[Halved(disc) > 0.99].mean() / contrast).ToSingle();
        return $"{Psnr(trial, learned)} | {100 * kept:F0}%";
    }

    /// <summary>From 48 views, within the field. The rival is the size of the result's own gradient.</summary>
    private static string Uncertainty(Model model, Tensor fine)
    {
        Trial trial = Scan(fine, views: 48);
        GuardedReconstructor method =
            new GuardedReconstructor(trial.System, LearnedReconstructor.AlgorithmFor(model)).WithErrors();
        Tensor[] both = method.Reconstruct(method.BlockOf(new(0, 1)), trial.Case(0).Data.unsqueeze(0))[0].chunk(2);
        Tensor inside = trial.System.WithinField(ones_like(both[0])) > 0, errors = (both[0] - Halved(fine)).abs()[inside];
        Tensor Slope(int axis) => both[0].roll(1, axis) - both[0].roll(-1, axis);
        (Tensor map, Tensor edges) = (both[1][inside], hypot(Slope(0), Slope(1))[inside]);
        return $"{Spearman(map):F2} | {Spearman(edges):F2} | {100 * (errors <= 2 * map).@float().mean().ToSingle():F0}% " +
            $"| {(map.norm() / errors.norm()).ToSingle():F2}";

        double Spearman(Tensor guess) =>
            corrcoef(stack([guess.argsort().argsort(), errors.argsort().argsort()]).@double())[0, 1].ToDouble();
    }

    private static Trial Scan(Tensor fine, int views, double noise = 0.01)
    {
        int side = (int)fine.size(0) / 2;
        var angles = Angles.Even(views, 0, 180.0 / views);
        Tensor rays = new RayTransform(new ParallelBeam(angles, new Detector(2 * side, 0.5))).Apply(fine);
        Tensor data = Noise.Gaussian(nn.functional.avg_pool1d(rays, 2, 2), noise, new Random(0));
        var system = new SliceSystem(new(new ParallelBeam(angles, new Detector(side))));
        return new Trial(system, 1, _ => TrialCase.WithTruth(data, Halved(fine)));
    }

    private static Tensor Halved(Tensor image) => nn.functional.avg_pool2d(image.unsqueeze(0), 2, 2)[0];

    private static string Psnr(Trial trial, IReconstructor method) => $"{trial.Run(method, (_, _) => { }).Score.Psnr:F2}";
}
