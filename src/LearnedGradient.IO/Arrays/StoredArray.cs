using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.IO;

/// <summary>Checks on the shape and the values of an array that comes from a file.</summary>
internal static class StoredArray
{
    /// <summary>The number of values. It stops growing beyond any file's size, so a damaged shape cannot wrap around.</summary>
    public static Int128 Count(long[] shape)
    {
        long count = 1;
        foreach (long length in shape)
            count = length != 0 && count > long.MaxValue / length ? long.MaxValue : count * length;
        return count;
    }

    /// <summary>How far apart neighbours along each axis lie in C order.</summary>
    public static long[] Strides(long[] shape)
    {
        long[] strides = new long[shape.Length];
        for (int axis = shape.Length - 1; axis >= 0; axis--)
            strides[axis] = axis == shape.Length - 1 ? 1 : strides[axis + 1] * shape[axis + 1];
        return strides;
    }

    /// <summary>The axes that count. An array of more than three loses those of length one, as long as two remain.</summary>
    public static int[] KeptAxes(long[] shape)
    {
        List<int> kept = [.. Enumerable.Range(0, shape.Length)];
        for (int axis = 0; shape.Length > 3 && axis < shape.Length && kept.Count > 2; axis++)
        {
            if (shape[axis] == 1)
                kept.Remove(axis);
        }

        return [.. kept];
    }

    public static string Format(IEnumerable<long> shapeOrPosition) => $"[{string.Join(", ", shapeOrPosition)}]";

    /// <summary>Checks a run of values that starts at index <paramref name="start"/> of an array in C order.</summary>
    /// <exception cref="InvalidInputException">A value is not finite.</exception>
    public static void RequireFinite(string path, long[] shape, ReadOnlySpan<float> values, long start = 0)
    {
        for (int i = FiniteVectors(values); i < values.Length; i++)
        {
            if (float.IsFinite(values[i]))
                continue;

            string fault = float.IsNaN(values[i]) ? "not a number (NaN)" : "infinite, or too large for float32";
            throw new InvalidInputException(
                path, $"The value at {Format(Position(shape, start + i))} is {fault}.", "Replace such values with finite ones.");
        }
    }

    /// <summary>How many of the first values are found finite, a whole vector at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FiniteVectors(ReadOnlySpan<float> values)
    {
        int i = 0;
        while (i + Vector<float>.Count <= values.Length
            && Vector.LessThanAll(Vector.Abs(new Vector<float>(values[i..])), new Vector<float>(float.PositiveInfinity)))
            i += Vector<float>.Count;
        return i;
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
