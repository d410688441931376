namespace LearnedGradient.Tests;

public sealed class RotationCenterTests
{
    [Theory]
    [InlineData(180, 180, null, 0.01)]
    [InlineData(180, -180, null, 0.05)]
    [InlineData(12, 180, null, 0.01)]
    [InlineData(200, 360, null, 0.05)]
    [InlineData(15, 360, null, 0.01)]
    [InlineData(200, 360, 400.0, 0.05)]
    [InlineData(20, 360, 400.0, 0.01)]
    [InlineData(120, -230, 400.0, 0.01)]
    public void An_offset_axis_is_found(int views, double arc, double? sourceToAxis, double noise)
    {
        foreach (double center in new[] { 131.3, 170.85 })
        {
            var scan = new DiscScan(views, Cells: 301, arc) { Center = center, SourceToAxis = sourceToAxis, Noise = noise };
            Assert.Equal(center, Find(scan).Value, tolerance: 0.4);
        }
    }

    [Theory]
    [InlineData(180)]
    [InlineData(360)]
    public void The_object_may_be_wider_than_the_detector(double arc)
    {
        var scan = new DiscScan(Views: 240, Cells: 200, arc) { Center = 108.3, Noise = 0.005 };
        Assert.Equal(108.3, Find(scan with { Discs = [.. scan.Discs, (0.1, 0, 1.4, 0.5)] }).Value, tolerance: 0.4);
    }

    [Theory]
    [InlineData(120, null)]
    [InlineData(90, 200.0)]
    public void A_limited_arc_cannot_tell(double arc, double? sourceToAxis) =>
        Assert.Null(Find(new DiscScan(Views: 90, Arc: arc) { Center = 60, SourceToAxis = sourceToAxis }));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Blank_or_random_data_cannot_tell(double noise) =>
        Assert.Null(Find(new DiscScan(90) { Discs = [], Noise = noise }));

    private static double? Find(DiscScan scan) =>
        Preprocessing.FindCenter(Tensors.From(scan.LineIntegrals(), scan.Views, scan.Cells), scan.Geometry);
}
