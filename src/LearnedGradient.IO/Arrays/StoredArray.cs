namespace LearnedGradient.IO;

/// <summary>Checks on the shape and the values of an array that comes from a file.</summary>
internal static class StoredArray
{
    /// <summary>The number of values. It stops growing beyond any file's size, so a damaged shape cannot wrap around.</summary>
    public static Int128 Count(long[] shape) =>
        shape.Aggregate(Int128.One, (count, length) => Int128.Min(count * length, long.MaxValue));

    public static string Format(IEnumerable<long> shapeOrPosition) => $"[{string.Join(", ", shapeOrPosition)}]";

    /// <summary>Checks a run of values that starts at index <paramref name="start"/> of an array in C order.</summary>
    /// <exception cref="InvalidInputException">A value is not finite.</exception>
    public static void RequireFinite(string path, long[] shape, ReadOnlySpan<float> values, long start = 0)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (float.IsFinite(values[i]))
                continue;

            string fault = float.IsNaN(values[i]) ? "not a number (NaN)" : "infinite, or too large for float32";
            throw new InvalidInputException(
                path, $"The value at {Format(Position(shape, start + i))} is {fault}.", "Replace such values with finite ones.");
        }
    }

    /// <summary>The index along each axis of the value that comes at <paramref name="index"/> in C order.</summary>
    private static long[] Position(long[] shape, long index)
    {
        long[] position = new long[shape.Length];
        for (int axis = shape.Length - 1; axis >= 0; axis--)
            (index, position[axis]) = Math.DivRem(index, shape[axis]);
        return position;
    }
}
