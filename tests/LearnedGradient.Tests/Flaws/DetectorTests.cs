using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Faults of the detector: dead pixels, rings and saturation.</summary>
public class DetectorTests : StackTest
{
    [Theory]
    [InlineData(0, true, true)]
    [InlineData(0, false, false)]
    [InlineData(65535, false, true)]
    [InlineData(65535, true, false)]
    [InlineData(float.NaN, false, true)]
    public void Dead_rows_columns_and_clusters_are_filled_from_both_directions(float reading, bool isInFlat, bool isCone)
    {
        Tensor truth = Projections(), readings = Counted(exp(-truth)), flat = Flat();
        foreach (Tensor frames in isInFlat ? new[] { readings, flat } : [readings])
        {
            frames[Rows / 2].fill_(reading);
            frames.narrow(0, 9, 2).fill_(reading);
            frames.narrow(0, 24, 12).narrow(2, 30, 3).fill_(reading);
            frames.narrow(0, 14, 2).narrow(2, 8, 20).fill_(reading);
        }

        Scan scan = Open(readings, Stated(isCone, flat));
        Tensor errors = All(scan) - truth;
        Assert.InRange(errors.square().mean([1, 2]).sqrt().max().item<float>(), 0, 0.08);
        Assert.Contains($"{3 * Cells + 36 + 40} dead detector pixels", Said(scan));
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void A_gap_between_two_objects_is_no_dead_row()
    {
        Tensor truth = Projections();
        truth[20].fill_(0);
        foreach (Tensor data in new[] { truth, truth + 0.01 * Check.Normal(0, Rows, Views, Cells) })
            Assert.InRange(Rms(Open(data, Stated(isCone: false)).Read(20)), 0, 0.011);
    }

    [Theory]
    [InlineData(47.5)]
    [InlineData(51)]
    [InlineData(44.3)]
    public void Ring_removal_spares_a_wire_on_the_axis_and_still_mends_a_faulty_cell(double center)
    {
        var discs = new DiscScan(120, 96) { Center = center, Noise = 0.004 };
        Tensor truth = Data(discs with { Discs = [.. discs.Discs, (0, 0, 0.022, 12), (0, 0, 0.8, 6), (0, 0, 0.78, -6)] });
        Tensor faulty = truth.clone();
        faulty.select(1, 70).add_(0.3);
        Tensor errors = Open(faulty, new() { Stripes = StripeTreatment.Remove }).Read(0)[0] - truth;
        Assert.InRange(errors.mean([0]).abs().max().item<float>(), 0, 0.03);
    }

    [Fact]
    public void The_curvature_of_a_small_round_object_is_not_taken_for_heavy_rings()
    {
        foreach (int cells in new[] { 34, 96, 130 })
        {
            var discs = new DiscScan(160, cells) { Discs = [(0, 0, 0.7, 1), (0, 0, 0.3, -0.8), (0, 0, 0.5, 0.5)] };
            Assert.DoesNotContain("Stripes", Said(Open(Data(discs), new())));
        }
    }

    [Fact]
    public void Flats_that_are_as_many_as_the_rows_lie_as_the_projections_do()
    {
        Tensor truth = Projections(), gain = Beam * (1 + 0.2 * linspace(-1, 1, Rows).view(-1, 1));
        ScanOptions options = Stated(flat: gain.expand(Rows, Rows, Cells).contiguous()) with { Projections = true };

        Check.Close(truth, All(Open((gain * exp(-truth).transpose(0, 1)).contiguous(), options)), 0.01);
    }

    [Fact]
    public void Heavy_rings_are_removed_from_line_integrals_and_faint_ones_are_not()
    {
        Tensor truth = Data(new DiscScan(120, 200) { Noise = 0.02 }), offsets = Check.Normal(3, 200);
        Scan heavy = Open(truth + 0.06 * offsets, new());
        Assert.Contains("heavy ring artifacts", Said(heavy));
        Assert.InRange(Rms((heavy.Read(0)[0] - truth).diff()) / Rms(0.06 * offsets.diff()), 0, 0.35);
        Assert.DoesNotContain("Stripes", Said(Open(truth + 0.003 * offsets, new())));
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.75, true)]
    [InlineData(0.5, false)]
    public void Saturated_readings_are_counted_named_and_taken_as_bounds(double fraction, bool isFlatClipped)
    {
        var discs = new DiscScan(120, 96) { Discs = [(0.05, 0, 0.7, 1.5), (0.3, 0.1, 0.12, 1.5), (-0.2, -0.3, 0.15, -1)] };
        float level = (float)(fraction * Beam);
        Tensor truth = Data(discs), readings = Counted(exp(-truth)).clamp_max(level);
        ArrayFile.Write(Folder["flat.npy"], full(1, 96, isFlatClipped ? level : Beam));
        ScanOptions options = new() { FlatPath = Folder["flat.npy"], ArcDegrees = 180, Stripes = StripeTreatment.Keep };

        Scan scan = Open(readings, options);
        double error = Rms(scan.Read(0)[0] - truth);
        Assert.Contains("saturation", Assert.Single(scan.Warnings));
        Assert.Contains($"{(readings == level).sum().item<long>()} saturated readings", Said(scan));
        Assert.InRange(error, 0, Rms(Open(readings, options with { Ignore = Flaws.Saturation }).Read(0)[0] - truth) / 4);
    }

    [Fact]
    public void Air_without_noise_is_not_saturated()
    {
        Scan scan = Open((65535 * exp(-Projections())).round(), Stated(flat: Flat(65535)));
        Check.Close(Projections(), All(scan), 1e-4);
        Assert.Empty(scan.Warnings);
    }
}
