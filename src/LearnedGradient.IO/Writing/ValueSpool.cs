using System.Numerics;
using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>Keeps float32 slices on the disk until the last one has come and their range is known.</summary>
internal sealed class ValueSpool(Stream stream)
{
    /// <summary>Appends a slice, and gives <paramref name="range"/> widened to its finite values.</summary>
    public DisplayWindow? Append(ReadOnlySpan<float> values, DisplayWindow? range)
    {
        stream.Write(MemoryMarshal.AsBytes(values));

        Vector<float> least = new(range?.Low ?? float.PositiveInfinity), most = new(range?.High ?? float.NegativeInfinity);
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        foreach (Vector<float> vector in vectors)
            (least, most) = Widened(least, most, vector);
        foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
            (least, most) = Widened(least, most, new Vector<float>(value));

        (float low, float high) = (least[0], most[0]);
        for (int lane = 1; lane < Vector<float>.Count; lane++)
            (low, high) = (Math.Min(low, least[lane]), Math.Max(high, most[lane]));

        // Adding 0 turns -0 into 0, or the record would depend on which of the two came first.
        return low <= high ? new DisplayWindow(low + 0, high + 0) : null;
    }

    public void Read(int slice, Span<float> values)
    {
        stream.Position = (long)slice * values.Length * sizeof(float);
        stream.ReadExactly(MemoryMarshal.AsBytes(values));
    }

    private static (Vector<float>, Vector<float>) Widened(Vector<float> least, Vector<float> most, Vector<float> values)
    {
        Vector<float> isFinite = Vector.IsFinite(values);
        return (
            Vector.MinNative(least, Vector.ConditionalSelect(isFinite, values, least)),
            Vector.MaxNative(most, Vector.ConditionalSelect(isFinite, values, most)));
    }
}
