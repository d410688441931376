using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Phase retrieval, against the propagation of a complex wave, which shares none of its approximations.</summary>
public class PhaseTests : StackTest
{
    // 20 keV and pixels of 2 µm at the object; all lengths are in mm.
    private const double Wavelength = 6.199e-8, Pixel = 0.002, Ratio = 60, Distance = 30;
    private const int Side = 64, Fine = 4, Turns = 12;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Paganins_filter_undoes_a_Fresnel_propagation(double magnification)
    {
        (Tensor truth, Tensor measured) = Propagated();

        // A cone with the same fringes: its distance z to the detector is M times that of parallel rays.
        double z = Distance * magnification;
        ScanOptions options = Parallel() with { Spacing = Pixel * magnification };
        options = magnification == 1
            ? options with { PropagationDistance = z }
            : options with { SourceToAxis = z / (magnification - 1), SourceToDetector = z / (magnification - 1) + z };

        Scan plain = Open(measured, options);
        Assert.Contains("Phase-contrast fringes", Said(plain));
        double before = Rms(All(plain) - truth);
        foreach ((Estimable ratio, double most) in new (Estimable, double)[] { (Ratio, 0.05), (Estimable.Auto, 0.1) })
        {
            Scan scan = Open(measured, options with { PhaseRetrieval = ratio, Energy = 20 });
            Assert.InRange(Rms(All(scan) - truth) / before, 0, most);
            Assert.DoesNotContain("Phase-contrast fringes", Said(scan));
        }

        Assert.InRange(
            Rms(All(Open(measured, options with { PhaseRetrieval = Ratio / 2, Energy = 20 })) - truth) / before, 0.1, 1);
    }

    [Fact]
    public void Rows_that_wait_on_disk_give_the_filter_of_whole_projections_in_any_order()
    {
        // With sixteen-view groups, these few values have spectra too large to keep in memory.
        const int Tall = 200, Wide = 3000;
        const double Length = 12;
        Tensor data = 0.1 * Check.Normal(0, Tall, 1, Wide) + linspace(0, 1, Tall).view(-1, 1, 1);
        double ratio = Math.Pow(Length * Pixel, 2) * 4 * Math.PI / (Wavelength * Distance);
        Scan scan = Open(data, Parallel() with
        {
            Kind = DataKind.LineIntegrals,
            Photons = null,
            Center = Wide / 2,
            PhaseRetrieval = ratio,
            Energy = 20,
            PropagationDistance = Distance,
            Ignore = Flaws.All,
        });

        Tensor padded = nn.functional.pad(exp(-data).view(1, Tall, Wide), [100, 100, 100, 100], PaddingModes.Replicate)[0];
        Tensor Bend(long count) => 2 - 2 * cos(fft.fftfreq(count) * Math.Tau);
        Tensor response = 1 + Length * Length * (Bend(Tall + 200).view(-1, 1) + Bend(Wide + 200));
        Tensor expected = -fft.ifft2(fft.fft2(padded) / response).real.log().narrow(0, 100, Tall).narrow(1, 100, Wide);
        foreach (int row in new[] { 199, 0, 100, 33 })
            Assert.InRange((scan.Read(row).view(-1) - expected[row]).abs().max().item<float>(), 0, 1e-3);
    }

    [Fact]
    public void Separate_slices_are_filtered_along_their_rows_alone()
    {
        Tensor data = Propagated().Intensity;
        ScanOptions options = Parallel() with { PhaseRetrieval = Ratio, Energy = 20, PropagationDistance = Distance };
        Check.Close(Open(data[20], options).Read(0), Open(data, options with { SeparateSlices = true }).Read(20), 1e-4);
    }

    [Fact]
    public void A_ratio_needs_the_beam_and_says_what_it_lacks()
    {
        Tensor data = Data(Discs(60, 64, fan: false));
        string Refusal(ScanOptions options) => Assert.Throws<InvalidInputException>(() => Open(data, options)).Message;
        Assert.Contains(
            "Add ScanOptions.Energy and ScanOptions.Spacing", Refusal(new() { PhaseRetrieval = 100, PropagationDistance = 50 }));
        ScanOptions whole = new() { PhaseRetrieval = 100, PropagationDistance = 50, Energy = 20, Spacing = 0.002 };
        Assert.Contains("are in mm", Refusal(whole with { Spacing = 2e-6 }));
        Assert.Contains("ScanOptions.PhaseRetrieval", Refusal(whole with { PhaseRetrieval = -1 }));
    }

    private static ScanOptions Parallel() => new()
    {
        Kind = DataKind.Intensities,
        Photons = 1,
        Spacing = Pixel,
        ArcDegrees = 360,
        Center = (Side - 1) / 2.0,
        RollDegrees = 0,
        Stripes = StripeTreatment.Keep,
    };

    /// <summary>
    /// A ball with a pore: its line integrals, and the intensity behind it, as a detector with some blur sees both.
    /// </summary>
    private static (Tensor Truth, Tensor Intensity) Propagated()
    {
        Tensor axis = (arange(Side * Fine, ScalarType.Float32) + 0.5) / Fine - Side / 2.0;
        Tensor t = arange(Turns, ScalarType.Float32).view(-1, 1, 1) * (Math.Tau / Turns);
        Tensor Chord(double x, double z, double radius) =>
            2 * (radius * radius - (axis - x * t.cos()).square() - (axis.view(-1, 1) - z).square()).relu().sqrt();
        Tensor p = 0.002 * (Chord(2, 0, 20) - Chord(10, 3, 5));

        // The wave leaves with the amplitude exp(-p / 2) and the phase -(δ/β) p / 2.
        Tensor wave = polar(exp(-p / 2), -Ratio * p / 2), frequency = fft.fftfreq(Side * Fine, Pixel / Fine);
        Tensor turn = -Math.PI * Wavelength * Distance * (frequency.square() + frequency.square().view(-1, 1));
        Tensor intensity = fft.ifft2(fft.fft2(wave) * polar(ones_like(turn), turn)).abs().square();
        Tensor Seen(Tensor fine) =>
            (nn.functional.avg_pool2d(GaussianBlur.Blur(fine - 1, Fine / 2.0), Fine, Fine) + 1).transpose(0, 1).contiguous();
        return (-Seen(exp(-p)).log(), Seen(intensity));
    }
}
