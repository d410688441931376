namespace LearnedGradient.Tests;

/// <summary>The scans that the general model learns from.</summary>
public class RealisticScanTests : TensorTest
{
    private static readonly ParallelBeam Complete = new(Angles.Even(150, 0, 1.2), new Detector(96), new ImageGrid(96, 96));

    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void A_real_beam_reads_less_than_the_line_integral_and_its_cells_average_intensities(int seed)
    {
        var beam = new RealBeam(deepest: 10, Complete.Image, new Random(seed));
        float Reading(params float[] rays) =>
            beam.Measure(tensor(rays).repeat(200).view(1, 1, -1), spacing: 0.5, rays: 2)[0, 0, 100].ToSingle();

        Assert.Equal(0, Reading(0, 0));
        Assert.InRange(Reading(10, 10), 2.5, 10.001);
        Assert.InRange(Reading(10, 10) / Reading(5, 5), 1, 2.001);
        Assert.InRange(Reading(0, 10) / Reading(5, 5), 0.2, 0.95);
        Assert.InRange(Reading(1e4f, 1e4f), Reading(10, 10), 200);
    }

    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void The_true_image_of_a_real_beam_is_what_a_complete_scan_shows(int seed)
    {
        Tensor rods = GaussianBlur.Blur(
            Phantoms.Sum(Complete.Image, [new(1, 0.25, 0.25, -0.4, 0, 0), new(2, 0.2, 0.2, 0.4, 0.1, 0)]), 1.2).unsqueeze(0);
        Tensor ideal = new RayTransform(Complete).Apply(rods);
        var beam = new RealBeam(ideal.max().ToSingle(), Complete.Image, new Random(seed));
        var inField = new DiskMask(Complete.Image, 45);

        Check.Close(
            inField.Apply(new FilteredBackProjection(Complete).Apply(beam.Measure(ideal, spacing: 1, rays: 1))),
            inField.Apply(beam.AsCompleteScanShows(rods)),
            0.04);
    }

    [Theory]
    [MemberData(nameof(Seeds), 60)]
    public void The_data_are_near_the_projections_of_the_true_image(int seed)
    {
        SimulatedScan scan = Draw(seed);
        Tensor projected = new RayTransform(scan.Acquisition.Geometry).Apply(scan.Truth);

        // Noise, and all that no image explains, are far weaker than the object.
        Assert.InRange(Check.Dot(projected, scan.Data) / Check.Dot(projected, projected), 0.9, 1.1);
        Check.Close(projected, scan.Data, 0.4);
    }

    [Fact]
    public void A_truncated_scan_has_noise_on_its_measured_cells_alone()
    {
        SimulatedScan scan = Enumerable.Range(0, 200).Select(Draw).First(scan => scan.Acquisition.MeasuredCells is not null);
        Extent measured = scan.Acquisition.MeasuredCells.Value;
        double Roughness(int first, int count) =>
            scan.Data.narrow(-1, first, count).diff(1, -2).diff(1, -2).abs().mean().ToSingle();

        Assert.InRange(measured.Count, 78, 86);
        Assert.InRange(Roughness(0, measured.First) / Roughness(measured.First, measured.Count), 0, 0.5);
    }

    private static SimulatedScan Draw(int seed) => new RealisticScan(Complete, Phantoms.Assorted, new Random(seed)).Draw();
}
