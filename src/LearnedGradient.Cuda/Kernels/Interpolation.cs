using ILGPU;

namespace LearnedGradient.Cuda;

/// <summary>Linear interpolation, seen from the point that reads and from the sample that is read.</summary>
internal static class Interpolation
{
    /// <summary>The value at a position on <paramref name="count"/> samples, beyond which all is zero.</summary>
    public static float Read(ArrayView<float> values, int first, int count, float position)
    {
        float sum = 0;
        if (position > -1 && position < count)
        {
            int left = (int)MathF.Floor(position);
            float fraction = position - left;
            if (left >= 0)
                sum += (1 - fraction) * values[first + left];
            if (left + 1 < count)
                sum += fraction * values[first + left + 1];
        }

        return sum;
    }

    /// <summary>The weight that <see cref="Read"/> gives to one sample.</summary>
    public static float Weight(int sample, float position) => MathF.Max(0, 1 - MathF.Abs(position - sample));
}
