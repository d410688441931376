using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>What neighbouring slices gain: unseen volumes as parallel stacks, scanned on a finer grid.</summary>
internal static class StackCases
{
    private const int Side = 128, Slices = 32;

    public static void Table()
    {
        if (QualityCases.OutsideData() is not { } data)
            return;

        StoredModel stored = QualityCases.Model();
        using Model model = stored.Load();
        Console.WriteLine("\n| Volume | Views | Noise | Slice by slice | With no options |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        foreach (string name in new[] { "cement", "molar" })
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor fine = Middle(CtImages.Open(Path.Combine(data, "images", "test", $"{name}.nii.gz")));
            Tensor truth = nn.functional.avg_pool2d(fine, 2, 2).flatten(0, 1);
            foreach ((int views, double noise) in new[] { (32, 0.02), (96, 0.06) })
            {
                var angles = Angles.Even(views, 0, 180.0 / views);
                var scan = new Acquisition(new ParallelBeam(angles, new Detector(Side)));
                Tensor rays = new RayTransform(new ParallelBeam(angles, new Detector(2 * Side, 0.5))).Apply(fine);
                Tensor stack = Noise.Gaussian(nn.functional.avg_pool1d(rays, 2, 2).flatten(0, 1), noise, new Random(0))
                    .view(Slices, views, Side);
                Console.WriteLine(
                    $"| {name} | {views} | {100 * noise}% | {Psnr(new LearnedReconstructor(model, scan).Reconstruct(stack))} " +
                    $"| {Psnr(ByDefault(stored, scan, stack))} |");
            }

            string Psnr(Tensor volume) => $"{Metrics.Psnr(volume.flatten(0, 1), truth):F2}";
        }
    }

    /// <summary>The middle slices on the fine grid. A larger volume has several averaged, to keep its voxels cubes.</summary>
    private static Tensor Middle(CtImages images)
    {
        var grid = new ImageGrid(2 * Side, 2 * Side, 0.5);
        int merged = Math.Clamp((int)Math.Round((double)images[0].Rows / Side), 1, images.Count / Slices);
        Tensor slices = stack(Enumerable.Range((images.Count - merged * Slices) / 2, merged * Slices)
            .Select(index => images.Load(index, grid, keepPixelSize: false)));
        return new DiskMask(grid, Side / 2.0 - 1).Apply(slices.unflatten(0, Slices, merged).mean([1]));
    }

    private static Tensor ByDefault(StoredModel model, Acquisition scan, Tensor stack)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            (string input, string output) = (Path.Combine(folder.FullName, "scan.npy"), Path.Combine(folder.FullName, "out.npy"));
            ArrayFile.Write(input, stack);
            GeometryFile.Write(Path.ChangeExtension(input, ".json"), scan);
            new ReconstructionJob { Method = new LearnedMethod { Model = model } }
                .Run(input, null, output);
            return ArrayFile.Read(output);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
