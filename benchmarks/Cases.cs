using System.Diagnostics;
using System.Globalization;
using LearnedGradient.Cli;
using LearnedGradient.Cuda;

namespace LearnedGradient.Benchmarks;

/// <summary>The work that is timed. Set-up is outside the timing.</summary>
internal static class Cases
{
    private static Device device = CPU;

    /// <summary>Milliseconds for a slice, and the process's peak megabytes.</summary>
    public static string Run(string name)
    {
        if (!name.StartsWith("libtorch", StringComparison.Ordinal))
            ComputeFlags.TuneProcess();
        double milliseconds = Time(name.Split(' '));
        return $"{milliseconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6}";
    }

    /// <summary>One of the paper's problems, or SIDExVIEWS: a scan as users have them, with an off-centre axis.</summary>
    public static Acquisition Problem(string name) => name.Split('x') is [var side, var views]
        ? new(new ParallelBeam(
            Angles.Even(Number(views), 0, 180.0 / Number(views)), new Detector(Number(side), 1, Number(side) / 2.0 + 3)))
        : BuiltInDataset.Named(name).Acquisition;

    /// <summary>One reconstruction by a model, ready to be timed.</summary>
    public static Action Learned(Acquisition scan, string model, ProjectorKind kind = ProjectorKind.Automatic) => Reconstruction(
        scan,
        scan => new LearnedReconstructor(ModelFile.Find(model).Load(device), scan) { Settings = new() { Projector = kind } });

    private static double Time(string[] words) => words switch
    {
        ["fma"] => Measurement.Median(FmaPeak.Run),
        ["project" or "adjoint", var problem, var batch] =>
            Project(Problem(problem).Geometry, words[0] == "adjoint", Number(batch)),
        ["fbp", var problem] => Reconstruct(Problem(problem), scan => new FbpReconstructor(scan)),
        ["tv", var problem] =>
            Reconstruct(Problem(problem), scan => new TvReconstructor(scan, new TvOptions { Iterations = 1000 })),
        ["learned", var problem, var model] => Measurement.Median(Learned(Problem(problem), model)),
        ["learned", var problem, var model, var kind] =>
            Measurement.Median(Learned(Problem(problem), model, Enum.Parse<ProjectorKind>(kind))),
        ["train", var problem] => Train(BuiltInDataset.Named(problem)),
        ["network" or "libtorch", var problem, var pass] =>
            Network(Problem(problem).Geometry.Image, words[0] == "libtorch", pass == "backward"),
        ["large", var work, var beam, var kind] => LargeCases.Time(work, beam, Enum.Parse<ProjectorKind>(kind)),
        ["stack", var slices] => Stack(Number(slices)),
        ["cone", var work] => ConeCases.Time(work, device),
        ["cuda", .. var rest] => OnGpu(rest),
        _ => throw new ArgumentException($"There is no case '{string.Join(' ', words)}'."),
    };

    private static double Project(ScanGeometry geometry, bool adjoint, int batch)
    {
        var transform = new RayTransform(geometry);
        Tensor images = rand([batch, geometry.Image.Rows, geometry.Image.Columns], device: device);
        (LinearOperator op, Tensor input) = adjoint ? (transform.Adjoint, transform.Apply(images)) : (transform, images);
        return Measurement.Median(() => op.Apply(input).cpu()) / batch;
    }

    private static double Reconstruct(Acquisition scan, Func<Acquisition, IReconstructor> create) =>
        Measurement.Median(Reconstruction(scan, create));

    private static Action Reconstruction(Acquisition scan, Func<Acquisition, IReconstructor> create)
    {
        Tensor data =
            new SimulatedScanner(scan, 0.05).Measure(Phantoms.SheppLogan(scan.Geometry.Image).to(device), new Random(0));
        IReconstructor method = create(scan);
        return () => method.Reconstruct(data).cpu();
    }

    /// <summary>The whole step on a whole slice: phantom, noise, forward, backward and optimiser.</summary>
    private static double Train(BuiltInDataset set)
    {
        using Model model = ModelFile.Find(set.Name).Load(device);
        Acquisition scan = set.Acquisition;
        var data = ExampleSet.Simulated(
            model.Card.Pose(scan), scan.Geometry.Image, set.Phantom, set.Phantom, new SimulatedScanner(scan, set.Noise).Measure);
        using var trainer = new Trainer(model.Scheme, data.Draw, Recipe.Fast with { LearningRate = 1e-5 });
        return Measurement.Median(() => trainer.Step(0));
    }

    /// <summary>
    /// Our kernel once; or libtorch's ten times, as a reconstruction would, at its best: channels last, on all cores.
    /// </summary>
    private static double Network(ImageGrid grid, bool libtorch, bool backward)
    {
        int[] channels = [8, 32, 32, 6];
        Layer[] layers = [.. channels.Zip(channels[1..], (inputs, outputs) =>
            new Layer(Leaf(randn(outputs, inputs, 3, 3) * 0.05), Leaf(zeros(outputs)), outputs == 32 ? zeros(outputs) : null))];
        Tensor input = Leaf(randn(1, 8, grid.Rows, grid.Columns));
        return Measurement.Median(() =>
        {
            for (int call = 0; call < (libtorch ? 10 : 1); call++)
            {
                using DisposeScope scope = NewDisposeScope();
                Tensor output = !libtorch
                    ? FusedConvolutions.Apply(input, layers, Kernels.Simd.Width)
                    : layers.Aggregate(input, (values, layer) =>
                        nn.functional.conv2d(values, layer.Weight, layer.Bias, padding: [1, 1]) is var sums && layer.Slope is null
                            ? sums
                            : sums.relu_());
                if (backward)
                {
                    autograd.grad(
                        [output], [input, .. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias })], [output.detach()]);
                }
            }
        });

        Tensor Leaf(Tensor values) =>
            (libtorch && values.dim() == 4 ? values.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2) : values)
                .requires_grad_(backward);
    }

    /// <summary>The command itself, from file to file.</summary>
    private static double Stack(int slices)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        string sinograms = Path.Combine(folder.FullName, "stack.npy"), images = Path.Combine(folder.FullName, "images.npy");
        Cli.Program.CreateRoot().Parse(["simulate", "--count", $"{slices}", "-o", sinograms]).Invoke();
        long start = Stopwatch.GetTimestamp();
        int status = Cli.Program.CreateRoot().Parse(["reconstruct", sinograms, "-o", images]).Invoke();
        TimeSpan time = Stopwatch.GetElapsedTime(start);
        folder.Delete(recursive: true);
        return status == 0 ? time.TotalMilliseconds / slices : throw new InvalidOperationException("lgd reconstruct failed.");
    }

    private static double OnGpu(string[] words)
    {
        try
        {
            device = CudaBackend.Enable();
        }
        catch (CudaUnavailableException)
        {
            Console.WriteLine("skipped: no GPU, or not a CUDA build");
            Environment.Exit(Measurement.NotAvailable);
        }

        return Time(words);
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
