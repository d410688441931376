namespace LearnedGradient.IO.Tests;

public sealed class DisplayWindowTests
{
    [Fact]
    public void Clips_a_thousandth_at_each_end()
    {
        float[] values = [.. Enumerable.Range(0, 10001).Select(value => (float)value), float.NaN, float.PositiveInfinity];
        new Random(1).Shuffle(values);
        Assert.Equal(new DisplayWindow(10, 9990), DisplayWindow.Fit(values));
    }

    [Fact]
    public void A_single_bright_pixel_stays_visible() =>
        Assert.Equal(new DisplayWindow(0, 7), DisplayWindow.Fit([7, .. new float[10000]]));

    [Theory]
    [InlineData(0f, 0f, 1f)]
    [InlineData(-3f, -3f, 0f)]
    [InlineData(float.MaxValue, 0f, float.MaxValue)]
    [InlineData(float.NaN, 0f, 1f)]
    public void A_constant_image_gets_a_window_with_some_width(float value, float low, float high) =>
        Assert.Equal(new DisplayWindow(low, high), DisplayWindow.Fit([value, value]));
}
