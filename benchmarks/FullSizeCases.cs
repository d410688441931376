using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>Two measured slices of 1944 pixels, from every 10th of their 3600 views.</summary>
internal static class FullSizeCases
{
    private const int Views = 3600, Cells = 1944, AirCells = 30;
    private const double Pitch = 0.0748;

    private static readonly (string Name, double SourceToAxis, double SourceToDetector, double Center)[] Scans =
        [("oat", 423.56, 528.00, 968.4), ("coffee", 223.55, 528.01, 973.4)];

    public static void Table()
    {
        if (QualityCases.OutsideData() is not { } data)
            return;

        using Model model = QualityCases.Model().Load();
        Console.WriteLine("\n| Scan | Method | Over blurred FBP | Confirmed detail |");
        Console.WriteLine("| --- | --- | --- | --- |");
        foreach ((string name, double sourceToAxis, double sourceToDetector, double center) in Scans)
        {
            using DisposeScope scope = NewDisposeScope();
            var fan = new FanBeam(
                Angles.Even(Views, 0, 360.0 / Views), new Detector(Cells, Pitch, center), sourceToAxis, sourceToDetector);
            var split = new ViewSplit(fan, LineIntegrals(Path.Combine(data, "large", name)));
            Row("learned", new LearnedReconstructor(model, split.Acquisition));
            Row("TV", new TvReconstructor(split.Acquisition));

            void Row(string method, IReconstructor reconstructor)
            {
                Tensor image = reconstructor.Reconstruct(split.Data);
                Console.WriteLine(
                    $"| {name} | {method} | {split.OverBlurredFbp(image):+0.00;-0.00} dB | {split.ConfirmedDetail(image):F2} |");
            }
        }
    }

    /// <summary>The beam is brighter than in the flats, which the air at the first cells shows.</summary>
    private static Tensor LineIntegrals(string folder) => Tensors.Scoped(() =>
    {
        Tensor dark = Frames("di", 1), flat = Frames("io", 2).mean([0]);
        Tensor integrals = -log((Frames("scan_", Views) - dark) / (flat - dark));
        return integrals - integrals.narrow(1, 0, AirCells).mean();

        Tensor Frames(string prefix, int count) => stack(Enumerable.Range(0, count)
            .Select(index => ArrayFile.Read(Path.Combine(folder, $"{prefix}{index:D6}.tif")).flatten()));
    });
}
