using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The outside scans with one flaw each, against the scores that their README asks for.</summary>
public class ReferenceFlawTests : FlawTest
{
    [ReferenceTheory]
    [InlineData("control", 42.5)]
    [InlineData("negated", 39)]
    [InlineData("both-signs", 38)]
    [InlineData("zingers", 39)]
    [InlineData("not-finite", 39)]
    [InlineData("beam-lost", 39)]
    [InlineData("blank-view", 39)]
    [InlineData("last-view-blank", 39)]
    [InlineData("fading-beam", 39)]
    [InlineData("offset-in-air", 39)]
    [InlineData("tilted-axis", 38)]
    [InlineData("shaking-stage", 38)]
    [InlineData("beam-hardening", 38)]
    [InlineData("wider-than-detector", 35)]
    [InlineData("clipped-on-one-side", 35)]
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
