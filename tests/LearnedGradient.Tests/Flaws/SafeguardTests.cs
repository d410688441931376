using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Objects that a method was not made for, and the word on whether to trust its image.</summary>
public class SafeguardTests : FlawTest
{
    public static TheoryData<string, bool> Cases => new()
    {
        { "learned", false }, { "learned", true }, { "tv", false }, { "tv", true }, { "fbp", false }, { "fbp", true },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_small_grid_holds_the_middle_of_the_whole_image(string method, bool fan)
    {
        DiscScan discs = Discs(90, 96, fan);
        Tensor whole = Reconstruct(Open(Data(discs), Known(discs)), Named(method));
        Assert.DoesNotContain("warning", Told);
        Tensor part = Reconstruct(Open(Data(discs), Known(discs) with { Size = (20, 32) }), Named(method));
        Check.Close(whole.narrow(0, 38, 20).narrow(1, 32, 32), part, 1e-4);
    }

    [Fact]
    public void The_default_grid_of_a_half_acquisition_holds_all_of_its_wider_field()
    {
        var discs = new DiscScan(240, 160, 360)
        {
            Noise = 0.002,
            Discs = [(0, 0, 0.9, 0.5), (0.2, 0.1, 0.15, 1), (-0.7, 0, 0.1, 1)],
        };
        Scan half = Open(Data(discs).narrow(1, 64, 96).contiguous(), new() { ArcDegrees = 360, Center = 15.5 });
        Assert.InRange(Psnr(Reconstruct(half), Truth(discs)), 35, 70);
        Assert.DoesNotContain("warning", Told);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Objects_of_either_sign_and_of_both_are_reconstructed(string method, bool fan)
    {
        DiscScan discs = Discs(fan ? 240 : 120, 96, fan);
        ScanOptions options = Known(discs) with { Center = discs.Center };
        Check.Close(
            -Reconstruct(Open(Data(discs), options), Named(method)),
            Reconstruct(Open(-Data(discs), options), Named(method)),
            1e-4);

        // In the second, no whole ray is negative.
        foreach (double body in new[] { 0, 1 })
        {
            DiscScan signed = discs with { Discs = [(0, 0, 0.7, body), (0.3, 0.1, 0.2, 1), (-0.2, -0.3, 0.2, -2)] };
            Assert.InRange(
                Psnr(Reconstruct(Open(Data(signed), options), Named(method)), Truth(signed)), method == "fbp" ? 27 : 30, 70);
            Assert.DoesNotContain("warning", Told);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_object_wider_than_the_detector_is_warned_of_and_gets_no_bright_rim(string method, bool fan)
    {
        DiscScan discs = Discs(fan ? 240 : 120, 96, fan) with { Center = 47.5 };
        foreach ((double x, double radius) in new[] { (0.1, 1.5), (0.45, 0.85) })
        {
            discs = discs with
            {
                Discs = [(x, 0, radius, 0.5), (0.3, 0.1, 0.12, 0.5), (0, -0.3, 0.2, -0.3), (x + 0.7 * radius, 0.2, 0.08, 0.5)],
            };
            ScanOptions options = Known(discs) with { Center = discs.Center, Kind = DataKind.LineIntegrals };
            double plain = Psnr(
                Reconstruct(Open(Data(discs), options with { Ignore = Flaws.Truncation | Flaws.Overhang }), Named(method)),
                Truth(discs),
                0.97);
            double guarded = Psnr(Reconstruct(Open(Data(discs), options), Named(method)), Truth(discs), 0.97);
            Assert.Contains("warning: Truncation: the object is wider", Told);
            Assert.True(guarded > Math.Max(24, plain + 3), $"{guarded} dB against {plain} for a radius of {radius}.");
        }
    }

    [Theory]
    [InlineData("center", "wrong rotation center")]
    [InlineData("shaking", "ScanOptions.Align")]
    [InlineData("hardening", "ScanOptions.BeamHardening")]
    [InlineData("arc", "wrong arc.* 180 degrees or less")]
    public void A_bad_fit_is_a_warning_that_names_its_cause(string fault, string remedy)
    {
        DiscScan discs = Discs(180, 128, fan: false) with
        {
            Discs = [(0.4, 0, 0.3, 1), (-0.4, 0.1, 0.25, 1.5), (0.35, 0.1, 0.08, 2)],
        };
        Tensor data = fault switch
        {
            "shaking" => ViewResampling.At(Data(discs), arange(128, ScalarType.Float32) + Check.Normal(0, 180, 1)),
            "hardening" => log1p(2 * Data(discs).relu()) / 2,
            _ => Data(discs),
        };
        var options = new ScanOptions
        {
            Center = discs.Center + (fault == "center" ? 3 : 0),
            ArcDegrees = fault == "arc" ? 200 : 180,
        };
        foreach (Method method in new[] { Named("learned"), Named("tv") })
        {
            Reconstruct(Open(data, options), method);
            Assert.Matches($"warning: No image explains.*{remedy}(.|\n)*Fit: +(poor|bad)", Told);
        }
    }

    private static Method Named(string name) => name switch
    {
        "fbp" => new FbpMethod(),
        "tv" => new TvMethod { Iterations = 100 },
        _ => new LearnedMethod(),
    };
}
