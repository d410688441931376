namespace LearnedGradient.IO;

/// <summary>An array with the same value everywhere.</summary>
internal sealed class ConstantArray(string path, long[] storedShape, double value) : NumericArray(path, storedShape, "float64")
{
    public override int ReadTogether(int axis) => axis < 2 ? 1 : int.MaxValue;

    protected override void Decode<T>(Box box, Memory<T> values) => values.Span.Fill(T.CreateTruncating(value));
}
