namespace LearnedGradient.Tests;

public class ConeCalibrationTests : TensorTest
{
    [Theory]
    [InlineData(90, 4, 47.5, 0)]
    [InlineData(90, -4, 51.3, -0.8)]
    [InlineData(90, 4, 43.9, 6)]
    [InlineData(105, 2, 50.2, 1.5)] // Short scans.
    [InlineData(105, -2, 45.6, -3)]
    public void Direction_center_and_roll_are_found_within_their_precision(int views, double step, double center, double roll)
    {
        var truth = new ConeBeam(Angles.Even(views, 0, step), new FlatPanel(96, 80, 1, center, 1.1, 41, roll), 90, 180);

        AxisCalibration found = Calibrate(Balls.Detailed, truth, Angles.Even(views, 0, Math.Abs(step)));

        Assert.Equal(step < 0, found.Direction?.IsReversed);
        Assert.InRange(found.Center.Value.Precision, Math.Abs(found.Center.Value.Cell - center), 0.3);
        Assert.InRange(found.Roll.Value.Precision, Math.Abs(found.Roll.Value.Degrees - roll), 1.5);
        Assert.Equal(roll, found.Roll.Value.Degrees, views * Math.Abs(step) < 360 ? 0.3 : 0.1);
    }

    [Fact]
    public void What_the_data_cannot_tell_is_left_open()
    {
        var cone = new ConeBeam(Angles.Even(60, 0, 6), new FlatPanel(64, 64, 1.4, 33, rollDegrees: 1), 90, 180);
        var nothing = new AxisCalibration(null, null, null);
        ConeBeam wedge = cone.With(Angles.Even(60, 0, 2));
        ConeBeam strip = cone.With(detector: new FlatPanel(64, 2, 1.4, 33, rollDegrees: 1));

        Assert.Equal(nothing, Calibrate([], cone, cone.Angles));
        Assert.Equal(nothing, Calibrate(Balls.Detailed, wedge, wedge.Angles));
        Assert.True(Calibrate([new(0, 0, 0, 15)], cone, cone.Angles) is { Direction: null, Center.Cell: > 32.8 and < 33.2 });
        Assert.True(Calibrate(Balls.Detailed, strip, cone.Angles) is { Roll: null, Center.Cell: > 32.8 and < 33.2 });
    }

    [ReferenceFact]
    public void The_measured_cylinder_turns_backwards_about_a_tilted_axis()
    {
        // Its axis is horizontal. There are no flats, so each detector row is divided by its own bright level.
        Tensor raw = stack([.. Enumerable.Range(0, 180).Select(view =>
            IO.ArrayFile.Read(ReferenceData.PathOf($"cone/cylinder/Projection{2 * view}.png")))]).permute(2, 0, 1);
        var stated = new ConeBeam(Angles.Even(180, 0, 2), new FlatPanel(350, 350, 0.37026), 308.7, 457.7);
        Tensor air = raw.mean([1], keepdim: true).amax([2], keepdim: true), data = (air / raw.clamp_min(1)).log().contiguous();

        var found = AxisCalibration.Find(row => new Sinogram(data[row].ToFloats(), 350), stated.Rotary);

        Assert.True(found.Direction?.IsReversed, found.ToString());
        Assert.Equal(176.6, found.Center.Value.Cell, 0.4);
        Assert.Equal(-0.83, found.Roll.Value.Degrees, 0.15);
    }

    /// <summary>From noisy data, starting with a centred panel that has no roll.</summary>
    private static AxisCalibration Calibrate(Ball[] balls, ConeBeam truth, Angles stated)
    {
        Tensor clean = balls.Scan(truth), data = clean + 0.2 * Check.Normal(1, clean.shape);
        FlatPanel panel = truth.Detector.With(center: (truth.Detector.Count - 1) / 2.0, rollDegrees: 0);
        return AxisCalibration.Find(row => new Sinogram(data[row].ToFloats(), panel.Count), truth.With(stated, panel).Rotary);
    }
}
