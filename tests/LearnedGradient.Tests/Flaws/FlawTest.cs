using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Opens and reconstructs closed-form scans, through the public API, after a test has spoilt them.</summary>
public abstract class FlawTest : TensorTest, IDisposable
{
    private readonly List<Scan> opened = [];

    /// <summary>Parallel and fan beams, dense and sparse, small and larger.</summary>
    public static TheoryData<int, int, bool> Scanners =>
        new() { { 120, 96, false }, { 200, 150, true }, { 40, 128, false }, { 360, 256, false } };

    private protected TempFolder Folder { get; } = new();

    /// <summary>All that the last reconstruction told.</summary>
    protected string Told { get; private set; }

    void IDisposable.Dispose()
    {
        opened.ForEach(scan => scan.Dispose());
        Folder.Dispose();
        Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static DiscScan Discs(int views, int cells, bool fan) =>
        new(views, cells, fan ? 360 : 180) { SourceToAxis = fan ? 2.5 * cells : null, Noise = 0.004, Center = cells / 2.0 + 1.7 };

    private protected static ScanOptions Known(DiscScan discs) => new()
    {
        SourceToAxis = discs.SourceToAxis,
        SourceToDetector = 2 * discs.SourceToAxis,
        Spacing = discs.SourceToAxis is null ? null : 2,
    };

    private protected static Tensor Data(DiscScan discs) => Tensors.From(discs.LineIntegrals(), discs.Views, discs.Cells);

    /// <summary>The discs on a grid of cell-sized pixels, averaged over 4 x 4 points in each.</summary>
    private protected static Tensor Truth(DiscScan discs)
    {
        double half = discs.Cells / 2.0;
        Tensor axis = (arange(4 * discs.Cells, ScalarType.Float32) + 0.5) / (4 * half) - 1;
        Tensor fine = zeros(4 * discs.Cells, 4 * discs.Cells);
        foreach ((double x, double y, double radius, double value) in discs.Discs)
            fine += (hypot(axis.view(1, -1) - x, -axis.view(-1, 1) - y) < radius) * (value / half);
        return nn.functional.avg_pool2d(fine.unsqueeze(0), 4, 4)[0];
    }

    /// <summary>In dB below the truth's largest magnitude, within a share of the half-width from the axis.</summary>
    protected static double Psnr(Tensor image, Tensor truth, double reach = 0.9)
    {
        Tensor inside = new DiskMask(new ImageGrid((int)truth.size(0), (int)truth.size(1)), reach * truth.size(0) / 2)
            .Apply(ones_like(truth));
        return 10 * Math.Log10(
            (truth.abs().max().square() / ((image - truth) * inside).square().mean() * inside.mean()).item<float>());
    }

    protected Scan Open(Tensor data, ScanOptions options)
    {
        string path = Folder[$"scan{opened.Count}.npy"];
        ArrayFile.Write(path, data);
        opened.Add(Scan.Open(path, options));
        return opened[^1];
    }

    protected Tensor Reconstruct(Scan scan, Method method = null)
    {
        List<string> lines =
            [.. scan.Findings.Select(finding => $"{finding}"), .. scan.Warnings.Select(text => $"warning: {text}")];
        var context = new JobContext
        {
            OnFinding = finding => lines.Add($"{finding}"),
            OnWarning = text => lines.Add($"warning: {text}"),
        };
        Tensor images = new ReconstructionJob { Method = method ?? new LearnedMethod() }.ToTensor(scan, context);
        Told = string.Join('\n', lines);
        return images.size(0) == 1 ? images[0] : images;
    }
}
