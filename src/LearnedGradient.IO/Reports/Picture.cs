namespace LearnedGradient.IO;

/// <summary>An image kept for a report.</summary>
internal sealed record Picture(float[] Values, int Rows, int Columns)
{
    public static Picture Of(Tensor image) => new(image.ToFloats(), (int)image.size(0), (int)image.size(1));

    public Tensor ToTensor() => Tensors.From(Values, Rows, Columns);

    public Picture DistanceFrom(Picture other) => this with { Values = [.. Values.Zip(other.Values, (a, b) => Math.Abs(a - b))] };

    public string DataUri(DisplayWindow window) =>
        $"data:image/png;base64,{Convert.ToBase64String(Png.Encode(Values, Rows, Columns, window))}";
}
