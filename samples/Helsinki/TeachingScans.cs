using LearnedGradient;
using LearnedGradient.IO;
using SixLabors.ImageSharp.PixelFormats;
using TorchSharp;
using static TorchSharp.torch;
using Image = SixLabors.ImageSharp.Image;

namespace Helsinki;

/// <summary>The challenge's score, on arcs cut from its four teaching scans with holes.</summary>
internal static class TeachingScans
{
    private const int Side = 512, Bins = 256;

    private static readonly string[] Names = ["ta", "tb", "tc", "td"];
    private static readonly int[] FirstViews = [0, 130, 260];

    /// <summary>
    /// The sum over the seven arcs of three times the mean correlation, as the challenge has three scans on each.
    /// </summary>
    public static double Score(Model model, string folder, TextWriter log)
    {
        using DisposeScope scope = NewDisposeScope();
        (FanBeam Fan, Tensor Data, Tensor Truth)[] scans =
            [.. Names.Select(name => Read(Path.Combine(folder, $"htc2022_{name}")))];
        double total = 0;
        for (int degrees = 90; degrees >= 30; degrees -= 10)
        {
            int views = 2 * degrees + 1;
            double score = 3 * scans.Average(scan => FirstViews.Average(first =>
            {
                using DisposeScope one = NewDisposeScope();
                FanBeam fan = scan.Fan;
                var angles = Angles.FromDegrees(fan.Angles.Skip(first).Take(views));
                var arc = new Acquisition(new FanBeam(angles, fan.Detector, fan.SourceToAxis, fan.SourceToDetector, fan.Image));
                Tensor image = new LearnedReconstructor(model, arc).Reconstruct(scan.Data.narrow(1, first, views))[0].relu();
                return Matthews(image > Otsu(image), scan.Truth);
            }));
            log.WriteLine($"{degrees} degrees: {score:F2} of 3");
            total += score;
        }

        return total;
    }

    private static (FanBeam, Tensor, Tensor) Read(string stem)
    {
        using Scan scan = Scan.Open($"{stem}_full.mat", new ScanOptions { Size = (Side, Side) });
        using var truth = Image.Load<L8>($"{stem}_full_recon_fbp_seg.png");
        byte[] pixels = new byte[Side * Side];
        truth.CopyPixelDataTo(pixels);
        return ((FanBeam)scan.Acquisition.Geometry, scan.Read(0), tensor(pixels).view(Side, Side) > 127);
    }

    /// <summary>The threshold that makes the variance between the two classes largest.</summary>
    private static double Otsu(Tensor image)
    {
        double top = image.max().item<float>();
        Tensor shares = histc(image, Bins).@double() / image.numel(), levels = (arange(Bins) + 0.5) * (top / Bins);
        Tensor below = shares.cumsum(0), moment = (shares * levels).cumsum(0);
        Tensor between = (moment[-1] * below - moment).square() / (below * (1 - below)).clamp_min(1e-9);
        return (between.argmax().item<long>() + 1) * top / Bins;
    }

    /// <summary>Matthews' correlation is Pearson's, of two masks.</summary>
    private static double Matthews(Tensor found, Tensor truth) =>
        stack([found.flatten(), truth.flatten()]).@double().corrcoef()[0, 1].item<double>();
}
