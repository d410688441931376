using LearnedGradient.IO;

namespace LearnedGradient.Tests;

public class FixedSetupTests : FlawTest
{
    private static readonly FixedSetup Setup = new(new ImageGrid(48, 48, 2), Attenuation: 2.0 / 48, Hardening: 0.1);

    [Theory]
    [InlineData(0, 160, false)]
    [InlineData(37, 160, false)]
    [InlineData(300, 160, true)]
    [InlineData(100, -160, true)]
    public void A_hardened_scan_from_any_start_comes_back_upright_on_its_own_grid(double start, double arc, bool fan)
    {
        var discs = new DiscScan(80, 96, arc)
        {
            Start = start,
            SourceToAxis = fan ? 400 : null,
            Discs = [(0.4, 0.2, 0.3, 1), (-0.3, 0.5, 0.15, 1.5)],
        };
        using Model model = Untrained();

        Tensor image = new LearnedReconstructor(model, new(discs.Geometry)).Reconstruct(Data(discs) - 0.1 * Data(discs).square());

        Check.Close(Truth(discs), image, 0.27);
        Assert.InRange(image.min().ToSingle(), 0, 1e-6);
    }

    [Fact]
    public void Hardening_is_undone_exactly()
    {
        Tensor integrals = linspace(-0.1, 4, 50, ScalarType.Float32);
        Check.Close(integrals, Setup.Linearize(integrals - 0.1 * integrals.square()), 1e-5);
    }

    [Fact]
    public void The_setup_is_stored_and_a_scan_that_does_not_suit_it_is_named()
    {
        using Model model = Untrained();
        ModelFile.Write(Folder["model.safetensors"], model);
        StoredModel stored = ModelFile.Find(Folder["model.safetensors"]);
        using Model loaded = stored.Load();
        string Mismatch(DiscScan discs) => stored.Mismatch(new(discs.Geometry), Data(discs));

        Assert.Equal(Setup, loaded.Setup);
        Assert.Null(Mismatch(new DiscScan(40, 96, 60)));
        Assert.Contains("limited-angle scan", Mismatch(new DiscScan(40, 96)));
        Assert.Contains("field of view 96 wide", Mismatch(new DiscScan(40, 400, 60)));
        Assert.Throws<ArgumentException>(() => new Model(MultiscaleDescent.Of((1, 1)).Create()) { Setup = Setup });
    }

    private static Model Untrained() =>
        new((AdaptiveDescent.Of((1, 4, 0)) with { Width = 4 }).Create(0, lastLayerGain: 0)) { Setup = Setup };
}
