using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>Ties 16-bit levels to values: <c>value = Offset + Step * level</c>. Both are float32, as NIfTI demands.</summary>
internal readonly struct ValueScale
{
    private readonly DisplayWindow range;

    public ValueScale(DisplayWindow range)
    {
        this.range = range;

        // Rounded up, so that the last level reaches the top. A constant needs some step too: NIfTI takes 0 for no scale.
        double exact = ((double)range.High - range.Low) / ushort.MaxValue;
        Step = exact == 0 ? 1 : (float)exact >= exact ? (float)exact : MathF.BitIncrement((float)exact);
    }

    public float Offset => range.Low;

    public float Step { get; }

    /// <summary>Rounds to the nearest level, with NaN at level 0, and counts the values that have none.</summary>
    public Clipping Quantize(ReadOnlySpan<float> values, Span<ushort> levels)
    {
        int width = Vector<ushort>.Count, whole = values.Length - values.Length % width;

        // The last few go through the same arithmetic, padded with a value that is in range.
        Span<float> lastValues = stackalloc float[width];
        Span<ushort> lastLevels = stackalloc ushort[width];
        lastValues.Fill(range.Low);
        values[whole..].CopyTo(lastValues);
        Clipping clipping = QuantizeVectors(values[..whole], levels) + QuantizeVectors(lastValues, lastLevels);
        lastLevels[..(values.Length - whole)].CopyTo(levels[whole..]);
        return clipping;
    }

    private Clipping QuantizeVectors(ReadOnlySpan<float> values, Span<ushort> levels)
    {
        Vector<float> low = new(range.Low), high = new(range.High), step = new(Step), top = new(ushort.MaxValue);
        Vector<int> below = default, above = default, notNumbers = default;
        for (int i = 0; i < values.Length; i += Vector<ushort>.Count)
        {
            Vector<float> first = new(values[i..]), second = new(values[(i + Vector<float>.Count)..]);

            // A comparison that holds is -1.
            below -= Vector.LessThan(first, low) + Vector.LessThan(second, low);
            above -= Vector.GreaterThan(first, high) + Vector.GreaterThan(second, high);
            notNumbers -= ~Vector.Equals(first, first) + ~Vector.Equals(second, second);
            Vector.Narrow(Nearest((first - low) / step, top), Nearest((second - low) / step, top)).CopyTo(levels[i..]);
        }

        return new Clipping(Vector.Sum(below), Vector.Sum(above), Vector.Sum(notNumbers));
    }

    private static Vector<uint> Nearest(Vector<float> level, Vector<float> top)
    {
        Vector<float> positive = Vector.ConditionalSelect(Vector.GreaterThan(level, default), level, Vector<float>.Zero);
        return Vector.AsVectorUInt32(Vector.ConvertToInt32Native(Vector.Round(Vector.MinNative(positive, top))));
    }
}

/// <summary>How many values 16-bit levels could not hold.</summary>
internal readonly record struct Clipping(long Below, long Above, long NotNumbers)
{
    public static Clipping operator +(Clipping a, Clipping b) =>
        new(a.Below + b.Below, a.Above + b.Above, a.NotNumbers + b.NotNumbers);

    public IEnumerable<string> Warnings(OutputRequest output)
    {
        if (Below + Above > 0 && output.Window is var (low, high))
        {
            long all = (long)output.Shape.Slices * output.Shape.SliceLength;
            yield return FormattableString.Invariant(
                    $"{Below + Above} of {all} values were clipped to 16 bits: {Below} below {low} and {Above} above {high}. ")
                + "To keep every finite value, widen ReconstructionJob.Window or leave it out.";
        }

        if (NotNumbers > 0)
            yield return $"16 bits cannot hold values that are not numbers (NaN), so {NotNumbers} got the lowest level.";
    }
}
