using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The outside scans with one flaw each, within 1 dB of the scores in the manual.</summary>
public class ReferenceFlawTests : FlawTest
{
    [ReferenceTheory]
    [InlineData("control", 42.5)]
    [InlineData("negated", 41.7)]
    [InlineData("both-signs", 44.3)]
    [InlineData("zingers", 39)]
    [InlineData("not-finite", 41.7)]
    [InlineData("beam-lost", 39)]
    [InlineData("blank-view", 41.8)]
    [InlineData("last-view-blank", 41.5)]
    [InlineData("fading-beam", 39.8)]
    [InlineData("offset-in-air", 41.7)]
    [InlineData("tilted-axis", 41.4)]
    [InlineData("shaking-stage", 42.2)]
    [InlineData("beam-hardening", 38.9)]
    [InlineData("wider-than-detector", 38.3)]
    [InlineData("clipped-on-one-side", 41)]
    public void A_flawed_scan_reaches_its_score(string name, double least)
    {
        bool isTruncated = name is "wider-than-detector" or "clipped-on-one-side";
        using var scan = Scan.Open(ReferenceData.PathOf($"flawed/{name}.npy"), new()
        {
            FlatPath = name is "zingers" or "beam-lost" or "fading-beam" or "beam-hardening"
                ? ReferenceData.PathOf("flawed/flat.npy")
                : null,
            Align = name == "shaking-stage",
            BeamHardening = name == "beam-hardening" ? Estimable.Auto : null,
        });
        Tensor image = Reconstruct(scan), truth = ArrayFile.Read(ReferenceData.PathOf($"flawed/{name}.truth.npy"));
        if (name == "beam-hardening")
            image *= (image * truth).sum() / image.square().sum();

        double score = isTruncated ? Psnr(image - GaussianBlur.Blur(image - truth, 3), truth, 0.78) : Psnr(image, truth, 0.96);
        Assert.InRange(score, least, 60);
        Assert.Equal(isTruncated, Told.Contains("warning"));
    }

    [ReferenceTheory]
    [InlineData("dead-row", 36.2)]
    [InlineData("centred-tube", 33)]
    [InlineData("bruker-unlisted-shifts", 35.3)]
    [InlineData("scatter", 35.9)]
    [InlineData("metal-starves", 34.8)]
    [InlineData("phase-fringes", 33.6)]
    public void A_flawed_cone_beam_scan_reaches_its_score(string name, double least)
    {
        bool isBruker = name.StartsWith("bruker", StringComparison.Ordinal);
        ScanOptions options = isBruker ? new() { Align = true } : new()
        {
            Beam = BeamKind.Cone,
            SourceToAxis = 160,
            SourceToDetector = 320,
            Spacing = 2,
            RollDegrees = 0,
            Scatter = name == "scatter" ? Estimable.Auto : null,
            PhaseRetrieval = name == "phase-fringes" ? Estimable.Auto : null,
        };
        using var scan = Scan.Open(ReferenceData.PathOf($"situations/{name}/scan{(isBruker ? "/bone.log" : "")}"), options);
        Tensor image = Reconstruct(scan), truth = ArrayFile.Read(ReferenceData.PathOf($"situations/{name}/truth.npz"));
        Tensor nearMetal = nn.functional.max_pool3d((truth > 0.2).@float().unsqueeze(0), [3, 3, 3], [1, 1, 1], [1, 1, 1])[0];
        Tensor scored = new DiskMask(new ImageGrid(80, 80), 36).Apply(1 - nearMetal).narrow(0, 8, 48) > 0;
        (image, truth) = (image.narrow(0, 8, 48)[scored], truth.narrow(0, 8, 48)[scored]);
        if (name == "scatter")
            image *= (image * truth).sum() / image.square().sum();
        Assert.InRange(10 * Math.Log10(0.08 * 0.08 / (image - truth).square().mean().item<float>()), least, 60);
    }

    [ReferenceTheory]
    [InlineData("tooth.h5", false)]
    [InlineData("quail.mat", false)]
    [InlineData("dendrite.mat", true)]
    public void Of_the_measured_scans_only_the_one_that_overfills_the_detector_is_warned_of(string name, bool isTruncated)
    {
        using var scan = Scan.Open(ReferenceData.PathOf($"measured/{name}"), new() { Bin = isTruncated ? 4 : null });
        Reconstruct(scan);
        Assert.Matches("Fit: +good", Told);
        Assert.Equal(isTruncated, Told.Contains("warning"));
    }
}
