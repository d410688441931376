namespace LearnedGradient.IO.Tests;

public sealed class RawFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("uint16", false)]
    [InlineData("<u2", false)]
    [InlineData("int16", false)]
    [InlineData(">i2", true)]
    [InlineData("float32", false)]
    [InlineData(">f4", true)]
    [InlineData("double", false)]
    public void Reads_bare_values(string type, bool isBigEndian)
    {
        Func<float, byte[]> bytes = type switch
        {
            "float32" or ">f4" => BitConverter.GetBytes,
            "double" => value => BitConverter.GetBytes((double)value),
            _ => value => BitConverter.GetBytes((short)value),
        };
        IEnumerable<float> values = Enumerable.Range(0, 3).SelectMany(slice => Volumes.Ramp(new(3, 5, 7, true), slice));
        File.WriteAllBytes(
            folder["a.raw"], [.. values.SelectMany(value => isBigEndian ? Enumerable.Reverse(bytes(value)) : bytes(value))]);

        using StoredScan scan = ScanFile.OpenWith(folder["a.raw"], new() { Shape = "3x5x7", Dtype = type });
        ScanAssert.IsRamp(scan.Sinograms, 3, 5, 7);
    }

    [Theory]
    [InlineData(null, null, "If it holds bare values, give ScanOptions.Shape and ScanOptions.Dtype")]
    [InlineData("3x5x7", null, "ScanOptions.Dtype, such as float32")]
    [InlineData(null, "f4", "needs a shape")]
    [InlineData("3x0x7", "f4", "not two or three lengths")]
    [InlineData("3x5x7", "complex64", "not one of NumPy's real types")]
    [InlineData("3x5x7", "u2", "has 420 bytes, but 3 x 5 x 7 values of uint16 take 210. The shape would fit a")]
    [InlineData("4x5x7", "f4", "starts with 3 would fit")]
    [InlineData("999999999x999999999x999999999", "f8", "has no header")]
    public void Says_what_would_fit(string? shape, string? type, string message)
    {
        File.WriteAllBytes(folder["a.raw"], [.. Enumerable.Repeat((byte)1, 420)]);
        var options = new ScanOptions { Shape = shape, Dtype = type };
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Scan.Open(folder["a.raw"], options)).Message);
    }
}
