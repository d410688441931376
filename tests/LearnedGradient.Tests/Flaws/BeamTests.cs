using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>What the object does to the beam: metal, starvation and scatter.</summary>
public class BeamTests : StackTest
{
    [Fact]
    public void A_sound_scan_is_left_as_it_is_by_every_search()
    {
        Tensor readings = Counted(exp(-Projections()));
        ScanOptions options = Stated(flat: Flat());
        Scan plain = Open(readings, options);
        Check.Close(-log(readings / Beam), All(plain), 1e-6);
        Assert.Empty(plain.Warnings);
        Scan searched =
            Open(readings, options with { Metal = Estimable.Auto, Scatter = Estimable.Auto, PhaseRetrieval = Estimable.Auto });
        Check.Close(All(plain), All(searched), 0);
    }

    [Theory]
    [InlineData(false, 400, false)]
    [InlineData(true, 400, true)]
    [InlineData(false, 45, false)]
    public void Metal_that_starves_the_rays_loses_its_streaks_and_stays_in_the_image(bool fan, double density, bool areCounts)
    {
        // The lighter pins starve the rays only where they line up. The noise of the electronics takes readings below zero.
        DiscScan discs = Discs(180, 128, fan) with { Noise = 0 };
        DiscScan pins = discs with { Discs = [(-0.3, 0, 0.06, density), (0.25, -0.3, 0.08, density)] };
        Tensor readings = Counted(exp(-Data(discs) - Data(pins))) + (areCounts ? 0 : 3) * Check.Normal(1, 180, 128);
        ScanOptions options = Known(discs) with { Kind = areCounts ? DataKind.Counts : DataKind.Intensities, Photons = Beam };
        CheckMetal(discs, pins, Open(readings, options), Open(readings, options with { Ignore = Flaws.Starvation }));
    }

    [Fact]
    public void An_opaque_pin_on_the_axis_is_no_dead_column()
    {
        DiscScan discs = new(180, 128), pin = discs with { Discs = [(0, 0, 0.06, 400)] };
        Tensor image = Reconstruct(Open(Counted(exp(-Data(discs) - Data(pin))), new()), new FbpMethod());
        Assert.True(image[64, 64].item<float>() > Truth(discs).max().item<float>(), Told);
    }

    [Fact]
    public void Metal_that_only_hardens_the_beam_is_reduced_on_request()
    {
        DiscScan discs = Discs(180, 128, fan: false), pins = discs with { Discs = [(-0.3, 0, 0.06, 30), (0.25, -0.3, 0.08, 30)] };
        Tensor data = Data(discs) - log(0.9 * exp(-Data(pins)) + 0.1 * exp(-Data(pins) / 8));
        Scan plain = Open(data, new());
        Check.Close(data, plain.Read(0)[0], 0);
        CheckMetal(discs, pins, Open(data, new() { Metal = Estimable.Auto }), plain);
        CheckMetal(discs, pins, Open(data, new() { Metal = 0.06 }), plain);
    }

    [Fact]
    public void A_bead_off_the_middle_of_a_cone_is_found_in_the_volume()
    {
        Ball[] bead = [new(-8, 2, 9, 2.2, 6)];
        Tensor readings = Counted(exp(-Projections(bead)));
        ScanOptions options = Stated(flat: Flat());
        Scan scan = Open(readings, options);
        Tensor Image(Scan of) => Reconstruct(of, new FbpMethod());
        Tensor clean = Image(Open(Projections(), Stated())), image = Image(scan);
        Tensor beside = new[] { bead[0] with { Radius = 4.5 } }.Draw(scan.Geometry.Volume) == 0;
        Tensor unreduced = Image(Open(readings, options with { Ignore = Flaws.Starvation }));
        Assert.InRange(Rms((image - clean)[beside]) / Rms((unreduced - clean)[beside]), 0, 0.4);
        Assert.InRange(image[bead.Draw(scan.Geometry.Volume) == 6].min().item<float>(), 0.12, 6);
    }

    [Fact]
    public void Starvation_behind_a_thick_object_is_averaged_and_named()
    {
        var discs = new DiscScan(180, 96) { Discs = [(0.3, 0, 0.4, 6.5), (-0.3, 0, 0.4, 6.5)] };
        Tensor truth = Data(discs), readings = Counted(exp(-truth)), dark = truth > 8;
        ScanOptions options = new() { Kind = DataKind.Intensities, Photons = Beam, Stripes = StripeTreatment.Keep };
        Scan scan = Open(readings, options);
        double Error(Scan of) => Rms((of.Read(0)[0] - truth)[dark]);
        Assert.InRange(Error(scan) / Error(Open(readings, options with { Ignore = Flaws.Starvation })), 0, 0.7);
        Assert.Contains("starvation", Assert.Single(scan.Warnings));
        Assert.DoesNotContain("Metal:", Said(scan));
    }

    [Theory]
    [InlineData("object")]
    [InlineData("glare")]
    [InlineData("even")]
    public void Smooth_scatter_is_found_and_taken_out(string kind)
    {
        // None of these has the source or the kernel that the correction assumes.
        Tensor truth = Projections(), primary = exp(-truth), absorbed = (1 - primary).transpose(0, 1);
        Tensor halo = (GaussianBlur.Blur(absorbed, 7) + GaussianBlur.Blur(absorbed, 14)).transpose(0, 1) / 2;
        Tensor readings = Counted(kind switch
        {
            "object" => primary + 0.2 * halo,
            "glare" => 0.85 * primary + 0.15 * (1 - halo),
            _ => 0.9 * primary + 0.1,
        });
        ScanOptions options = Stated(flat: Flat());
        Scan plain = Open(readings, options);
        Assert.Equal(kind == "object", Said(plain).Contains("ScanOptions.Scatter"));
        double Error(Scan scan) => Rms(All(scan) - truth);
        Assert.InRange(Error(Open(readings, options with { Scatter = Estimable.Auto })) / Error(plain), 0, 0.35);
        if (kind == "even")
            Assert.InRange(Error(Open(readings, options with { Scatter = 0.1 })), 0, 0.015);
    }

    private void CheckMetal(DiscScan discs, DiscScan pins, Scan reduced, Scan unreduced)
    {
        Tensor Near(double factor) =>
            Truth(pins with { Discs = [.. pins.Discs.Select(pin => pin with { Radius = factor * pin.Radius })] }) > 0;
        Tensor clean = Reconstruct(Open(Data(discs), Known(discs)), new FbpMethod()), beside = Near(1.8).logical_not();
        Tensor image = Reconstruct(reduced, new FbpMethod());
        Assert.Contains("rays through metal", Told);
        Assert.InRange(Rms((image - clean)[beside]) / Rms((Reconstruct(unreduced, new FbpMethod()) - clean)[beside]), 0, 0.25);
        Assert.True(image[Near(0.6)].min().item<float>() > clean.max().item<float>(), "The metal must outshine all else.");
    }
}
