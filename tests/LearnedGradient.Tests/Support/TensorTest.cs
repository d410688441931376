// Some tests set the number of threads, which is global.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace LearnedGradient.Tests;

/// <summary>What the tests of this project share.</summary>
public abstract class TensorTest : IDisposable
{
    // Without a scope, the finaliser may free a temporary while libtorch is still reading it.
    private readonly DisposeScope scope = NewDisposeScope();

    static TensorTest()
    {
        TorchLoader.Register();
        set_num_threads(1);
    }

    public void Dispose()
    {
        scope.Dispose();
        GC.SuppressFinalize(this);
    }

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count)];

    /// <summary>A parallel scan small enough to train on in a test.</summary>
    protected static Acquisition Small { get; } =
        new(new ParallelBeam(Angles.Even(12, 0, 15), new Detector(46), new ImageGrid(32, 32)));

    /// <summary>A low-dose fan scan of the same size.</summary>
    protected static Acquisition SmallCounts { get; } = new(
        new FanBeam(Angles.Even(48, 0, 7.5), new Detector(56, 8), 300, 600, new ImageGrid(32, 32, 4)),
        new PhotonCounts(300, 0.02));

    /// <summary>
    /// Either beam, on grids that are square or not. Half have even angles, with the symmetries that the projector exploits;
    /// the rest have any angles, with repeats.
    /// </summary>
    protected static ScanGeometry RandomGeometry(int seed)
    {
        var random = new Random(seed);
        int rows = random.Next(1, 50), columns = random.Chance(0.6) ? rows : random.Next(1, 50), cells = random.Next(2, 70);
        var grid = new ImageGrid(rows, columns, random.LogUniform(0.1, 10));
        int views = 4 * random.Next(1, 7);
        double step = (random.Chance(0.5) ? 180.0 : 360) / views * (random.Chance(0.8) ? 1 : -1);
        Angles angles = seed % 2 == 0
            ? Angles.Even(views + random.Next(2), step / 2 * random.Next(2), step)
            : Angles.FromDegrees(
                Enumerable.Range(0, views - 3).Select(_ => random.Chance(0.2) ? 45 * random.Next(9) : random.Uniform(-400, 400)));
        double magnification = random.Chance(0.5) ? 1 : random.Uniform(1.1, 3), radius = grid.Radius * random.Uniform(1.2, 5);
        var detector = new Detector(
            cells,
            grid.PixelSize * magnification * random.LogUniform(0.4, 2.5),
            random.Chance(0.6) ? null : cells * random.Uniform(0.2, 0.8));
        return magnification == 1
            ? new ParallelBeam(angles, detector, grid)
            : new FanBeam(angles, detector, radius, radius * magnification, grid);
    }

    protected static Tensor Reference(string name) => IO.ArrayFile.Read(ReferenceData.PathOf($"reference/{name}.npy"));

    protected static Func<Random, Example> EllipseExamples(Acquisition acquisition)
    {
        InverseProblem problem = Tomography.Problem(acquisition);
        var scanner = new SimulatedScanner(acquisition, 0.05);
        return random =>
        {
            Tensor truth = Phantoms.RandomEllipses(acquisition.Geometry.Image, random).unsqueeze(0);
            truth = acquisition.Counts is null ? truth : truth.clamp(0, 2) / 2;
            return new Example(problem, scanner.Measure(truth, random), truth);
        };
    }

    protected static T WithThreads<T>(int threads, Func<T> work)
    {
        (int before, Compute.Threads) = (Compute.Threads, threads);
        try
        {
            return work();
        }
        finally
        {
            Compute.Threads = before;
        }
    }
}
