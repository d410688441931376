using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The nuisance parameters: shifts, hardening and the tilt of the axis.</summary>
public class CalibrationTests : FlawTest
{
    [Theory]
    [MemberData(nameof(Scanners))]
    public void Each_views_shift_is_found_and_can_be_given_again(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan);
        float[] shifts = Check.Normal(1, views).ToFloats();
        Tensor data = stack(shifts.Select((shift, view) =>
            Data(discs with { Center = discs.Center + shift, Views = 1, Noise = 0, Start = discs.Degrees[view] })[0]));
        data += 0.004 * Check.Normal(2, views, cells);

        Scan scan = Open(data, Known(discs) with { Align = true });
        Assert.InRange(ErrorOf(scan, discs.Center, shifts), 0, views < 60 ? 0.15 : 0.1);
        scan.SaveShifts(Folder["shifts.txt"]);
        Check.Close(scan.Read(0), Open(data, Known(discs) with { ShiftsPath = Folder["shifts.txt"] }).Read(0), 0);
    }

    [ReferenceFact]
    public void Shifts_that_are_added_to_the_tooth_are_recovered()
    {
        using var tooth = Scan.Open(ReferenceData.PathOf("measured/tooth.h5"), new() { Slices = 0..1 });
        float[] shifts = (1.5 * Check.Normal(1, 181)).ToFloats();
        var shaken = new Sinogram(tooth.Read(0).ToFloats(), 640);
        Interpolation.Unshift(shaken, view => -shifts[view]);
        Scan scan = Open(Tensors.From(shaken.Values, 181, 640), new() { Align = true, ArcDegrees = 180 });

        // Shifts of 0.1 cells are found in the tooth as it was measured.
        Scan still = Open(tooth.Read(0), new() { Align = true, ArcDegrees = 180 });
        float[] whole = [.. shifts.Zip(still.Shifts, (added, own) => added + (float)own)];
        Assert.InRange(ErrorOf(scan, still.Acquisition.Geometry.Detector.Center, whole), 0, 0.1);
    }

    [Theory]
    [MemberData(nameof(Scanners))]
    public void The_coefficient_of_beam_hardening_is_found_and_none_where_there_is_none(int views, int cells, bool fan)
    {
        DiscScan discs = Discs(views, cells, fan) with
        {
            Discs = [(0.05, 0, 0.7, 1), (0.3, 0.1, 0.15, 0.7), (-0.2, -0.3, 0.12, -1)],
        };
        ScanOptions options = Known(discs) with { BeamHardening = Estimable.Auto };
        Tensor hardened = ((1 + 4 * 0.3 * Data(discs)).sqrt() - 1) / (2 * 0.3);
        Scan scan = Open(hardened, options);
        Assert.Equal(0.3, scan.BeamHardening, 0.06);
        Assert.Equal(0, Open(Data(discs), options).BeamHardening, 0.03);
        Check.Close(scan.Read(0), Open(hardened, options with { BeamHardening = scan.BeamHardening }).Read(0), 0);
    }

    [Theory]
    [InlineData(128, 1, 25)]
    [InlineData(600, 0.2, 4)]
    public void Beam_hardening_is_found_beside_a_much_denser_material_and_in_a_small_object(
        int cells, double size, double density)
    {
        (double X, double Y)[] pins = [(0.4, 0), (0, 0.4), (-0.4, 0), (0, -0.4)];
        Tensor linear = Data(new DiscScan(180, cells)
        {
            Discs =
            [
                (0, 0, 0.8 * size, 0.7 / size),
                .. pins.Select(pin => (pin.X * size, pin.Y * size, 0.08 * size, density / size / 2)),
            ],
            Noise = 0.002,
        });
        Tensor hardened = ((1 + 4 * 0.1 * linear).sqrt() - 1) / (2 * 0.1);
        Assert.Equal(0.1, Open(hardened, new() { BeamHardening = Estimable.Auto }).BeamHardening, 0.03);
    }

    [ReferenceFact]
    public void The_cupping_of_a_measured_disc_falls_by_three_quarters()
    {
        Assert.InRange(Math.Abs(Cupping(Estimable.Auto)), 0, Cupping(0) / 4);

        // The ring from 0.8 to 0.9 of the disc's radius, over the middle within 0.3.
        double Cupping(Estimable coefficient)
        {
            using var scan = Scan.Open(
                ReferenceData.PathOf("measured/htc/htc2022_solid_disc_full.mat"), new() { BeamHardening = coefficient });
            Tensor image = Reconstruct(scan, new FbpMethod()), axis = arange(560, ScalarType.Float32) - 279.5;
            Tensor radius = hypot(axis.view(-1, 1), axis.view(1, -1)) / 236;
            return (image[(radius - 0.85).abs() < 0.05].mean() / image[radius < 0.3].mean()).item<float>() - 1;
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(-1.5)]
    public void A_tilted_axis_is_fitted_and_the_projections_are_turned_upright(double roll)
    {
        const int Slices = 61, Cells = 96, Views = 60;
        (double X, double Y, double Z, double Radius)[] balls = [(28, 5, 4, 5), (-20, -22, -6, 6), (5, 25, 18, 7)];
        Scan scan = Open(Stack(roll), new() { ArcDegrees = 180 });
        Assert.Equal(roll, scan.RollDegrees, 0.15);
        Assert.Equal(49, scan.Acquisition.Geometry.Detector.Center, 0.15);
        Check.Close(Stack(0).narrow(0, 20, 20), scan.Read(20, 20), 0.012);
        Check.Close(
            scan.Read(25),
            Open(Stack(roll), new() { ArcDegrees = 180, Slices = 25..26, RollDegrees = scan.RollDegrees }).Read(0),
            1e-6);
        Assert.Equal(0, Open(Stack(0), new() { ArcDegrees = 180 }).RollDegrees);

        Tensor Stack(double degrees)
        {
            (double sin, double cos) = double.SinCosPi(degrees / 180);
            Tensor cell = arange(Cells, ScalarType.Float32) - 49, row = (arange(Slices, ScalarType.Float32) - 30).view(-1, 1, 1);
            Tensor t = arange(Views, ScalarType.Float32).view(-1, 1) * (Math.PI / Views);
            Tensor u = cell * cos - row * sin, v = row * cos + cell * sin;
            Tensor Chord(double x, double y, Tensor square) =>
                (square - (u - x * t.cos() - y * t.sin()).square()).relu().sqrt() / 40;
            return balls.Select(ball => Chord(ball.X, ball.Y, ball.Radius * ball.Radius - (v - ball.Z).square()))
                .Aggregate(Chord(2, -1, tensor(1600f)), (cylinder, ball) => cylinder + ball);
        }
    }

    /// <summary>The RMS error in cells, apart from a translation of the image, which no data can tell.</summary>
    private static double ErrorOf(Scan scan, double center, float[] shifts)
    {
        ScanGeometry geometry = scan.Acquisition.Geometry;
        Tensor errors = tensor([.. scan.Shifts]) + (geometry.Detector.Center - center) - tensor(shifts);
        Tensor t = tensor([.. geometry.Angles]) * (Math.PI / 180), basis = stack([t.cos(), t.sin()], 1);
        return (errors - basis.mv(linalg.pinv(basis).mv(errors))).square().mean().sqrt().item<double>();
    }
}
